// In-place parallel sorts for contiguous ranges, in C++17.
//
//   ips4o::sort(numbers.begin(), numbers.end());
//   ips4o::sort(rows.begin(), rows.end(), &Row::price, IPS4O_PARALLEL | IPS4O_DESCENDING);
//
// Equal keys may be reordered. Floats are in their total order, as `ips4o_sort` describes it.

#ifndef IPS4O_HPP
#define IPS4O_HPP

#include <ips4o.h>

#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace ips4o {
namespace detail {

template <class T>
constexpr ips4o_type type_of() {
  if constexpr (std::is_enum_v<T>) {
    return type_of<std::underlying_type_t<T>>();
  } else {
    static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "the key must be a number of up to 64 bits");
    constexpr ips4o_type kind = std::is_floating_point_v<T> ? IPS4O_F32 : std::is_signed_v<T> ? IPS4O_I8 : IPS4O_U8;
    return (kind & ~0xffu) | sizeof(T);
  }
}

template <class Iterator>
auto *start(Iterator first, Iterator last) {
  using T = typename std::iterator_traits<Iterator>::value_type;
#if __cplusplus >= 202002L
  static_assert(std::contiguous_iterator<Iterator>, "the range must be contiguous");
#else
  static_assert(std::is_pointer_v<Iterator> || std::is_same_v<Iterator, typename std::vector<T>::iterator> ||
                    std::is_same_v<Iterator, std::string::iterator>,
                "the range must be contiguous; give data() and data() + size()");
#endif
  return first == last ? static_cast<T *>(nullptr) : std::addressof(*first);
}

inline void check(ips4o_status status) {
  if (status != IPS4O_OK) throw std::runtime_error(ips4o_status_text(status));
}

}  // namespace detail

// Sorts numbers.
template <class Iterator>
void sort(Iterator first, Iterator last, ips4o_flags flags = 0) {
  auto *start = detail::start(first, last);
  constexpr ips4o_type type = detail::type_of<std::remove_pointer_t<decltype(start)>>();
  detail::check(ips4o_sort(type, start, static_cast<size_t>(last - first), flags));
}

// Sorts records by the number in their member `key`.
template <class Iterator, class Key, class Record>
void sort(Iterator first, Iterator last, Key Record::*key, ips4o_flags flags = 0) {
  auto *start = detail::start(first, last);
  static_assert(std::is_trivially_copyable_v<std::remove_pointer_t<decltype(start)>>,
                "the records are moved as bytes, so they must be trivially copyable");
  if (!start) return;
  auto offset = reinterpret_cast<const char *>(&(start->*key)) - reinterpret_cast<const char *>(start);
  detail::check(ips4o_sort_records(detail::type_of<std::remove_cv_t<Key>>(), start, static_cast<size_t>(last - first),
                                   sizeof *start, static_cast<size_t>(offset), flags));
}

}  // namespace ips4o

#endif
