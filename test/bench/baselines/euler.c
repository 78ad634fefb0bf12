/*
 * Sod's tube by WENO of order 5 on the conserved fields, Rusanov's flux and the three stages of Shu and Osher. The
 * smoothness of a cell serves both of its faces, each flux is found once, and every loop has vectors.
 */
#include "serve.h"

#define GHOSTS 3
static const double GAMMA = 1.4;
static int n;
static double dt, *u[3], *stage[3], *left[3], *right[3], *flux[3], *all;

static void reconstruct(const double *restrict v, double *restrict atRight, double *restrict atLeft) {
  for (int j = -1; j <= n; j++) {
    const double a = v[j - 2], b = v[j - 1], c = v[j], d = v[j + 1], e = v[j + 2];
    const double p0 = a - 2 * b + c, p1 = b - 2 * c + d, p2 = c - 2 * d + e;
    const double q0 = a - 4 * b + 3 * c, q1 = b - d, q2 = 3 * c - 4 * d + e;
    const double s0 = 1e-6 + 13.0 / 12 * p0 * p0 + q0 * q0 / 4;
    const double s1 = 1e-6 + 13.0 / 12 * p1 * p1 + q1 * q1 / 4;
    const double s2 = 1e-6 + 13.0 / 12 * p2 * p2 + q2 * q2 / 4;
    const double w0 = 1 / (s0 * s0), w1 = 6 / (s1 * s1), w2 = 1 / (s2 * s2);
    atRight[j] = (w0 * (2 * a - 7 * b + 11 * c) + w1 * (5 * c - b + 2 * d) + 3 * w2 * (2 * c + 5 * d - e)) / (6 * (w0 + w1 + 3 * w2));
    atLeft[j] = (w2 * (2 * e - 7 * d + 11 * c) + w1 * (5 * c - d + 2 * b) + 3 * w0 * (2 * c + 5 * b - a)) / (6 * (w2 + w1 + 3 * w0));
  }
}

/* to = keep*u + (1 - keep)*(from + dt*rate(from)) */
static void advance(double **from, double **to, double keep) {
  for (int k = 0; k < 3; k++) {
    for (int g = 1; g <= GHOSTS; g++) from[k][-g] = from[k][0], from[k][n - 1 + g] = from[k][n - 1];
    reconstruct(from[k], left[k], right[k]);
  }
#pragma GCC ivdep
  for (int j = -1; j < n; j++) {
    const double rl = left[0][j], ml = left[1][j], el = left[2][j];
    const double rr = right[0][j + 1], mr = right[1][j + 1], er = right[2][j + 1];
    const double il = 1 / rl, ir = 1 / rr, vl = ml * il, vr = mr * ir;
    const double pl = (GAMMA - 1) * (el - ml * vl / 2), pr = (GAMMA - 1) * (er - mr * vr / 2);
    const double sl = fabs(vl) + sqrt(GAMMA * pl * il), sr = fabs(vr) + sqrt(GAMMA * pr * ir), s = sl > sr ? sl : sr;
    flux[0][j] = ml + mr - s * (rr - rl);
    flux[1][j] = ml * vl + pl + mr * vr + pr - s * (mr - ml);
    flux[2][j] = vl * (el + pl) + vr * (er + pr) - s * (er - el);
  }
  const double ratio = dt * n / 2;
  for (int k = 0; k < 3; k++) {
    const double *old = u[k], *v = from[k], *f = flux[k];
    double *next = to[k];
#pragma GCC ivdep
    for (int j = 0; j < n; j++) next[j] = keep * old[j] + (1 - keep) * (v[j] - ratio * (f[j] - f[j - 1]));
  }
}

static void step(void) {
  advance(u, stage, 0);
  advance(stage, stage, 0.75);
  advance(stage, u, 1.0 / 3);
}

static void start(int cells, double length) {
  n = cells, dt = length;
  double **arrays[] = {u, stage, left, right, flux};
  const int room = n + 2 * GHOSTS + 24;
  free(all);
  all = calloc(18 * room, sizeof *all);
  for (int i = 0; i < 15; i++) arrays[i / 3][i % 3] = all + (i + 3) * room + 8;
  for (int j = 0; j < n; j++) u[0][j] = 2 * j < n ? 1 : 0.125, u[2][j] = (2 * j < n ? 1 : 0.1) / (GAMMA - 1);
  step();
}

static const double *answer(size_t *count) {
  for (int i = 0; i < 3 * n; i++) all[i] = u[i / n][i % n];
  *count = 3 * n;
  return all;
}
