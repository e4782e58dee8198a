// Numbers and tuples of them, as strings of bits that have the same order.

#ifndef IPS_DETAIL_KEYS_HPP
#define IPS_DETAIL_KEYS_HPP

#include <array>
#include <cstdint>
#include <cstring>
#include <tuple>
#include <type_traits>
#include <utility>

namespace ips::detail {

enum class Direction { up, down };

template <class T> inline constexpr bool is_tuple = false;
template <class... T> inline constexpr bool is_tuple<std::tuple<T...>> = true;
template <class A, class B> inline constexpr bool is_tuple<std::pair<A, B>> = true;
template <class T, std::size_t N> inline constexpr bool is_tuple<std::array<T, N>> = true;

// Strict C++ does not count these as integers.
template <class T> inline constexpr bool is_int128 = false;
#ifdef __SIZEOF_INT128__
template <> inline constexpr bool is_int128<__int128_t> = true;
template <> inline constexpr bool is_int128<__uint128_t> = true;
#endif

template <class T> inline constexpr bool is_integer = std::is_integral_v<T> || is_int128<T>;
template <class T> inline constexpr bool is_float = std::is_same_v<T, float> || std::is_same_v<T, double>;

// Whether `Test` holds for `T`, or for all that is in it if it is a tuple.
template <template <class> class Test, class T>
constexpr bool all_are();

template <template <class> class Test, class T, std::size_t... I>
constexpr bool all_parts_are(std::index_sequence<I...>) {
  return (all_are<Test, std::remove_cv_t<std::tuple_element_t<I, T>>>() && ...);
}

template <template <class> class Test, class T>
constexpr bool all_are() {
  if constexpr (is_tuple<T>) {
    return all_parts_are<Test, T>(std::make_index_sequence<std::tuple_size_v<T>>());
  } else {
    return Test<T>::value;
  }
}

template <class T> struct IsInteger : std::bool_constant<is_integer<T>> {};
template <class T> struct IsNumber : std::bool_constant<is_integer<T> || is_float<T>> {};

template <class T>
constexpr std::size_t bits_of();

template <class T, std::size_t... I>
constexpr std::size_t bits_of_parts(std::index_sequence<I...>) {
  return (bits_of<std::decay_t<std::tuple_element_t<I, T>>>() + ... + 0);
}

// The length of a key of type `T`.
template <class T>
constexpr std::size_t bits_of() {
  if constexpr (is_tuple<T>) {
    return bits_of_parts<T>(std::make_index_sequence<std::tuple_size_v<T>>());
  } else {
    static_assert(IsNumber<T>::value || std::is_enum_v<T>,
                  "a key is an integer, an enum, a float or a double, or a pair, tuple or array of those");
    return 8 * sizeof(T);
  }
}

// Collects word `wanted` of a key. All positions are known once this is inlined, so only a few shifts are left of it.
template <Direction direction>
struct WordOfKey {
  std::size_t wanted;
  std::size_t position = 0;
  std::uint64_t word = 0;

  template <class T>
  void add(const T &part) {
    constexpr std::uint64_t flip = direction == Direction::down ? ~std::uint64_t{0} : 0;
    if constexpr (is_tuple<T>) {
      std::apply([this](const auto &...parts) { (this->add(parts), ...); }, part);
    } else if constexpr (std::is_enum_v<T>) {
      add(static_cast<std::underlying_type_t<T>>(part));
    } else if constexpr (is_int128<T>) {
      add(static_cast<std::conditional_t<(T(-1) < T(0)), std::int64_t, std::uint64_t>>(part >> 64));
      add(static_cast<std::uint64_t>(part));
    } else if constexpr (is_float<T>) {
      // It looks only at bits, so that it works under -ffast-math too.
      std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t> bits;
      std::memcpy(&bits, &part, sizeof bits);
      constexpr std::uint64_t sign = std::uint64_t{1} << (8 * sizeof(T) - 1);
      constexpr std::uint64_t infinity = sizeof(T) == 4 ? 0x7f800000 : 0x7ff0000000000000;
      std::uint64_t magnitude = bits & ~sign;
      std::uint64_t ordered = bits & sign ? sign - magnitude : sign + magnitude;
      add_bits(magnitude > infinity ? ~std::uint64_t{0} : ordered ^ flip, 8 * sizeof(T));
    } else {
      constexpr std::uint64_t sign = std::uint64_t{std::is_signed_v<T>} << (8 * sizeof(T) - 1);
      add_bits(static_cast<std::uint64_t>(part) ^ sign ^ flip, 8 * sizeof(T));
    }
  }

  void add_bits(std::uint64_t value, std::size_t len) {
    std::uint64_t from_top = value << (64 - len);
    std::size_t offset = position % 64;
    if (position / 64 == wanted) word |= from_top >> offset;
    if (position / 64 + 1 == wanted && offset > 0) word |= from_top << (64 - offset);
    position += len;
  }
};

}  // namespace ips::detail

#endif
