// Times the C++ code of the paper for the benchmark, on as many threads as OpenMP has. It speaks the protocol that peer.py
// describes. The path "random" stands for uniform keys, and the operation "none" leaves them unsorted.

#include <ips4o.hpp>

#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <random>
#include <string>
#include <vector>

// The key is the first word.
template <size_t WORDS>
struct Element {
    uint64_t words[WORDS];
};

template <class T>
double time_file(const std::string& operation, const std::string& path, size_t length) {
    std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary | std::ios::ate);
    std::vector<T> elements(path == "random" ? length : file.tellg() / sizeof(T));
    char* bytes = reinterpret_cast<char*>(elements.data());
    if (path == "random") {
        std::mt19937_64 random;
        for (T& element : elements) element.words[0] = random();
    } else {
        file.seekg(0).read(bytes, elements.size() * sizeof(T));
    }
    auto by_key = [](const T& a, const T& b) { return a.words[0] < b.words[0]; };
    auto start = std::chrono::steady_clock::now();
    for (auto first = elements.begin(); operation == "sort" && first < elements.end(); first += length) {
        ips4o::parallel::sort(first, first + length, by_key);
    }
    std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    file.seekp(0).write(bytes, elements.size() * sizeof(T));
    return time.count();
}

int main() {
    std::cout << "ready" << std::endl;
    std::string operation, type, path;
    size_t length;
    while (std::getline(std::cin >> operation >> type >> length >> std::ws, path)) {
        auto time = type == "u8" ? time_file<Element<1>> : time_file<Element<2>>;
        std::cout << time(operation, path, length) << std::endl;
    }
}
