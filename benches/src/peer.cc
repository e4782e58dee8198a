// Times Highway's vqsort for the benchmark. It speaks the protocol that peer.py describes.

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/targets.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <map>
#include <string>
#include <vector>

template <class Key>
double time_file(const std::string& operation, const std::string& path, size_t length) {
    std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary | std::ios::ate);
    std::vector<Key> keys(file.tellg() / sizeof(Key));
    char* bytes = reinterpret_cast<char*>(keys.data());
    file.seekg(0).read(bytes, keys.size() * sizeof(Key));
    const bool selects = operation == "select";
    auto start = std::chrono::steady_clock::now();
    for (size_t first = 0; first < keys.size(); first += length) {
        if (selects) {
            hwy::VQSelect(&keys[first], length, length / 2, hwy::SortAscending());
        } else {
            hwy::VQSort(&keys[first], length, hwy::SortAscending());
        }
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
    const std::map<std::string, decltype(&time_file<float>)> by_type = {
        {"u2", time_file<uint16_t>}, {"u4", time_file<uint32_t>}, {"u8", time_file<uint64_t>},
        {"i2", time_file<int16_t>}, {"i4", time_file<int32_t>}, {"i8", time_file<int64_t>},
        {"f4", time_file<float>}, {"f8", time_file<double>}, {"u16", time_file<hwy::uint128_t>},
        {"kv4", time_file<hwy::K32V32>}, {"kv8", time_file<hwy::K64V64>},
    };
    std::string operation, type, path;
    size_t length;
    while (std::getline(std::cin >> operation >> type >> length >> std::ws, path)) {
        std::cout << by_type.at(type)(operation, path, length) << std::endl;
    }
}
