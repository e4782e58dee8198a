// Sorting elements that cannot be moved as bytes, such as those that hold a `std::string`.

#ifndef IPS_DETAIL_REFERENCES_HPP
#define IPS_DETAIL_REFERENCES_HPP

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace ips::detail {

template <class T>
std::vector<T *> references_to(T *first, std::size_t len) {
  std::vector<T *> references(len);
  std::iota(references.begin(), references.end(), first);
  return references;
}

// Moves `*sources[i]` to `first[i]`, along the cycles of that permutation. Each step of a cycle waits for memory, so
// several walks take turns. A walk lifts an element out where it starts, and ends where it meets such an element.
template <class T>
void move_into_place(T *first, std::vector<T *> &sources) {
  constexpr std::size_t num_walks = 16;
  struct Walk {
    T *hole = nullptr;
    T *source = nullptr;
  };
  std::array<Walk, num_walks> walks;
  std::array<T *, num_walks> homes{};
  std::vector<std::optional<T>> lifted(num_walks);
  auto slot_of = [&](T *home) { return static_cast<std::size_t>(std::find(homes.begin(), homes.end(), home) - homes.begin()); };
  // A position has no source any more once a walk has reached it.
  auto take_source = [&](T *position) { return std::exchange(sources[static_cast<std::size_t>(position - first)], nullptr); };

  std::size_t next = 0;
  for (bool is_walking = true; is_walking;) {
    is_walking = false;
    for (Walk &walk : walks) {
      if (!walk.hole) {
        while (next < sources.size() && (!sources[next] || sources[next] == first + next)) next++;
        if (next == sources.size()) continue;
        std::size_t slot = slot_of(nullptr);
        lifted[slot].emplace(std::move(first[next]));
        homes[slot] = first + next;
        walk = {first + next, take_source(first + next)};
      } else if (T *further = take_source(walk.source)) {
        *walk.hole = std::move(*walk.source);
        walk = {walk.source, further};
      } else {
        std::size_t slot = slot_of(walk.source);
        *walk.hole = std::move(*lifted[slot]);
        homes[slot] = nullptr;
        walk = {};
      }
      is_walking = true;
#ifdef __GNUC__
      if (walk.source) __builtin_prefetch(walk.source), __builtin_prefetch(&sources[static_cast<std::size_t>(walk.source - first)]);
#endif
    }
  }
}

}  // namespace ips::detail

#endif
