// Which sort of the library serves which element and order.

#ifndef IPS_DETAIL_DISPATCH_HPP
#define IPS_DETAIL_DISPATCH_HPP

#include <ips/detail/callbacks.hpp>
#include <ips/detail/references.hpp>

#include <cstdlib>
#include <functional>
#include <iterator>
#include <memory>
#include <string>

namespace ips::detail {

// It keeps a thread count from being taken for a comparator.
template <class Less>
using Callable = std::enable_if_t<!std::is_arithmetic_v<Less> && !std::is_enum_v<Less>, bool>;

inline ips4o_flags on(std::ptrdiff_t threads) { return IPS4O_THREADS(std::clamp<std::ptrdiff_t>(threads, 0, 0xffff)); }

template <class Iterator, class T = typename std::iterator_traits<Iterator>::value_type>
inline constexpr bool is_contiguous =
#ifdef __cpp_lib_ranges
    std::contiguous_iterator<Iterator> ||
#endif
    std::is_pointer_v<Iterator> || std::is_same_v<Iterator, std::string::iterator> ||
    (std::is_same_v<Iterator, typename std::vector<T>::iterator> && !std::is_same_v<T, bool>);
#ifdef __GLIBCXX__
// Here the iterators of a vector depend on its allocator.
template <class T, class Container>
inline constexpr bool is_contiguous<__gnu_cxx::__normal_iterator<T *, Container>, T> = true;
#endif

template <class T>
struct Span {
  T *first;
  std::size_t len;
};

template <class Iterator, class T = typename std::iterator_traits<Iterator>::value_type>
Span<T> span(Iterator first, Iterator last) {
  static_assert(is_contiguous<Iterator>, "the range must be contiguous, such as an array or a std::vector");
  if (first == last) return {nullptr, 0};
  return {std::addressof(*first), static_cast<std::size_t>(std::distance(first, last))};
}

// The library's copies are aligned for a cache line.
template <class T> struct IsPlain : std::bool_constant<std::is_trivially_copyable_v<T> && alignof(T) <= 64> {};
template <class T> inline constexpr bool moves_as_bytes = all_are<IsPlain, T>();

template <class Less, class T>
inline constexpr bool is_less = std::is_same_v<Less, std::less<>> || std::is_same_v<Less, std::less<T>>;
template <class Less, class T>
inline constexpr bool is_greater = std::is_same_v<Less, std::greater<>> || std::is_same_v<Less, std::greater<T>>;

// Whether the elements are numbers, or tuples of them, in their own order or its reverse.
template <class Less, class T>
inline constexpr bool suits_radix = (is_less<Less, T> || is_greater<Less, T>) && all_are<IsNumber, T>();
template <class Less, class T>
inline constexpr Direction direction_of = is_greater<Less, T> ? Direction::down : Direction::up;

inline void check(ips4o_status status) {
  if (status == IPS4O_OK) return;
#ifdef __cpp_exceptions
  throw std::runtime_error(ips4o_status_text(status));
#else
  std::abort();
#endif
}

template <class T>
void sort_numbers(Span<T> v, Direction direction, ips4o_flags flags) {
  constexpr ips4o_type kind = is_float<T> ? IPS4O_F32 : std::is_signed_v<T> ? IPS4O_I8 : IPS4O_U8;
  check(ips4o_sort((kind & ~0xffu) | sizeof(T), v.first, v.len, flags | (direction == Direction::down ? IPS4O_DESCENDING : 0)));
  if constexpr (is_float<T>) {
    // The library puts a NaN at the end that its sign names.
    T *last = v.first + v.len;
    std::rotate(v.first, std::find_if(v.first, last, [](T number) { return number == number; }), last);
  }
}

template <class T, class Less>
void sort_by_comparisons(Span<T> v, Less &less, ips4o_flags flags) {
  if constexpr (moves_as_bytes<T>) {
    UserCode<Less> code(less);
    ips4o_status status = ips4o_sort_by_order(v.first, v.len, sizeof(T), Comparisons<T, Less>::order(code), flags);
    code.rethrow();
    check(status);
  } else {
    auto references = references_to(v.first, v.len);
    auto by_target = [&](T *a, T *b) { return less(*a, *b); };
    sort_by_comparisons(Span<T *>{references.data(), v.len}, by_target, flags);
    move_into_place(v.first, references);
  }
}

template <Direction direction = Direction::up, class T, class Key>
void sort_by_key(Span<T> v, Key &key, ips4o_flags flags) {
  if constexpr (moves_as_bytes<T>) {
    // The key is copied, because a member of a packed struct may not be aligned.
    auto key_of = [&](T &element) { return std::invoke(key, element); };
    UserCode<decltype(key_of)> code(key_of);
    ips4o_key radix_key = Keys<T, decltype(key_of), direction>::key(code);
    ips4o_status status = ips4o_sort_by_key(v.first, v.len, sizeof(T), radix_key, flags);
    code.rethrow();
    check(status);
  } else {
    auto references = references_to(v.first, v.len);
    auto of_target = [&](T *element) { return std::invoke(key, *element); };
    sort_by_key<direction>(Span<T *>{references.data(), v.len}, of_target, flags);
    move_into_place(v.first, references);
  }
}

// The radix sort does not know the bits of a `long double`.
template <class Less>
auto with_nan_last(Less less) {
  return [less](long double a, long double b) { return b == b ? less(a, b) : a == a; };
}

template <class T, class Less>
void sort(Span<T> v, Less &less, ips4o_flags flags) {
  if constexpr (suits_radix<Less, T> && (is_tuple<T> || sizeof(T) > 8)) {
    auto itself = [](const T &element) { return element; };
    sort_by_key<direction_of<Less, T>>(v, itself, flags);
  } else if constexpr (suits_radix<Less, T>) {
    sort_numbers(v, direction_of<Less, T>, flags);
  } else if constexpr (std::is_same_v<T, long double> && (is_less<Less, T> || is_greater<Less, T>)) {
    auto nan_last = with_nan_last(less);
    sort_by_comparisons(v, nan_last, flags);
  } else {
    sort_by_comparisons(v, less, flags);
  }
}

// Whether `a` goes before `b`, with one comparison. Of two equal elements, the earlier one does.
template <class T, class Less>
bool precedes(Less &less, T &a, T &b, bool a_is_earlier) {
  return static_cast<bool>(less(a_is_earlier ? b : a, a_is_earlier ? a : b)) != a_is_earlier;
}

// An unstable sort is stable if no two elements are equal. So each is sorted together with its position.
template <class T, class Less>
void stable_sort(Span<T> v, Less &less, ips4o_flags flags) {
  if constexpr (std::is_same_v<T, long double> && (is_less<Less, T> || is_greater<Less, T>)) {
    auto nan_last = with_nan_last(less);
    detail::stable_sort(v, nan_last, flags);
  } else if constexpr (suits_radix<Less, T> && all_are<IsInteger, T>()) {
    // Nothing tells equal integers apart.
    detail::sort(v, less, flags);
  } else if constexpr (moves_as_bytes<T>) {
    using Numbered = std::pair<T, std::size_t>;
    std::vector<Numbered> copies;
    copies.reserve(v.len);
    // Under `std::greater`, the positions are sorted downwards too.
    constexpr std::size_t flip = suits_radix<Less, T> && is_greater<Less, T> ? ~std::size_t{0} : 0;
    for (std::size_t i = 0; i < v.len; i++) copies.emplace_back(std::move(v.first[i]), i ^ flip);
    if constexpr (suits_radix<Less, T>) {
      auto itself = [](const Numbered &copy) { return copy; };
      sort_by_key<direction_of<Less, T>>(Span<Numbered>{copies.data(), v.len}, itself, flags);
    } else {
      auto stably = [&](Numbered &a, Numbered &b) { return precedes(less, a.first, b.first, a.second < b.second); };
      sort_by_comparisons(Span<Numbered>{copies.data(), v.len}, stably, flags);
    }
    for (std::size_t i = 0; i < v.len; i++) v.first[i] = std::move(copies[i].first);
  } else {
    auto references = references_to(v.first, v.len);
    auto stably = [&](T *a, T *b) { return precedes(less, *a, *b, a < b); };
    sort_by_comparisons(Span<T *>{references.data(), v.len}, stably, flags);
    move_into_place(v.first, references);
  }
}

}  // namespace ips::detail

#endif
