// This must not compile, and the error must say why.
#include <ips/sort.hpp>

#include <deque>

int main() {
  std::deque<int> numbers;
  ips::sort(numbers.begin(), numbers.end());
}
