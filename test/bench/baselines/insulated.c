/*
 * u_t = u_xx + u (1 - u) on [0, 100], with u_x = 0 at both ends. Cubic B-splines are collocated at the knots, and the
 * trapezoidal rule takes one Newton step. Assembly is fused with the Thomas sweep, in the shadow of the division.
 */
#include "serve.h"

static int n;
static double h, dt, *store, *c, *upper, *d; /* c[-1 .. n+1], whose ghosts mirror their neighbours */

/* The row of the knot at `at` is (side, middle, side). Returns its right-hand side. */
static inline double row(const double *at, double ratio, double rate, double *side, double *middle) {
  double u = (at[-1] + 4 * at[0] + at[1]) * (1. / 6), mass = (1 - rate / 2 + rate * u) * (1. / 6);
  *side = mass - ratio / 2;
  *middle = 4 * mass + ratio;
  return ratio * (at[-1] - 2 * at[0] + at[1]) + rate * u * (1 - u);
}

static void sweep(double *restrict c, double *restrict upper, double *restrict d) {
  const double ratio = dt / (h * h), rate = dt;
  double side, middle, b = row(c, ratio, rate, &side, &middle);
  double above = upper[0] = 2 * side / middle, carried = d[0] = b / middle;
  for (int j = 1; j < n; j++) {
    b = row(c + j, ratio, rate, &side, &middle);
    double inverse = 1 / (middle - side * above);
    upper[j] = above = side * inverse;
    d[j] = carried = (b - side * carried) * inverse;
  }
  b = row(c + n, ratio, rate, &side, &middle);
  c[n] += carried = (b - 2 * side * carried) / (middle - 2 * side * above);
  for (int j = n - 1; j >= 0; j--) c[j] += carried = d[j] - upper[j] * carried;
  c[-1] = c[1], c[n + 1] = c[n - 1];
}

static void step(void) { sweep(c, upper, d); }

static void start(int cells, double length) {
  n = cells, dt = length, h = 100. / n;
  free(store);
  store = malloc(3 * (n + 3) * sizeof *store);
  c = store + 1, upper = store + n + 3, d = upper + n + 3;
  /* The spline through a cosine has a cosine for its coefficients. */
  for (int j = -1; j <= n + 1; j++) c[j] = 0.3 + 0.2 * cos(M_PI * j * h / 10) * 3 / (2 + cos(M_PI * h / 10));
  step();
}

static const double *answer(size_t *count) {
  for (int j = 0; j <= n; j++) d[j] = (c[j - 1] + 4 * c[j] + c[j + 1]) / 6;
  *count = n + 1;
  return d;
}
