/*
 * u_tt = laplacian(u) on the periodic unit cube, by differences of order 8. The new level overwrites the oldest. Rows are
 * aligned, and the grid is taken in slabs of rows whose nine planes stay in the cache.
 */
#include "serve.h"
#include <string.h>

#define REACH 4
#define SLAB 32
static const double WEIGHTS[] = {-205. / 72, 8. / 5, -1. / 5, 8. / 315, -1. / 560};
static long n, row, plane;
static double dt, *store, *now, *before;

static inline void advance_row(const double *restrict u, double *restrict v, double ratio, double keep) {
  const long y = row, z = plane;
  for (long i = 0; i < n; i++) {
    double total = 3 * WEIGHTS[0] * u[i];
    for (int k = 1; k <= REACH; k++)
      total += WEIGHTS[k] * (u[i - k] + u[i + k] + u[i - k * y] + u[i + k * y] + u[i - k * z] + u[i + k * z]);
    v[i] = keep * u[i] - v[i] + ratio * total;
  }
  for (int k = 1; k <= REACH; k++) v[-k] = v[n - k], v[n - 1 + k] = v[k - 1];
}

/* before = keep*now - before + ratio*laplacian(now), and then the two change places. */
static void advance(double ratio, double keep) {
  double *next = before;
  for (long top = 0; top < n; top += SLAB)
    for (long l = 0; l < n; l++)
      for (long k = top; k < top + SLAB && k < n; k++) advance_row(now + l * plane + k * row, next + l * plane + k * row, ratio, keep);
  for (long l = 0; l < n; l++) {
    double *v = next + l * plane;
    memcpy(v - REACH * row, v + (n - REACH) * row, REACH * row * sizeof *v);
    memcpy(v + n * row, v, REACH * row * sizeof *v);
  }
  memcpy(next - REACH * plane, next + (n - REACH) * plane, REACH * plane * sizeof *next);
  memcpy(next + n * plane, next, REACH * plane * sizeof *next);
  before = now, now = next;
}

static void step(void) { advance(dt * dt * n * n, 2); }

static void start(int cells, double length) {
  n = cells, dt = length, row = (n + 2 * REACH + 7) / 8 * 8, plane = row * (n + 2 * REACH);
  const long size = plane * (n + 2 * REACH + 1);
  free(store);
  store = aligned_alloc(64, 2 * size * sizeof *store);
  memset(store, 0, 2 * size * sizeof *store);
  now = store + REACH * (plane + row) + 8, before = now + size;
  double wave[n + 2 * REACH];
  for (long j = -REACH; j < n + REACH; j++) wave[j + REACH] = sin(2 * M_PI * j / n);
  for (long l = -REACH; l < n + REACH; l++)
    for (long k = -REACH; k < n + REACH; k++)
      for (long j = -REACH; j < n + REACH; j++) now[l * plane + k * row + j] = wave[j + REACH] * wave[k + REACH] * wave[l + REACH];
  advance(dt * dt * n * n / 2, 1);
}

static const double *answer(size_t *count) {
  for (long i = 0; i < n * n * n; i++) before[i] = now[i / (n * n) * plane + i / n % n * row + i % n];
  *count = n * n * n;
  return before;
}
