// In-place parallel sorts for contiguous ranges, in C++17.
//
//   ips::sort(numbers.begin(), numbers.end());
//   ips::parallel::sort(hits.begin(), hits.end(), [](const Hit &a, const Hit &b) { return a.score > b.score; }, 8);
//   ips::parallel::sort_by_key(rows.begin(), rows.end(), [](const Row &row) { return std::pair(row.day, row.price); });
//
// If a comparator or a key throws, the exception reaches the caller, and the range holds all of its elements in some order.
// That order is also unspecified if they contradict themselves. They may be shown a copy of an element outside the range.

#ifndef IPS_SORT_HPP
#define IPS_SORT_HPP

#include <ips/detail/dispatch.hpp>

namespace ips {

// Sorts as `std::sort` does. Under `std::less` and `std::greater`, every NaN goes last.
template <class Iterator, class Less = std::less<>, detail::Callable<Less> = true>
void sort(Iterator first, Iterator last, Less less = {}) {
  detail::sort(detail::span(first, last), less, 0);
}

// Sorts as `std::stable_sort` does.
template <class Iterator, class Less = std::less<>, detail::Callable<Less> = true>
void stable_sort(Iterator first, Iterator last, Less less = {}) {
  detail::stable_sort(detail::span(first, last), less, 0);
}

// Sorts by what a lambda or a member pointer gives: a number, or a pair, tuple or array of numbers. Every NaN goes last, and
// equal keys may be reordered.
template <class Iterator, class Key>
void sort_by_key(Iterator first, Iterator last, Key key) {
  detail::sort_by_key(detail::span(first, last), key, 0);
}

// The same on at most so many `threads`, or on all cores. They call the comparator or the key at the same time.
namespace parallel {

template <class Iterator, class Less, detail::Callable<Less> = true>
void sort(Iterator first, Iterator last, Less less, std::ptrdiff_t threads = 0) {
  detail::sort(detail::span(first, last), less, detail::on(threads));
}

template <class Iterator>
void sort(Iterator first, Iterator last, std::ptrdiff_t threads = 0) {
  parallel::sort(first, last, std::less<>(), threads);
}

template <class Iterator, class Less, detail::Callable<Less> = true>
void stable_sort(Iterator first, Iterator last, Less less, std::ptrdiff_t threads = 0) {
  detail::stable_sort(detail::span(first, last), less, detail::on(threads));
}

template <class Iterator>
void stable_sort(Iterator first, Iterator last, std::ptrdiff_t threads = 0) {
  parallel::stable_sort(first, last, std::less<>(), threads);
}

template <class Iterator, class Key>
void sort_by_key(Iterator first, Iterator last, Key key, std::ptrdiff_t threads = 0) {
  detail::sort_by_key(detail::span(first, last), key, detail::on(threads));
}

}  // namespace parallel
}  // namespace ips

#endif
