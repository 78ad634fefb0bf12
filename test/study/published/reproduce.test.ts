// The comparison itself: what it runs, what it leaves out, and what it says of each row.
import { expect, test } from "vitest";
import { paperBlocks } from "../../../src/report/document/reproduction.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { findPaper } from "../../../src/study/published/papers.ts";
import { reproduce } from "../../../src/study/published/reproduce.ts";
import { workspace } from "../../cli/shell.ts";
import { failure } from "../../support.ts";

test("a table is run whole and row by row, and its misprints stand out", async () => {
  let plan = null;
  const [done, printed] = [[], []];
  const { papers } = await reproduce("hepson", {
    table: "1",
    onPaper: (given) => (plan = given),
    onRow(row) {
      done.push(row);
      printed.push(textOf(paperBlocks(plan, done)));
    },
  });
  const [{ rows, leftOut }] = papers;
  expect([rows.length, printed.length, leftOut]).toEqual([16, 16, []]);
  expect(rows.filter(({ standing }) => standing !== "reproduced")).toMatchObject([
    { cells: 100, until: 2.5, published: 1.233e-5, standing: "close", agrees: true },
  ]);
  expect(printed[2]).toMatch(/lambda=-0.0084 +100 +2.5 +1.2330e-5 +1.6136e-5 +1.6136e-5 +close\n$/);
  // The command prints only what is new, so each text must begin with the one before it.
  expect(printed.filter((text, k) => !text.startsWith(printed[k - 1] ?? ""))).toEqual([]);
  expect(printed[15]).toContain("16 rows: 15 reproduced, 1 close. 16 of 16 agree");
});

test("every row is either run or counted as left out, with its reason", async () => {
  const stop = new Error("the plan is enough");
  let plan = null;
  const onPaper = (given) => {
    plan = given;
    throw stop;
  };
  expect(await failure(reproduce("onarcan-2018", { onPaper }))).toBe(stop);
  expect(plan.leftOut).toMatchObject([
    { reason: "measure", count: 2, quantities: ["troughs", "peaks"] },
    { reason: "length", tables: ["Table 8"] },
    { reason: "sample" },
  ]);
  expect(plan.leftOut.reduce((sum, { count }) => sum + count, plan.rows.length)).toBe(
    findPaper("onarcan").cases.length,
  );
});

/** Crank-Nicolson with three points multiplies sin(pi x) by this in each step. */
const factor = (cells, dt) => {
  const z = 2 * dt * (cells * Math.sin(Math.PI / (2 * cells))) ** 2;
  return (1 - z) / (1 + z);
};
const heat = { scheme: "fd2-cn", problem: "heat-sine", cells: 8, dt: 0.02, quantity: "value", at: 0.5, table: "A" };
const fileOf = (cases, files = {}) =>
  workspace({ "mine.json": JSON.stringify({ source: "Closed forms", cases }), ...files }).path("mine.json");

test("rows that share a run get what each would alone, also where dt does not divide their times", async () => {
  const cases = [
    { ...heat, until: 0.1, published: factor(8, 0.02) ** 5 },
    { ...heat, until: 0.05, published: factor(8, 0.05 / 3) ** 3 },
    { ...heat, until: 0.04, published: factor(8, 0.02) ** 2 },
    { ...heat, until: 0.1, scheme: "beside", published: factor(8, 0.02) ** 5 },
    {
      ...heat,
      until: 0.1,
      quantity: "max-self",
      referenceDt: 0.01,
      published: factor(8, 0.01) ** 10 - factor(8, 0.02) ** 5,
    },
  ];
  const [{ rows }] = (await reproduce(fileOf(cases, { "beside.yaml": "name: beside\nextends: fd2-cn" }))).papers;
  expect(rows.map(({ computed }) => computed)).toEqual(cases.map(({ published }) => expect.closeTo(published, 13)));
});

test("a scheme's parameter may be given as a formula", async () => {
  const z = 4 * 0.02 * (8 * Math.sin(Math.PI / 16)) ** 2;
  const theta = "name: theta\nextends: fd2-cn\nparameters: {w: 0.5}\ntime: {tableau: {A: [[w]], b: [1]}}";
  const published = (1 - z / (1 + (2 * z) / 3)) ** 5;
  const cases = [{ ...heat, until: 0.1, scheme: "theta", schemeParameters: { w: "2/3" }, published }];
  const [{ rows }] = (await reproduce(fileOf(cases, { "theta.yaml": theta }))).papers;
  expect(rows[0].computed).toBeCloseTo(published, 13);
});

test("a row that no paper prints is run too, and may be measured against another scheme or in a velocity", async () => {
  const { table, ...run } = { ...heat, until: 0.1, quantity: "max-reference" };
  const z = 4 * 0.05 * (8 * Math.sin(Math.PI / 16)) ** 2;
  // The trapezoidal rule turns the one mode of this problem by 2 atan(omega dt/2) in each step.
  const omega = Math.hypot(1, Math.PI / 4);
  const wave = { scheme: "fourier-theta", problem: "iwata-linear-klein-gordon", cells: 8, dt: 0.25, until: 1 };
  const figureCases = [
    { ...run, reference: { scheme: "implicit", dt: 0.05 }, independent: (1 + z) ** -2 - factor(8, 0.02) ** 5 },
    { ...wave, quantity: "max", field: "u_t", independent: Math.cos(8 * Math.atan(omega / 8)) - Math.cos(omega) },
  ];
  const { path } = workspace({
    "mine.json": JSON.stringify({ source: "Closed forms", cases: [], figureCases }),
    "implicit.yaml": "name: implicit\nextends: fd2-cn\ntime: {tableau: backward-euler}",
  });
  expect((await reproduce(path("mine.json"))).papers[0].rows).toMatchObject(
    figureCases.map(({ independent }) => ({
      published: null,
      standing: "unprinted",
      computed: expect.closeTo(independent, 12),
    })),
  );
});

test("a row that cannot be measured fails alone, and one unlike the independent figure is marked", async () => {
  const cases = [
    { ...heat, until: 0.1, at: undefined, published: 1 },
    { ...heat, until: 0.1, quantity: "change-mass", published: 1 },
    { ...heat, until: 0.1, cells: 1, published: 1 },
    { ...heat, until: 0.1, published: 0.376, independent: 0.39 },
  ];
  expect((await reproduce(fileOf(cases))).papers[0].rows).toMatchObject([
    { standing: "failed", agrees: false, error: expect.stringContaining("needs `at`") },
    { standing: "failed", error: expect.stringContaining('no invariant "mass"') },
    { standing: "failed", error: expect.stringContaining("cannot run on 1 cells") },
    { standing: "reproduced", agrees: false },
  ]);
});

test.each([
  [() => reproduce("hepsen-2017"), 'Did you mean "hepson-2017"?'],
  [() => reproduce("w"), "Choose from: wang-bai-2024, wu-2023."],
  [() => reproduce("irk", { table: "9" }), "Choose from: Table 1, Table 2, Table 3, Table 4."],
  [() => reproduce(undefined, { table: "1" }), "a table belongs to one paper"],
  [() => reproduce(fileOf([{ ...heat, published: 1 }])), "cases[0].until: this is missing"],
  [() => reproduce(fileOf([{ ...heat, until: 1, published: 1, scheme: "mine.ts" }])), "a data file may not run"],
])("bad input is refused, case %#", async (attempt, message) => {
  expect(await failure(attempt())).toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
});
