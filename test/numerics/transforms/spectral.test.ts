// Transforms and phi functions, against their definitions.
import fc from "fast-check";
import { ChebyshevAxis, FourierAxis, matrixPhi, phiIm, phiRe, SpectralGrid } from "schemegen/numerics";
import { expect, test } from "vitest";
import { Mesh } from "../../../src/numerics/mesh/mesh.ts";
import { distance, TAU } from "../../support.ts";

const gridOf = (counts, complex) =>
  new SpectralGrid(
    counts.map((n) => new FourierAxis(new Mesh(0, TAU, n, true))),
    complex,
  );
const noise = (array, seed) => array.map((_, j) => Math.sin(seed + 12.9898 * j * j));

/** One mode by the sum that defines it. */
function plainMode(grid, values, mode) {
  const [waves, places] = [(a) => grid.labels(a), (a) => grid.coordinates(a)].map((of) =>
    grid.axes.map((_, a) => of(a)),
  );
  const total = [0, 0];
  for (let j = 0; j < grid.nodes; j++) {
    const angle = waves.reduce((sum, k, a) => sum - k[mode] * places[a][j], 0);
    const [re, im = 0] = [values[j], values[grid.nodes + j]];
    total[0] += (re * Math.cos(angle) - im * Math.sin(angle)) / grid.nodes;
    total[1] += (re * Math.sin(angle) + im * Math.cos(angle)) / grid.nodes;
  }
  return total;
}

function checkTransform(counts, complex, seed) {
  const grid = gridOf(counts, complex);
  const [values, modes, back] = [noise(grid.atNodes(), seed), grid.inModes(), grid.atNodes()];
  grid.forward(values, modes);
  for (const mode of [0, 1, seed % grid.modes, grid.modes - 1])
    expect(distance([modes[mode], modes[grid.modes + mode]], plainMode(grid, values, mode))).toBeLessThan(2e-13);
  grid.inverse(modes, back);
  expect(distance(values, back)).toBeLessThan(1e-14);
}

test("every length up to 130, and large primes and their multiples, real and complex", () => {
  for (const n of [...Array.from({ length: 129 }, (_, k) => k + 2), 509, 1018, 1024, 2310, 4099])
    for (const complex of [false, true]) checkTransform([n], complex, n + 7);
});

test("any grid in two and three dimensions", () => {
  const counts = fc.array(fc.oneof(fc.integer({ min: 2, max: 12 }), fc.constantFrom(16, 53)), {
    minLength: 2,
    maxLength: 3,
  });
  fc.assert(fc.property(counts, fc.boolean(), fc.nat(1000), checkTransform), { numRuns: 40 });
});

test("real fields keep half the modes", () => {
  expect([gridOf([64, 32], false).modes, gridOf([64, 32], true).modes]).toEqual([33 * 32, 64 * 32]);
});

test("phi_k is the integral of exp((1 - s) z) s^(k-1)/(k-1)!, near zero and far from it", () => {
  const { nodes, widths } = new ChebyshevAxis(new Mesh(0, 1, 96, false));
  const size = fc.integer({ min: -120, max: 15 }).map((power) => 10 ** (power / 10));
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 6 }), size, fc.double({ min: 1.2, max: 5, noNaN: true }), (k, r, angle) => {
      const [x, y] = [r * Math.cos(angle), r * Math.sin(angle)];
      const weight = (s) => (Math.exp((1 - s) * x) * s ** (k - 1)) / [1, 1, 2, 6, 24, 120][k - 1];
      const [re, im] = [Math.cos, Math.sin].map((part) =>
        nodes.reduce((sum, s, j) => sum + widths[j] * weight(s) * part((1 - s) * y), 0),
      );
      expect(
        Math.hypot(phiRe(k, x, y) - re, phiIm(k, x, y) - im) / Math.hypot(re, im, weight(1) / (1 + r)),
      ).toBeLessThan(2e-12);
    }),
  );
  expect([phiRe(1, 0, 0), phiRe(3, 0, 0), phiRe(1, -1e8, 0)]).toEqual([1, 1 / 6, 1e-8]);
});

test("phi of a matrix: a stiff oscillator, and a Jordan block", () => {
  const w = 300;
  const oscillator = [0, 0, 1, 0, -w * w, 0, 0, 0];
  expect(matrixPhi(0, 0, ...oscillator)).toBeCloseTo(Math.cos(w), 12);
  expect(w * matrixPhi(0, 2, ...oscillator)).toBeCloseTo(Math.sin(w), 12);
  expect(w * w * matrixPhi(1, 2, ...oscillator)).toBeCloseTo(1 - Math.cos(w), 11);
  expect(matrixPhi(1, 2, -2, 0, 1, 0, 0, 0, -2, 0)).toBeCloseTo((1 - 3 * Math.exp(-2)) / 4, 14);
});
