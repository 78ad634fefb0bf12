// Seeded problems whose answers are known without schemegen. `npm test` solves a few, and `--mode all` the whole suite.
import { run, solve } from "schemegen";
import { afterAll, expect, test } from "vitest";
import { ALL, THOROUGH } from "../../support.ts";
import { caseOf } from "./known/cases.ts";
import { FAMILIES } from "./known/families.ts";

const SEEDS = 9;
const QUICK = [
  ["a pulse in a source", 1],
  ["a pulse in a condition", 2],
  ["a narrow source", 5],
  ["a wall with a thin layer", 1],
  ["a ripple in a source", 1],
  ["a viscous shock", 2],
  ["an ignition from a faint seed", 2],
];
const whole = Object.keys(FAMILIES).flatMap((family) => Array.from({ length: SEEDS }, (_, seed) => [family, seed]));
const cases = (ALL ? whole : QUICK).map(([family, seed]) => ({ family, seed, ...caseOf(family, seed) }));

/** The true errors, as multiples of the tolerance. */
const errors = { met: [], "not met": [], "--adapt": [], "--adapt, on equal cells": [], "run --tol": [] };

test.each(cases)("solve: $family, $seed", async ({ problem, tol, errorOf }) => {
  const { met, solver, warnings } = await solve(problem, { tol });
  const error = errorOf(solver) / tol;
  errors[met ? "met" : "not met"].push(error);
  expect(met, warnings.at(-1)).toBe(true);
  expect(error).toBeLessThan(3);
});

const ADAPTED = [
  ["a spark, narrow and brief", 1],
  ["a plucked string", 1],
];
const onLines = (ALL ? whole : THOROUGH ? whole.filter(([, seed]) => seed === 4) : ADAPTED)
  .map(([family, seed]) => ({ family, seed, ...caseOf(family, seed) }))
  .filter(({ problem }) => !problem.domain.y);

test.each(onLines)("solve --adapt: $family, $seed", async ({ problem, tol, errorOf }) => {
  const { met, solver, warnings, remeshing } = await solve(problem, { tol, adapt: true });
  const error = errorOf(solver) / tol;
  errors[remeshing ? "--adapt" : "--adapt, on equal cells"].push(error);
  expect(met, warnings.at(-1)).toBe(true);
  expect(error).toBeLessThan(3);
  // Only a conductivity that jumps keeps the mesh from adapting.
  if (!remeshing) expect(problem.equations[0]).toMatch(/diff\(.*[<>]/);
});

test.each(cases.filter(({ cells }) => cells))("run --tol: $family, $seed", async ({ problem, tol, cells, errorOf }) => {
  const error = errorOf((await run("fd4-esdirk4", problem, { cells, tol })).solver) / tol;
  errors["run --tol"].push(error);
  expect(error).toBeLessThan(3);
});

afterAll(() => {
  for (const [outcome, all] of ALL ? Object.entries(errors) : []) {
    const sorted = all.toSorted((a, b) => a - b);
    const above = (limit) => all.filter((error) => error > limit).length;
    console.log(outcome, all.length, {
      median: sorted[all.length >> 1],
      worst: sorted.at(-1),
      above1: above(1),
      above3: above(3),
    });
  }
});
