// The assertions and `converge` on a module, against textbook orders, limits and invariants.
import { assertConserved, assertOrder, assertStable, compile, converge } from "schemegen";
import { expect, test } from "vitest";

const explicit = { name: "ftcs", space: { differences: { order: 2 } }, time: { tableau: "euler" } };
const ring = {
  name: "ring",
  equations: ["u_t = k*u_xx - c*u"],
  parameters: { k: 1, c: 0 },
  domain: { x: [0, "2*pi"] },
  time: [0, 4],
  initial: { u: "exact" },
  boundary: "periodic",
  exact: { u: "exp(-c*t)*(1 + exp(-k*t)*sin(x))" },
  invariants: { mass: "u", odd: "u*cos(x)" },
};
const ftcs = await compile(explicit, ring);
/** The limit h^2/2 of forward differences in time. */
const [cells, limit] = [32, (Math.PI / 16) ** 2 / 2];

test("a module's study is that of its scheme and problem, less the derived order", async () => {
  const grid = { cells: 8, dt: 0.1, power: 2, levels: 3 };
  const ofPair = await converge(explicit, ring, { ...grid, set: { k: 0.5 } });
  const ofModule = await converge(ftcs, { ...grid, parameters: { k: 0.5 } });
  expect(ofModule.runs).toEqual(ofPair.runs);
  expect(ofModule.order).toEqual({ observed: expect.closeTo(2, 1), expected: null });
  await expect(converge(ftcs, { ...grid, set: {} })).rejects.toThrow('no option "set"');
});

test("a module's study takes the rows of its tables", async () => {
  const fed = {
    ...ring,
    equations: ["u_t = q(t)"],
    parameters: {},
    exact: { u: "sin(x) + 2*t" },
    tables: {
      q: {
        points: [
          [0, 0],
          [9, 0],
        ],
      },
    },
  };
  const tables = { q: { by: [0, 9], values: [2, 2] } };
  const { runs } = await converge(await compile(explicit, fed), { cells: 8, dt: 0.5, levels: 2, tables });
  expect(runs[0].error).toBeLessThan(1e-12);
});

test("an order fails on either side, with the table", async () => {
  const study = { cells: 8, dt: 0.05, refine: "time", finer: true } as const;
  expect((await assertOrder(ftcs, 1, study)).runs).toHaveLength(4);
  for (const order of [0.5, 2])
    await expect(assertOrder(ftcs, order, study)).rejects.toThrow(/order is 1\.0.*\n +8 +0\.00625 /s);
});

test("a step just past its limit is found while the solution still looks right", () => {
  assertStable(ftcs, { cells, dt: 0.99 * limit });
  expect(
    ftcs
      .createSolver({ cells, dt: 1.02 * limit })
      .advance()
      .errors().u.max,
  ).toBeLessThan(1e-3);
  expect(() => assertStable(ftcs, { cells, dt: 1.02 * limit })).toThrow(/is unstable.*disturbance +growth\n/s);
});

test("a multistep formula is stable up to its Courant number, however short its step", async () => {
  const wave = {
    ...ring,
    equations: ["u_tt = u_xx"],
    exact: { u: "sin(x - t)" },
    initial: { u: "exact", u_t: "exact" },
  };
  const leapfrog = await compile("fd2-leapfrog", wave);
  const at = (courant) => () => assertStable(leapfrog, { cells, dt: (courant * Math.PI) / 16, until: 20 });
  for (const courant of [0.01, 0.9]) at(courant)();
  expect(at(1.02)).toThrow("is unstable");
});

test("an invariant is watched in every step", () => {
  const grid = { cells, dt: 0.01 };
  assertConserved(ftcs, "mass", grid);
  const leaking = () => assertConserved(ftcs, "mass", { ...grid, parameters: { c: 1e-9 } });
  expect(leaking).toThrow(/changed by 2\.51\d?e-8.*\n +400 +4 +6\.283185282/s);
  expect(() => assertConserved(ftcs, "odd", grid)).toThrow("give `absolute`");
  assertConserved(ftcs, "odd", { ...grid, absolute: 1e-13 });
});

test("nothing passes for want of a measurement", () => {
  expect(() => assertConserved(ftcs, "mas", { cells, dt: 0.01 })).toThrow('Did you mean "mass"');
  expect(() => assertConserved(ftcs, "mass", { cells, dt: 0.01, until: 0 })).toThrow("too few steps");
  expect(() => assertStable(ftcs, { cells, dt: 4 })).toThrow("too few steps");
  expect(() => assertStable(ftcs, { cells, dt: 0.01, growth: Number.NaN })).toThrow("no bound");
  expect(() => assertStable(ftcs.createSolver, { cells, dt: 0.01 })).toThrow("not a solver's module");
  const overflowing = { cells, dt: 1, until: 400, absolute: Number.POSITIVE_INFINITY };
  expect(() => assertConserved(ftcs, "mass", overflowing)).toThrow(/The run failed|does not conserve/);
});
