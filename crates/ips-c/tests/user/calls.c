// Each call of the C header, and each of its errors.
#define _GNU_SOURCE
#include <assert.h>
#include <ips4o.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { LEN = 60000 };

static int by_bytes(const void *a, const void *b, void *size) { return memcmp(a, b, *(size_t *)size); }

static int by_chance(const void *a, const void *b, void *context) {
  (void)a, (void)b, (void)context;
  return rand() % 3 - 1;
}

// It returns only 0 or 1, which glibc sorts, and insists on elements of the array, as POSIX lets it.
static int is_greater(const void *a, const void *b, void *array) {
  const int *first = array, *x = a, *y = b;
  assert(first <= x && x < first + LEN && first <= y && y < first + LEN);
  return *x > *y;
}

static void as_qsort_r(void) {
  static int v[LEN];
  for (int i = 0; i < LEN; i++) v[i] = i * 7919 % LEN / 3;
  ips4o_qsort_r(v, LEN, sizeof *v, is_greater, v);
  for (int i = 0; i < LEN; i++) assert(v[i] == i / 3);
}

static void records(ips4o_flags flags) {
  static struct row { char tag; int16_t key; float twin; } rows[LEN];
  for (int i = 0; i < LEN; i++) rows[i].twin = rows[i].key = (int16_t)rand();
  assert(!ips4o_sort_records(IPS4O_I16, rows, LEN, sizeof *rows, offsetof(struct row, key), flags | IPS4O_DESCENDING));
  for (int i = 1; i < LEN; i++) assert(rows[i - 1].key >= rows[i].key && rows[i].twin == rows[i].key);
  assert(!ips4o_sort_records(IPS4O_F32, rows, LEN / 2, sizeof *rows, offsetof(struct row, twin), flags));
  for (int i = 1; i < LEN / 2; i++) assert(rows[i - 1].key <= rows[i].key);
}

static void numbers(ips4o_flags flags) {
  static double input[LEN], sorted[LEN], keys[LEN];
  static size_t indices[LEN];
  static uint32_t values[LEN];
  for (uint32_t i = 0; i < LEN; i++) input[i] = sorted[i] = keys[i] = rand() % 999 - 500.5, values[i] = i;
  assert(!ips4o_sort_f64(sorted, LEN, flags) && !ips4o_argsort_f64(input, indices, LEN, flags));
  assert(!ips4o_sort_pairs_f64(keys, values, sizeof *values, LEN, flags));
  for (size_t i = 1; i < LEN; i++) {
    assert(flags & IPS4O_DESCENDING ? sorted[i - 1] >= sorted[i] : sorted[i - 1] <= sorted[i]);
    assert(input[indices[i]] == sorted[i] && (sorted[i - 1] != sorted[i] || indices[i - 1] < indices[i]));
    assert(keys[i] == sorted[i] && input[values[i]] == sorted[i]);
  }
}

static void comparators(size_t size, size_t len, size_t offset) {
  void (*const sorts[])(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *) = {qsort_r, ips4o_qsort_r};
  unsigned char *expected = malloc(size * len + 1), *memory = malloc(size * len + offset + 1), *ours = memory + offset;
  for (size_t i = 0; i < size * len; i++) expected[i] = ours[i] = rand();
  sorts[0](expected, len, size, by_bytes, &size);
  sorts[1](ours, len, size, by_bytes, &size);
  assert(!memcmp(ours, expected, size * len));
  // A comparator that contradicts itself loses no element.
  ips4o_sort_by(ours, len, size, by_chance, NULL, 0);
  assert(!ips4o_sort_by(ours, len, size, by_bytes, &size, IPS4O_THREADS(2)) && !memcmp(ours, expected, size * len));
  free(expected), free(memory);
}

static void errors(void) {
  uint64_t v[] = {3, 2, 1, 0};
  assert(ips4o_sort(77, v, 4, 0) == IPS4O_BAD_TYPE && ips4o_sort_u64(v, 4, 8) == IPS4O_BAD_FLAGS);
  assert(ips4o_sort_u64(NULL, 0, 0) == IPS4O_OK && ips4o_sort_u64(NULL, 1, 0) == IPS4O_BAD_POINTER);
  assert(ips4o_sort(IPS4O_U64, (char *)v + 1, 2, 0) == IPS4O_BAD_POINTER && ips4o_sort_u64(v, SIZE_MAX, 0) == IPS4O_BAD_SIZE);
  assert(ips4o_sort_pairs_u64(v, v + 1, 8, 2, 0) == IPS4O_BAD_POINTER);
  assert(ips4o_sort_pairs(IPS4O_I64, v, v + 2, 3, 2, 0) == IPS4O_BAD_SIZE);
  assert(ips4o_sort_records(IPS4O_U64, v, 2, 16, 9, 0) == IPS4O_BAD_SIZE);
  assert(ips4o_sort_by(v, 4, 8, NULL, NULL, 0) == IPS4O_BAD_POINTER);
  assert(ips4o_sort_by_order(v, 4, 8, (ips4o_order){0}, 0) == IPS4O_BAD_POINTER);
  assert(ips4o_sort_by_key(v, 4, 8, (ips4o_key){0}, 0) == IPS4O_BAD_POINTER);
  assert(v[0] == 3 && v[1] == 2 && strstr(ips4o_status_text(IPS4O_BAD_POINTER), "null"));
}

static void without_memory(void) {
  size_t len = 1 << 23, size = 1, *indices = malloc(len * sizeof *indices);
  uint8_t *bytes = calloc(len, 1);
  bytes[5] = 9, bytes[77] = 4;
  assert(!setrlimit(RLIMIT_AS, &(struct rlimit){1 << 20, RLIM_INFINITY}));
  assert(ips4o_argsort_u8(bytes, indices, len, 0) == IPS4O_NO_MEMORY);
  ips4o_qsort_r(bytes, len, size, by_bytes, &size);
  assert(bytes[len - 1] == 9 && bytes[len - 2] == 4 && bytes[5] == 0);
  assert(!setrlimit(RLIMIT_AS, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY}));
  free(indices), free(bytes);
}

int main(void) {
  without_memory();
  numbers(0), numbers(IPS4O_PARALLEL | IPS4O_DESCENDING);
  for (size_t size = 1; size <= 40; size++) comparators(size, size % 4 ? 300 : 9000, 0), comparators(size, size % 3 * 40, 4);
  as_qsort_r();
  records(0), records(IPS4O_PARALLEL);
  errors();
}
