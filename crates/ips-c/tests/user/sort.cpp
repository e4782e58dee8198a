// <ips/sort.hpp> against std::sort and std::stable_sort.
#undef NDEBUG
#include <ips/sort.hpp>

#include <cassert>
#include <cmath>
#include <limits>
#include <random>

namespace {

constexpr std::size_t lengths[] = {0, 1, 2, 13, 300, 40000};
std::mt19937_64 generator(1);

// Half of the numbers are small, so that many repeat.
template <class T>
T number() {
  return static_cast<T>(static_cast<int64_t>(generator()) >> (generator() % 2 ? 60 : generator() % 64));
}

template <class Make>
auto filled(std::size_t len, Make make) {
  std::vector<decltype(make())> v;
  while (v.size() < len) v.push_back(make());
  return v;
}

// Equal elements may be told apart by `==`, which `expected` holds in their first order.
template <class T, class Less>
void check_unstable(std::vector<T> found, const std::vector<T> &expected, Less less) {
  assert(found.size() == expected.size() && std::is_sorted(found.begin(), found.end(), less));
  auto wanted = expected;
  std::sort(found.begin(), found.end());
  std::sort(wanted.begin(), wanted.end());
  assert(found == wanted);
}

template <class Make, class Less>
void check(Make make, Less less) {
  for (std::size_t len : lengths) {
    const auto input = filled(len, make);
    auto expected = input, alone = input, shared = input, stable = input;
    std::stable_sort(expected.begin(), expected.end(), less);
    ips::sort(alone.begin(), alone.end(), less);
    ips::parallel::sort(shared.data(), shared.data() + len, less, 3);
    ips::parallel::stable_sort(stable.begin(), stable.end(), less);
    check_unstable(alone, expected, less);
    assert(std::equal(shared.begin(), shared.end(), alone.begin(), [&](auto &a, auto &b) { return !less(a, b) && !less(b, a); }));
    assert(stable == expected);
  }
}

template <class Make, class Key>
void check_key(Make make, Key key) {
  auto less = [&](const auto &a, const auto &b) { return std::invoke(key, a) < std::invoke(key, b); };
  for (std::size_t len : lengths) {
    auto input = filled(len, make), found = input;
    len % 2 ? ips::sort_by_key(found.begin(), found.end(), key) : ips::parallel::sort_by_key(found.begin(), found.end(), key, 2);
    check_unstable(found, input, less);
  }
}

#pragma pack(push, 1)
struct Seed {
  uint64_t kmer;
  int32_t sequence;
  uint16_t position;

  auto fields() const { return std::make_tuple(+kmer, +sequence, +position); }
  bool operator<(const Seed &other) const { return fields() < other.fields(); }
  bool operator==(const Seed &other) const { return fields() == other.fields(); }
};
#pragma pack(pop)

Seed seed() { return {number<uint64_t>(), number<int32_t>(), number<uint16_t>()}; }

using Named = std::pair<std::string, int>;
Named named() { return {std::string(generator() % 40, 'x') + std::to_string(number<short>()), number<int>()}; }

void numbers_and_pairs() {
  check(number<int8_t>, std::less<>());
  check(number<uint64_t>, std::greater<uint64_t>());
  check(number<float>, std::greater<>());
  check([] { return static_cast<__int128_t>(number<int64_t>()) * number<int64_t>(); }, std::greater<>());
  check([] { return std::pair(number<short>(), number<double>()); }, std::less<>());

  int three[] = {2, 3, 1};
  ips::parallel::sort(three, three + 3, 2);
  assert(three[0] == 1 && three[2] == 3);
}

template <class T, class Less>
void nan_goes_last(Less less) {
  constexpr T nan = std::numeric_limits<T>::quiet_NaN(), infinity = std::numeric_limits<T>::infinity();
  const T values[] = {nan, -nan, 0, -T(0), 1, -1, infinity, -infinity};
  auto input = filled(3000, [&] { return values[generator() % 8]; }), unstable = input, stable = input;
  auto nans = std::stable_partition(input.begin(), input.end(), [](T value) { return !std::isnan(value); });
  std::stable_sort(input.begin(), nans, less);
  ips::sort(unstable.begin(), unstable.end(), less);
  ips::stable_sort(stable.begin(), stable.end(), less);
  for (std::size_t i = 0; i < input.size(); i++) {
    assert(std::isnan(input[i]) ? std::isnan(unstable[i]) && std::isnan(stable[i]) : unstable[i] == input[i] && stable[i] == input[i]);
    assert(std::signbit(stable[i]) == std::signbit(input[i]));
  }
}

void structs() {
  enum class Strand : signed char {};
  check(seed, [](const Seed &a, const Seed &b) { return a.sequence > b.sequence; });
  check(named, [](const Named &a, const Named &b) { return a.first < b.first; });
  check([] { return std::array<int, 75>{number<int>(), number<int>()}; }, [](const auto &a, const auto &b) { return a[0] < b[0]; });
  check_key(seed, [](const Seed &s) { return std::make_tuple(static_cast<Strand>(s.position), +s.kmer, static_cast<float>(s.sequence)); });
  check_key(named, &Named::second);

  auto boxes = filled(1000, [] { return std::make_unique<int>(number<int>()); });
  auto by_value = [](auto &a, auto &b) { return *a < *b; };
  ips::sort(boxes.begin(), boxes.end(), by_value);
  assert(std::is_sorted(boxes.begin(), boxes.end(), by_value));
}

// Throws at later and later calls, until the sort ends first. So each phase is hit.
template <class Make, class Sort>
void survives_exceptions(Make make, Sort sort) {
  auto input = filled(20000, make), expected = input;
  std::sort(expected.begin(), expected.end());
  for (long limit = 0;; limit += 1 + limit / 2) {
    auto v = input;
    std::atomic<long> calls{0};
    try {
      sort(v, [&] {
        if (calls++ == limit) throw limit;
      });
      assert(calls <= limit && limit > 20000 && v == expected);
      return;
    } catch (long thrown) {
      std::sort(v.begin(), v.end());
      assert(thrown == limit && v == expected);
    }
  }
}

void exceptions() {
  for (int threads : {1, 3}) {
    auto by_comparator = [=](auto &v, auto tick) {
      ips::parallel::sort(v.begin(), v.end(), [&](auto &a, auto &b) { return tick(), a < b; }, threads);
    };
    survives_exceptions(seed, by_comparator);
    survives_exceptions(seed, [=](auto &v, auto tick) {
      ips::parallel::stable_sort(v.begin(), v.end(), [&](auto &a, auto &b) { return tick(), a < b; }, threads);
    });
    survives_exceptions(seed, [=](auto &v, auto tick) {
      ips::parallel::sort_by_key(v.begin(), v.end(), [&](const Seed &s) { return tick(), s.fields(); }, threads);
    });
    if (threads > 1) survives_exceptions([] { return std::to_string(number<int>()); }, by_comparator);
  }
}

void contradictions() {
  auto input = filled(40000, seed), v = input;
  std::atomic<uint64_t> calls{0};
  auto chance = [&] { return calls++ * 0x9e3779b97f4a7c15; };
  // A sort may notice the contradiction, or end with some order.
  auto attempt = [](auto sort) {
    try {
      sort();
    } catch (const std::runtime_error &error) {
      assert(std::string(error.what()).find("contradicted") != std::string::npos);
    }
  };
  for (int threads : {1, 3}) {
    attempt([&] { ips::parallel::sort(v.begin(), v.end(), [&](Seed &, Seed &) { return chance() >> 63; }, threads); });
    attempt([&] { ips::parallel::sort(v.begin(), v.end(), [](Seed &, Seed &) { return true; }, threads); });
    attempt([&] { ips::parallel::sort_by_key(v.begin(), v.end(), [&](Seed &) { return chance(); }, threads); });
  }
  check_unstable(v, input, [](auto &, auto &) { return false; });
}

}  // namespace

int main() {
  numbers_and_pairs();
  nan_goes_last<float>(std::less<>());
  nan_goes_last<double>(std::greater<>());
  nan_goes_last<long double>(std::greater<>());
  structs();
  exceptions();
  contradictions();
}
