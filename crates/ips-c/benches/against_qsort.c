// Times ips4o_qsort_r in turn with the C library's qsort_r, on a million records of several sizes.
#define _GNU_SOURCE
#include <ips4o.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LEN = 1000000, ROUNDS = 5 };

static int by_key(const void *a, const void *b, void *context) {
  (void)context;
  uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
  return (x > y) - (x < y);
}

int main(void) {
  const size_t sizes[] = {4, 8, 16, 24, 100};
  for (size_t which = 0; which < sizeof sizes / sizeof *sizes; which++) {
    size_t size = sizes[which];
    char *input = malloc(size * LEN), *v = malloc(size * LEN);
    for (size_t i = 0; i < size * LEN; i++) input[i] = (char)rand();
    clock_t times[2] = {0, 0};
    for (int turn = 0; turn < 2 * ROUNDS; turn++) {
      memcpy(v, input, size * LEN);
      clock_t start = clock();
      (turn % 2 ? ips4o_qsort_r : qsort_r)(v, LEN, size, by_key, NULL);
      times[turn % 2] += clock() - start;
    }
    printf("| %zu bytes | %.2fx |\n", size, (double)times[0] / (double)times[1]);
    free(input), free(v);
  }
}
