// Times Highway's vqsort for the benchmark. It speaks the protocol that peer.py describes, and only sorts.

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/targets.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

template <class Key>
double sort_file(const std::string& path, size_t length) {
    std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary | std::ios::ate);
    std::vector<Key> keys(file.tellg() / sizeof(Key));
    char* bytes = reinterpret_cast<char*>(keys.data());
    file.seekg(0).read(bytes, keys.size() * sizeof(Key));
    hwy::Sorter sorter;
    auto start = std::chrono::steady_clock::now();
    for (size_t first = 0; first < keys.size(); first += length) {
        sorter(&keys[first], length, hwy::SortAscending());
    }
    std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    file.seekp(0).write(bytes, keys.size() * sizeof(Key));
    return time.count();
}

int main(int, char** arguments) {
    if (std::string(arguments[1]) == "avx2") {
        // The lower a target's bit, the better the target.
        hwy::DisableTargets(HWY_AVX2 - 1);
    }
    std::cout << "ready" << std::endl;
    std::string operation, type, path;
    size_t length;
    while (std::getline(std::cin >> operation >> type >> length >> std::ws, path)) {
        auto sort = type == "u4" ? sort_file<uint32_t> : type == "u8" ? sort_file<uint64_t> : sort_file<double>;
        std::cout << sort(path, length) << std::endl;
    }
}
