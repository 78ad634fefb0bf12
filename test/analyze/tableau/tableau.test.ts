import Fraction from "fraction.js";
import { inspect, list, tableau } from "schemegen";
import { expect, test } from "vitest";
import { ALL } from "../support.ts";

test.each([
  ["euler", 1, 1, false, false, false],
  ["backward-euler", 1, 1, true, true, false],
  ["trapezoid", 2, 2, true, false, false],
  ["midpoint", 2, 1, true, false, true],
  ["rk4", 4, 1, false, false, false],
  ["gauss2", 4, 2, true, false, true],
  ["gauss3", 6, 3, true, false, true],
  ["radau2", 3, 2, true, true, false],
  ["radau3", 5, 3, true, true, false],
  ["sdirk2", 2, 1, true, true, false],
  ["sdirk3", 3, 1, true, false, false],
])("%s has its classical properties", async (name, order, stageOrder, aStable, lStable, symplectic) => {
  expect(await tableau(name)).toMatchObject({ order, stageOrder, aStable, lStable, symplectic });
});

test("every claim in the catalogue holds", async () => {
  for (const { name } of list().tableaux) expect((await tableau(name)).warnings).toEqual([]);
});

test("Gauss has the Pade approximant, and nested radicals are no obstacle", async () => {
  expect((await tableau("gauss2")).stabilityFunction).toBe("(1 + z/2 + z^2/12)/(1 - z/2 + z^2/12)");
  const nodes = [-1, 1].flatMap((a) => [-1, 1].map((b) => `1/2 + ${a}*sqrt(3/7 + ${b}*2/7*sqrt(6/5))/2`));
  expect(await tableau({ nodes })).toMatchObject({ order: 8, stageOrder: 4, aStable: true, symplectic: true });
});

test("rounded entries are judged to their own precision", async () => {
  const g = 0.2928932188;
  expect(
    await tableau({
      A: [
        [g, 0],
        [`1 - ${g}`, g],
      ],
      b: [`1 - ${g}`, g],
    }),
  ).toMatchObject({ order: 2, lStable: true, tolerance: 1e-8 });
});

test("the other root of Crouzeix's method is not A-stable", async () => {
  const g = "1/2 - sqrt(3)/6";
  expect(
    await tableau({
      A: [
        [g, 0],
        ["sqrt(3)/3", g],
      ],
      b: [0.5, 0.5],
    }),
  ).toMatchObject({ order: 3, aStable: false });
});

test("nodes that are not the row sums are reported", async () => {
  const { order, warnings } = await tableau({ A: [["1/2"]], b: [1], c: [1] });
  expect(order).toBe(1);
  expect(warnings.join()).toMatch(/row 1 of A sums to 1\/2, but its c is 1/);
});

test.runIf(ALL)("five Gauss nodes give order 10", async () => {
  const outer = [-1, 1].flatMap((a) => [-1, 1].map((b) => `1/2 + ${a}*sqrt(5 + ${b}*2*sqrt(10/7))/6`));
  expect(await tableau({ nodes: ["1/2", ...outer] })).toMatchObject({
    order: 10,
    stageOrder: 5,
    aStable: true,
    lStable: false,
    symplectic: true,
  });
});

test("the first condition that fails is named, and the embedded weights have their own order", async () => {
  expect((await tableau("rk4")).failedCondition).toBe("b (c.c.c.c) = 5/24, not 1/5");
  expect(await tableau("dopri5")).toMatchObject({ order: 5, embedded: { order: 4 } });
});

const lower = (rows) => rows.map((row) => [...row, ...Array(rows.length - row.length).fill(0)]);

test("Verner's 6(5) pair is exact, for all its long fractions, and no explicit method is A-stable", async () => {
  // The pair of Hull, Enright and Jackson's DVERK.
  const A = lower([
    [],
    ["1/6"],
    ["4/75", "16/75"],
    ["5/6", "-8/3", "5/2"],
    ["-165/64", "55/6", "-425/64", "85/96"],
    ["12/5", -8, "4015/612", "-11/36", "88/255"],
    ["-8263/15000", "124/75", "-643/680", "-81/250", "2484/10625"],
    ["3501/1720", "-300/43", "297275/52632", "-319/2322", "24068/84065", 0, "3850/26703"],
  ]);
  const b = ["3/40", 0, "875/2244", "23/72", "264/1955", 0, "125/11592", "43/616"];
  const report = await tableau({ A, b });
  expect(report).toMatchObject({ order: 6, kind: "explicit", aStable: false, lStable: false, warnings: [] });
  expect([report.tolerance, report.A[4][0]]).toEqual([undefined, "-165/64"]);
});

/** Kutta's family of order 4, as decimals. Nodes that lie close together make its entries large. */
function kutta(u, v, digits) {
  const [one, scale] = [new Fraction(1), 10n ** BigInt(digits)];
  const typed = (x) => {
    const all = String((x.n * scale * 2n + x.d) / (2n * x.d)).padStart(digits + 1, "0");
    return `${x.s < 0 ? "-" : ""}${all.slice(0, -digits)}.${all.slice(-digits)}`;
  };
  const d = u.mul(v).mul(6).sub(u.add(v).mul(4)).add(3);
  const [gap, rest, last] = [v.sub(u), one.sub(u), one.sub(v)];
  const a32 = v.mul(gap).div(u.mul(2).mul(one.sub(u.mul(2))));
  const a42 = rest.mul(u.add(v).sub(1).sub(v.mul(2).sub(1).pow(2))).div(u.mul(2).mul(gap).mul(d));
  const a43 = one.sub(u.mul(2)).mul(rest).mul(last).div(v.mul(gap).mul(d));
  const b2 = v.mul(2).sub(1).div(u.mul(12).mul(gap).mul(rest));
  const b3 = one.sub(u.mul(2)).div(v.mul(12).mul(gap).mul(last));
  const b4 = d.div(rest.mul(last).mul(12));
  const A = [[], [u], [v.sub(a32), a32], [one.sub(a42).sub(a43), a42, a43]];
  return { A: lower(A.map((row) => row.map(typed))), b: [one.sub(b2).sub(b3).sub(b4), b2, b3, b4].map(typed) };
}

test.each([10, 17, 40, 85])(
  "decimals of %i digits have the order that they support, with entries near 200",
  async (digits) => {
    const declared = kutta(new Fraction(3, 11), new Fraction(3, 11).add(1, 991), digits);
    expect(Math.max(...declared.b.map(Math.abs))).toBeGreaterThan(150);
    expect(await tableau(declared)).toMatchObject({ order: 4, aStable: false, warnings: [] });
    // A misprint three places before the last is still found.
    const misprinted = declared.A[2][1].replace(/\d(?=\d{3}$)/, (digit) => (Number(digit) + 5) % 10);
    declared.A[2][1] = misprinted;
    expect((await tableau(declared)).order).toBeLessThan(4);
  },
);

test("a fraction that a program computed is that fraction", async () => {
  const radau = {
    A: [
      [5 / 12, -1 / 12],
      [3 / 4, 1 / 4],
    ],
    b: [3 / 4, 1 / 4],
    c: [1 / 3, 1],
  };
  expect(await tableau(radau)).toMatchObject({
    order: 3,
    stabilityFunction: (await tableau("radau2")).stabilityFunction,
  });
  const [typed, named] = await Promise.all(
    [radau, "radau2"].map((each) =>
      inspect({ name: "a", space: { differences: { order: 2 } }, time: { tableau: each } }, "heat-sine"),
    ),
  );
  expect([typed.order, typed.stepError]).toEqual([named.order, named.stepError]);
});
