// In-place parallel sorts. This file is generated: `IPS_BLESS=1 cargo test -p ips-c` writes it anew.
//
// Every array must hold as many elements as its length says, and nothing else may use it during a call. Any thread may
// call any function.

#ifndef IPS4O_H
#define IPS4O_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// How a call has ended. After any status but the last, a failed call has changed nothing.
typedef enum {
  IPS4O_OK,
  IPS4O_BAD_TYPE,
  IPS4O_BAD_POINTER,
  IPS4O_BAD_SIZE,
  IPS4O_BAD_FLAGS,
  IPS4O_NO_MEMORY,
  // A callback has failed. The array still holds each of its elements.
  IPS4O_FAILED,
} ips4o_status;

// The type of a number. The low byte is its size.
typedef uint32_t ips4o_type;

// Zero sorts upwards on the calling thread. Join others with `|`.
typedef uint32_t ips4o_flags;

// The inner loops of a comparison sort. Each gets `context` first and writes its answer to its last argument. It returns
// whether it has succeeded; if not, the sort ends with `IPS4O_FAILED`. None may be null, throw or `longjmp`.
typedef struct {
  void *context;
  // Sets bit `i` if element `i` is less than the pivot. There are at most 64.
  bool (*mark_less)(void *context,
                    const void *elements,
                    size_t len,
                    const void *pivot,
                    uint64_t *marks);
  // Sets bit `i` if element `i` is greater than the pivot. There are at most 64.
  bool (*mark_greater)(void *context,
                       const void *elements,
                       size_t len,
                       const void *pivot,
                       uint64_t *marks);
  // Writes the position that each of a few elements has in their stable order. The ranks start as zeros.
  bool (*rank)(void *context, const void *elements, size_t len, uint8_t *ranks);
  // Writes how many splitters are less than each element. They form a complete search tree of so many levels, in which
  // splitter `i`, counted from 1, has the children `2i` and `2i + 1`.
  bool (*descend)(void *context,
                  const void *elements,
                  size_t len,
                  const void *splitters,
                  uint32_t levels,
                  size_t *leaves);
} ips4o_order;

// A radix key, as words that are compared in turn.
typedef struct {
  void *context;
  // The length of the key. Its bits fill the words from the top, and the rest of the last word is zero.
  size_t bits;
  // Writes word `index` of the key of each record. It fails as the callbacks of `ips4o_order` do.
  bool (*words)(void *context, const void *records, size_t len, size_t index, uint64_t *words);
} ips4o_key;

#define IPS4O_U8 1

#define IPS4O_U16 2

#define IPS4O_U32 4

#define IPS4O_U64 8

#define IPS4O_I8 257

#define IPS4O_I16 258

#define IPS4O_I32 260

#define IPS4O_I64 264

#define IPS4O_F32 516

#define IPS4O_F64 520

// Use all cores, or as many as `IPS4O_THREADS` says.
#define IPS4O_PARALLEL 1

// Put the greatest element first.
#define IPS4O_DESCENDING 2

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Sorts `len` numbers of the given `type`. Floats are in IEEE 754's total order: -0.0 comes before 0.0, and a NaN goes
// to the end that its sign names.
ips4o_status ips4o_sort(ips4o_type type,
                        void *numbers,
                        size_t len,
                        ips4o_flags flags);

// Writes the positions of `len` numbers to `indices`, in their sorted order. Those of equal numbers ascend. It takes up to
// 16 more bytes for each.
ips4o_status ips4o_argsort(ips4o_type type,
                           const void *numbers,
                           size_t *indices,
                           size_t len,
                           ips4o_flags flags);

// Sorts `len` numbers in `keys`, and moves `values` along. A value has 1, 2, 4, 8 or 16 bytes. Equal keys may be reordered.
ips4o_status ips4o_sort_pairs(ips4o_type type,
                              void *keys,
                              void *values,
                              size_t value_size,
                              size_t len,
                              ips4o_flags flags);

// Sorts `len` records of `size` bytes by the number that lies `key_offset` bytes into each. Equal keys may be reordered.
ips4o_status ips4o_sort_records(ips4o_type type,
                                void *records,
                                size_t len,
                                size_t size,
                                size_t key_offset,
                                ips4o_flags flags);

// Sorts `len` elements of `size` bytes by a comparator, which gets `context` as its third argument, and returns more than
// zero if its first element is the greater. Equal elements may be reordered.
//
// The comparator may be shown a copy of an element outside the array, aligned for up to 64 bytes. It must return, and not
// throw or `longjmp`. With `IPS4O_PARALLEL`, several threads call it at once.
ips4o_status ips4o_sort_by(void *base,
                           size_t len,
                           size_t size,
                           int (*compare)(const void*, const void*, void*),
                           void *context,
                           ips4o_flags flags);

// The `qsort_r` of POSIX and glibc. It runs on one thread, needs no memory, and shows the comparator only elements of the
// array.
void ips4o_qsort_r(void *base,
                   size_t len,
                   size_t size,
                   int (*compare)(const void*, const void*, void*),
                   void *context);

// Like `ips4o_sort_by`, with one call for a batch of comparisons. `<ips/sort.hpp>` makes such an `order` from a lambda.
ips4o_status ips4o_sort_by_order(void *base,
                                 size_t len,
                                 size_t size,
                                 ips4o_order order,
                                 ips4o_flags flags);

// Like `ips4o_sort_records`, by a `key` that a callback gives for a batch of records.
ips4o_status ips4o_sort_by_key(void *records,
                               size_t len,
                               size_t size,
                               ips4o_key key,
                               ips4o_flags flags);

// Says what an `ips4o_status` means. The text is static.
const char *ips4o_status_text(int status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

// The flags for a sort on at most `count` threads.
#define IPS4O_THREADS(count) (IPS4O_PARALLEL | (ips4o_flags)(count) << 16)

// The same calls with checked types: ips4o_sort_u64, ips4o_argsort_f32, ips4o_sort_pairs_i16, and so on.
#define IPS4O_TYPED(suffix, number, type) \
  static inline ips4o_status ips4o_sort_##suffix(number *numbers, size_t len, ips4o_flags flags) { \
    return ips4o_sort(type, numbers, len, flags); \
  } \
  static inline ips4o_status ips4o_argsort_##suffix(const number *numbers, size_t *indices, size_t len, \
                                                    ips4o_flags flags) { \
    return ips4o_argsort(type, numbers, indices, len, flags); \
  } \
  static inline ips4o_status ips4o_sort_pairs_##suffix(number *keys, void *values, size_t value_size, size_t len, \
                                                       ips4o_flags flags) { \
    return ips4o_sort_pairs(type, keys, values, value_size, len, flags); \
  }
IPS4O_TYPED(u8, uint8_t, IPS4O_U8)
IPS4O_TYPED(u16, uint16_t, IPS4O_U16)
IPS4O_TYPED(u32, uint32_t, IPS4O_U32)
IPS4O_TYPED(u64, uint64_t, IPS4O_U64)
IPS4O_TYPED(i8, int8_t, IPS4O_I8)
IPS4O_TYPED(i16, int16_t, IPS4O_I16)
IPS4O_TYPED(i32, int32_t, IPS4O_I32)
IPS4O_TYPED(i64, int64_t, IPS4O_I64)
IPS4O_TYPED(f32, float, IPS4O_F32)
IPS4O_TYPED(f64, double, IPS4O_F64)
#undef IPS4O_TYPED

#endif
