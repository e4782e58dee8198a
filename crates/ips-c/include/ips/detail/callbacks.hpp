// The inner loops of a sort, with the user's code inlined. They move nothing: the library does that, as bytes.

#ifndef IPS_DETAIL_CALLBACKS_HPP
#define IPS_DETAIL_CALLBACKS_HPP

#include <ips/detail/keys.hpp>
#include <ips4o.h>

#include <atomic>
#include <exception>
#include <stdexcept>

namespace ips::detail {

// A function of the user, and the first exception that it has thrown on any thread.
template <class Function>
class UserCode {
 public:
  explicit UserCode(Function &function) : function_(function) {}

  // Gives the function to `loop`, and says whether the sort should go on. No exception may pass through the library.
  template <class Loop>
  static bool run(void *context, Loop loop) noexcept {
    auto &self = *static_cast<UserCode *>(context);
#ifdef __cpp_exceptions
    try {
      loop(self.function_);
    } catch (...) {
      if (!self.has_thrown_.exchange(true)) self.exception_ = std::current_exception();
      return false;
    }
#else
    loop(self.function_);
#endif
    return true;
  }

  void rethrow() const {
    if (exception_) std::rethrow_exception(exception_);
  }

 private:
  Function &function_;
  std::atomic<bool> has_thrown_{false};
  std::exception_ptr exception_;
};

// `std::sort` lets a comparator take references that are not const, and programs do.
template <class T>
T *elements_at(const void *address) {
  return static_cast<T *>(const_cast<void *>(address));
}

template <class T, class Less>
struct Comparisons {
  using Code = UserCode<Less>;

  template <Direction direction>
  static bool mark(void *context, const void *elements, std::size_t len, const void *pivot, std::uint64_t *out) {
    return Code::run(context, [=](Less &less) {
      T *v = elements_at<T>(elements);
      T &border = *elements_at<T>(pivot);
      std::uint64_t marks = 0;
      for (std::size_t i = len; i-- > 0;) {
        marks = 2 * marks + static_cast<bool>(direction == Direction::up ? less(border, v[i]) : less(v[i], border));
      }
      *out = marks;
    });
  }

  static bool rank(void *context, const void *elements, std::size_t len, std::uint8_t *__restrict ranks) {
    return Code::run(context, [=](Less &less) {
      T *v = elements_at<T>(elements);
      for (std::size_t late = 1; late < len; late++) {
        std::size_t rank = late;
        for (std::size_t early = 0; early < late; early++) {
          bool overtakes = static_cast<bool>(less(v[late], v[early]));
          ranks[early] = static_cast<std::uint8_t>(ranks[early] + overtakes);
          rank -= overtakes;
        }
        ranks[late] = static_cast<std::uint8_t>(rank);
      }
    });
  }

  // The elements go down side by side, so that their comparisons overlap.
  template <std::size_t... I>
  static void descend_together(Less &less, T *v, T *tree, std::uint32_t levels, std::size_t *leaves,
                               std::index_sequence<I...>) {
    std::size_t nodes[] = {(static_cast<void>(I), std::size_t{1})...};
    for (std::uint32_t level = 0; level < levels; level++) {
      ((nodes[I] = 2 * nodes[I] + static_cast<bool>(less(tree[nodes[I] - 1], v[I]))), ...);
    }
    ((leaves[I] = nodes[I] - (std::size_t{1} << levels)), ...);
  }

  static bool descend(void *context, const void *elements, std::size_t len, const void *splitters, std::uint32_t levels,
                      std::size_t *leaves) {
    return Code::run(context, [=](Less &less) {
      constexpr std::size_t group = 8;
      T *v = elements_at<T>(elements);
      T *tree = elements_at<T>(splitters);
      std::size_t i = 0;
      for (; i + group <= len; i += group) {
        descend_together(less, v + i, tree, levels, leaves + i, std::make_index_sequence<group>());
      }
      for (; i < len; i++) descend_together(less, v + i, tree, levels, leaves + i, std::index_sequence<0>());
    });
  }

  static ips4o_order order(Code &code) { return {&code, mark<Direction::down>, mark<Direction::up>, rank, descend}; }
};

template <class T, class Key, Direction direction>
struct Keys {
  using Code = UserCode<Key>;
  static constexpr std::size_t bits = bits_of<std::decay_t<std::invoke_result_t<Key &, T &>>>();

  template <std::size_t index>
  static void read(Key &key, T *v, std::size_t len, std::uint64_t *words) {
    for (std::size_t i = 0; i < len; i++) {
      WordOfKey<direction> collector{index};
      collector.add(key(v[i]));
      words[i] = collector.word;
    }
  }

  template <std::size_t... I>
  static void read(Key &key, T *v, std::size_t len, std::size_t index, std::uint64_t *words, std::index_sequence<I...>) {
    ((index == I ? read<I>(key, v, len, words) : void()), ...);
  }

  static bool words(void *context, const void *records, std::size_t len, std::size_t index, std::uint64_t *out) {
    return Code::run(context, [=](Key &key) {
      read(key, elements_at<T>(records), len, index, out, std::make_index_sequence<(bits + 63) / 64>());
    });
  }

  static ips4o_key key(Code &code) { return {&code, bits, words}; }
};

}  // namespace ips::detail

#endif
