// The C++ header against std::sort.
#include <ips4o.hpp>

#include <algorithm>
#include <cassert>
#include <random>

template <class T>
void check(size_t len, ips4o_flags flags) {
  struct Row {
    char tag;
    T key;
    size_t id;
  };
  std::mt19937_64 random(len);
  std::vector<T> input;
  std::vector<Row> rows;
  for (size_t id = 0; id < len; id++) {
    input.push_back(static_cast<T>(static_cast<int64_t>(random()) >> random() % 64));
    rows.push_back({'x', input.back(), id});
  }
  auto numbers = input, expected = input;
  std::sort(expected.begin(), expected.end());
  if (flags & IPS4O_DESCENDING) std::reverse(expected.begin(), expected.end());
  ips4o::sort(numbers.begin(), numbers.end(), flags);
  assert(numbers == expected);

  ips4o::sort(rows.data(), rows.data() + len, &Row::key, flags);
  for (size_t rank = 0; rank < len; rank++) assert(rows[rank].key == expected[rank] && input[rows[rank].id] == expected[rank]);
}

template <class... T>
void check_all() {
  for (size_t len : {0, 1, 100, 50000}) {
    (check<T>(len, 0), ...);
    (check<T>(len, IPS4O_PARALLEL | IPS4O_DESCENDING), ...);
  }
}

int main() {
  enum class Level : short {};
  check_all<char, uint8_t, int16_t, uint16_t, int, unsigned, long long, uint64_t, float, double, Level>();
  int pair[] = {2, 1};
  try {
    ips4o::sort(pair, pair + 2, 4);
    return 1;
  } catch (const std::runtime_error &error) {
    assert(std::string(error.what()) == "an unknown flag is set");
  }
}
