import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { BandSystem } from "../../../src/numerics/linear/band-system.ts";
import { distance, largest } from "../../support.ts";

test("a band system, periodic or not, is solved as a dense one is, zero diagonals too", () => {
  const width = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(
      fc.integer({ min: 10, max: 25 }),
      width,
      width,
      fc.boolean(),
      fc.nat(),
      (size, lower, upper, periodic, seed) => {
        const period = periodic ? size - lower - upper : size;
        const system = new BandSystem({ block: 1, lower, upper }, size, periodic ? period : 0);
        const [dense, right] = [Matrix.zeros(period, period), Matrix.zeros(period, 1)];
        const random = (n) => Math.sin(1 + seed + n * n);
        for (let i = 0; i < size; i++) {
          system.residual[i] = random(i);
          right.set(i % period, 0, right.get(i % period, 0) + random(i));
          for (let j = Math.max(i - lower, 0); j <= Math.min(i + upper, size - 1); j++) {
            const entry = i === j && i % 3 === 0 ? 0 : random(31 * i + j);
            system.jacobian[i * (lower + upper) + lower + j] = entry;
            dense.set(i % period, j % period, dense.get(i % period, j % period) + entry);
          }
        }
        const wanted = solve(dense, right).getColumn(0);
        fc.pre(largest(wanted) < 1e5);
        expect(system.factor()).toBe(-1);
        system.solve();
        expect(distance(wanted, system.residual)).toBeLessThan(1e-8 * largest(wanted));
      },
    ),
  );
});

test("a singular band matrix is noticed", () => {
  const system = new BandSystem({ block: 1, lower: 1, upper: 1 }, 3);
  system.jacobian.set([0, -1, 1, 1, -2, 1, 1, -1, 0]);
  expect(system.factor()).toBe(2);
});
