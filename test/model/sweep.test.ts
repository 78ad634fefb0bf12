// What needs no run: lists, shards, and the search.
import fc from "fast-check";
import { expect, test } from "vitest";
import { search } from "../../src/analyze/algebra/minimum.ts";
import { readShard } from "../../src/host/node/sweep/shard.ts";
import { pointsOf, readPlan, shareOf, workOf } from "../../src/model/sweep.ts";

const planOf = (options) => readPlan(["a"], "p", options);

test.each([
  ["0:0.1:0.4", [0, 0.1, 0.2, 0.3, 0.4]],
  ["-0.3:0.1:0.1", [-0.3, -0.2, -0.1, 0, 0.1]],
  ["1:-0.4:0", [1, 0.6, 0.2]],
  ["1e-3:x10:1, 5", [0.001, 0.01, 0.1, 1, 5]],
  ["1/8:x1/2:1/32", [0.125, 0.0625, 0.03125]],
  ["[1/4, max(1, 2)]", [0.25, 2]],
  ["slope,natural", ["slope", "natural"]],
])("the list %s", (given, values) => {
  expect(planOf({ set: { c: given } }).lists["set.c"]).toEqual(values);
});

test("a range of decimals has exactly the numbers that one would type", () => {
  const whole = fc.integer({ min: -300, max: 300 });
  fc.assert(
    fc.property(whole, fc.integer({ min: 1, max: 50 }), fc.integer({ min: 0, max: 40 }), (start, step, count) => {
      const given = `${start / 1000}:${step / 1000}:${(start + count * step) / 1000}`;
      expect(planOf({ set: { c: given } }).lists["set.c"]).toEqual(
        Array.from({ length: count + 1 }, (_, k) => (start + k * step) / 1000),
      );
    }),
  );
});

test("lists cross unless they go together, and a list of knots is one value", () => {
  const set = { nu: [1, 2], knots: "[0,0.4,1]" };
  const points = pointsOf(planOf({ cells: "8,16x4", dt: "0.1,h/2", set, together: "dt,cells" }));
  expect(points.map(({ cells, dt, set }) => [set.nu, cells, dt, set.knots])).toEqual([
    [1, 8, 0.1, [0, 0.4, 1]],
    [1, [16, 4], "h/2", [0, 0.4, 1]],
    [2, 8, 0.1, [0, 0.4, 1]],
    [2, [16, 4], "h/2", [0, 0.4, 1]],
  ]);
});

test.each([
  [{ cells: "8:16" }, "is not a range"],
  [{ cells: "16:2:8" }, "never reaches its end"],
  [{ dt: "0:x2:1" }, "never reaches its end"],
  [{ dt: "0:1e-9:1" }, "Give at most 100000"],
  [{ cells: "1:1:1000", dt: "1:1:1000" }, "has 1000000 runs"],
  [{ cells: "8,8" }, "cells: a value is listed twice"],
  [{ cells: "8.5" }, "whole numbers"],
  [{ dt: "0.1,-1" }, "-1 is among the values"],
  [{ dt: "k/2" }, "dt: "],
  [{ cells: "8,16", dt: "1,2,3", together: "cells,dt" }, "have 2 and 3 values"],
  [{ cells: "8,16", together: "cels" }, 'Did you mean "cells"?'],
  [{ set: { c: 1 }, minimize: "c" }, "two ends of an interval"],
  [{ set: { c: "1,2" }, minimize: "c", error: "u.l3" }, 'Did you mean "l2"?'],
])("%j is refused", (options, message) => {
  expect(() => planOf(options)).toThrow(message);
});

test("shards have each point once, and differ in work by no more than one point's", () => {
  const list = fc.uniqueArray(fc.integer({ min: 1, max: 999 }), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(list, list, fc.integer({ min: 1, max: 9 }), (cells, c, n) => {
      const points = pointsOf(planOf({ cells, set: { c } }));
      const shards = Array.from({ length: n }, (_, k) => shareOf(points, [k + 1, n]));
      expect(shards.flat().sort((a, b) => a.index - b.index)).toEqual(points);
      const loads = shards.map((shard) => shard.reduce((sum, point) => sum + workOf(point), 0));
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(...points.map(workOf)));
    }),
  );
});

const slurm = (values) =>
  Object.fromEntries(
    ["ID", "MIN", "MAX", "STEP", "COUNT"].map((key, k) => [`SLURM_ARRAY_TASK_${key}`, `${values[k]}`]),
  );

test("a task of a Slurm array finds its shard, wherever the array starts and whatever its step", () => {
  expect(readShard("auto", slurm([0, 0, 3, 1, 4]))).toEqual([1, 4]);
  expect(readShard("auto", slurm([3, 1, 3, 1, 3]))).toEqual([3, 3]);
  expect(readShard("auto", slurm([20, 10, 30, 10, 3]))).toEqual([2, 3]);
  expect(readShard("2/5", slurm([0, 0, 3, 1, 4]))).toEqual([2, 5]);
  expect([readShard("auto", {}), readShard("none", slurm([0, 0, 3, 1, 4]))]).toEqual([undefined, undefined]);
  for (const id of [1, 2, 7]) expect(() => readShard("auto", slurm([id, 1, 7, 1, 3]))).toThrow("cannot be numbered");
  for (const given of ["0/4", "5/4", "2"]) expect(() => readShard(given)).toThrow("is not a shard");
});

test("the search finds a corner to a thousandth of its bracket, also beside values that fail", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0, 4), between(0.1, 10), (corner, slope) => {
      const known = new Map();
      const ask = () => search([0, 1, 2, 3, 4], (x) => known.get(x));
      for (let { wanted } = ask(); wanted; { wanted } = ask())
        for (const x of wanted) known.set(x, x > corner + 0.5 ? Infinity : Math.max(corner - x, slope * (x - corner)));
      expect(Math.abs(ask().best - corner)).toBeLessThan(2e-3);
      expect(known.size).toBeLessThan(25);
    }),
  );
});
