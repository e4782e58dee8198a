// Times <ips/sort.hpp> in turn with the C++ code of the paper, which Debian has as libips4o-dev.
#include <ips/sort.hpp>
#include <ips4o.hpp>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <random>

namespace {

std::mt19937_64 generator(1);
std::vector<std::size_t> lengths = {1 << 20, 1 << 22, 1 << 24};

// The ratios of one row of the table.
struct Row {
  const char *name;
  std::vector<double> ratios = {};

  ~Row() {
    double logs = 0;
    for (double ratio : ratios) logs += std::log(ratio);
    std::printf("| %s | %.2f | %.2f |\n", name, std::exp(logs / static_cast<double>(ratios.size())),
                *std::min_element(ratios.begin(), ratios.end()));
  }
};

template <class T, class Sort>
double seconds(std::vector<T> v, Sort sort) {
  auto start = std::chrono::steady_clock::now();
  sort(v);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class Make, class Less, class Ours>
void compare(Row &row, const char *name, Make make, Less less, Ours ours) {
  std::fprintf(stderr, "%-32s", name);
  for (std::size_t len : lengths) {
    std::vector<decltype(make(len))> input;
    for (std::size_t i = 0; i < len; i++) input.push_back(make(len));
    for (int threads : {1, 2}) {
      auto theirs = [&](auto &v) {
        threads == 1 ? ips4o::sort(v.begin(), v.end(), less) : ips4o::parallel::sort(v.begin(), v.end(), less, threads);
      };
      std::vector<double> ratios(len > 1 << 22 ? 1 : 3);
      for (double &ratio : ratios) ratio = seconds(input, theirs) / seconds(input, [&](auto &v) { ours(v, threads); });
      std::sort(ratios.begin(), ratios.end());
      row.ratios.push_back(ratios[ratios.size() / 2]);
      std::fprintf(stderr, " %.2f", row.ratios.back());
    }
  }
  std::fprintf(stderr, "\n");
}

template <class Make, class Less = std::less<>>
void by_comparator(Row &row, const char *name, Make make, Less less = {}) {
  compare(row, name, make, less, [&](auto &v, int threads) { ips::parallel::sort(v.begin(), v.end(), less, threads); });
}

template <class Make, class Key>
void by_key(Row &row, const char *name, Make make, Key key) {
  auto less = [&](const auto &a, const auto &b) { return key(a) < key(b); };
  compare(row, name, make, less, [&](auto &v, int threads) { ips::parallel::sort_by_key(v.begin(), v.end(), key, threads); });
}

#pragma pack(push, 1)
struct Seed {
  uint64_t kmer;
  uint32_t sequence;
  uint16_t position;
};
#pragma pack(pop)

struct Hit {
  uint32_t query;
  float score;
  uint64_t rest[3];
};

struct Wide {
  uint64_t key;
  uint64_t rest[7];
};

struct Named {
  std::string name;
  uint64_t id;
};

uint32_t random32() { return static_cast<uint32_t>(generator()); }
Seed seed(std::size_t len) { return {generator() % (len / 2) * 0x9e3779b97f4a7c15 >> 20, random32(), static_cast<uint16_t>(generator())}; }
Hit hit(std::size_t len) { return {static_cast<uint32_t>(generator() % (len / 64)), std::generate_canonical<float, 24>(generator), {}}; }
Wide wide(std::size_t) { return {generator(), {}}; }
Named named(std::size_t) { return {"read " + std::to_string(generator() >> generator() % 40), generator()}; }

}  // namespace

int main(int count, char **arguments) {
  if (count > 1) lengths = {std::size_t{1} << std::atoi(arguments[1])};
  std::puts("| input | mean | worst |");
  {
    Row row{"numbers and pairs, by std::less"};
    by_comparator(row, "uint64_t", [](std::size_t) { return generator(); });
    by_comparator(row, "uint32_t", [](std::size_t) { return random32(); });
    by_comparator(row, "double", [](std::size_t) { return std::normal_distribution<>()(generator); });
    by_comparator(row, "128 bits", [](std::size_t) { return __uint128_t{generator()} << 64 | generator(); });
    by_comparator(row, "pair of uint32_t", [](std::size_t len) { return std::pair(static_cast<uint32_t>(generator() % (len / 8)), random32()); });
    by_comparator(row, "pair of uint64_t", [](std::size_t) { return std::pair(generator(), generator()); });
  }
  {
    Row row{"structs of 14 to 64 bytes, by key"};
    by_key(row, "14 bytes, three keys", seed, [](const Seed &s) { return std::make_tuple(+s.kmer, +s.sequence, +s.position); });
    by_key(row, "32 bytes, two keys", hit, [](const Hit &h) { return std::pair(h.query, h.score); });
    by_key(row, "64 bytes, one key", wide, [](const Wide &w) { return w.key; });
  }
  {
    Row row{"structs and indices, by comparator"};
    by_comparator(row, "14 bytes, three keys", seed, [](const Seed &a, const Seed &b) {
      if (a.kmer != b.kmer) return a.kmer < b.kmer;
      if (a.sequence != b.sequence) return a.sequence < b.sequence;
      return a.position < b.position;
    });
    by_comparator(row, "32 bytes, two keys", hit,
                  [](const Hit &a, const Hit &b) { return a.query != b.query ? a.query < b.query : a.score > b.score; });
    by_comparator(row, "64 bytes, one key", wide, [](const Wide &a, const Wide &b) { return a.key < b.key; });
    std::vector<uint64_t> column(lengths.back());
    for (uint64_t &cell : column) cell = generator();
    by_comparator(row, "indices", [next = uint32_t{0}](std::size_t len) mutable { return static_cast<uint32_t>(next++ % len); },
                  [&](uint32_t a, uint32_t b) { return column[a] < column[b]; });
    by_comparator(row, "a string, by a number", named, [](const Named &a, const Named &b) { return a.id < b.id; });
    by_comparator(row, "a string, by that", named, [](const Named &a, const Named &b) { return a.name < b.name; });
  }
}
