// Fits, against the formulas of linear regression and against measurements made from a series.
import { fit as fitted } from "schemegen";
import { expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import { THOROUGH } from "../../support.ts";
import { slab } from "../slab.ts";

/** Its mean is the straight line a + b*c*t. */
const LINE = {
  name: "line",
  equations: "u_t = u_xx + b*c",
  parameters: { a: 0, b: 1, c: 1, idle: 1 },
  domain: { x: [0, 1] },
  time: [0, 8],
  initial: { u: "a" },
  boundary: "periodic",
  probes: { mean: "integral(u)" },
};
const GRID = { scheme: "fd2-cn", cells: 4, dt: 1 };
const DATA = { t: [1, 2, 3, 5, 5, 8, 7], mean: [2.9, 1.2, -1.3, -4.8, -5.3, -10.7, -9.2] };
const sum = (items) => items.reduce((a, b) => a + b);

test("a straight line has the values and the standard errors of linear regression", async () => {
  const { t, mean: y } = DATA;
  const [tMean, yMean] = [t, y].map((items) => sum(items) / 7);
  const spread = sum(t.map((each) => (each - tMean) ** 2));
  const b = sum(t.map((each, k) => (each - tMean) * y[k])) / spread;
  const a = yMean - b * tMean;
  const variance = sum(t.map((each, k) => (y[k] - a - b * each) ** 2)) / 5;
  const errors = [Math.sqrt(variance * (1 / 7 + tMean ** 2 / spread)), Math.sqrt(variance / spread)];

  const { parameters, correlation, converged, warnings } = await fitted(LINE, DATA, { free: "a,b", ...GRID });
  expect([converged, warnings]).toEqual([true, []]);
  for (const [k, { value, standardError }] of Object.values(parameters).entries()) {
    expect(Math.abs(value - [a, b][k])).toBeLessThan(0.02 * errors[k]);
    expect(standardError / errors[k]).toBeCloseTo(1, 3);
  }
  expect(correlation[0][1]).toBeCloseTo(-tMean / Math.sqrt(spread / 7 + tMean ** 2), 6);
});

test("parameters that the measurements cannot tell have no standard error", async () => {
  const { parameters, warnings } = await fitted(LINE, DATA, { free: ["a", "b", "c", "idle"], set: { b: -1 }, ...GRID });
  expect(Object.values(parameters).map(({ standardError }) => standardError === null)).toEqual([
    false,
    true,
    true,
    true,
  ]);
  expect(warnings.join()).toMatch(/do not determine b and c and idle/);
});

test("a model that misses something is told by its residuals", async () => {
  const t = Array.from({ length: 40 }, (_, k) => (k + 1) / 5);
  const { warnings } = await fitted(LINE, { t, mean: t.map((each) => each ** 2) }, { free: "a,b", ...GRID, dt: 0.2 });
  expect(warnings.join()).toMatch(/residuals of mean follow a pattern/);
});

test.each([
  [DATA, { free: "bb" }, /no parameter "bb"/],
  [{ t: [1, 9, 2], mean: [1, 2, 3] }, { free: "b" }, /row 2 is at t = 9/],
  [{ t: [1, 2], mean: [1, 2] }, { free: "a,b" }, /2 measurements cannot give 2 parameters/],
  [{ t: [1, 2], men: [1, 2] }, { free: "b" }, /no probe "men"/],
])("%j with %j is refused", async (data, options, message) => {
  await expect(fitted(LINE, data, { ...GRID, ...options })).rejects.toThrow(message);
});

/** T = load cosh(m (1 - x))/(m sinh m) */
const FIN = {
  name: "fin",
  equations: "T_xx = m^2*T",
  parameters: { m: 1, load: 1, depth: 0 },
  domain: { x: [0, 1] },
  time: "steady",
  initial: { T: 0 },
  boundary: { left: "-T_x = load", right: "T_x = 0" },
  probes: { inside: "at(T, depth)", tip: "at(T, 1)", heat: "integral(T)" },
};
const fin = (x) => (3 * Math.cosh(2 * (1 - x))) / (2 * Math.sinh(2));
const DEPTHS = [0.9, 0.1, 0.4, 0.6];

test.each([
  ["a profile", { depth: DEPTHS, inside: DEPTHS.map(fin) }, "depth"],
  ["one reading of each probe", { inside: [fin(0)], tip: [fin(1)], heat: [3 / 4] }, "reading"],
  ["a file of profiles", `inside,depth\n${DEPTHS.map((x) => [fin(x), x]).join("\n")}`, "depth"],
  ["a file of one row", `tip;heat;inside\n${[fin(1), 3 / 4, fin(0)].join(";")}`, "reading"],
])("a steady problem is fitted to %s", async (_, given, against) => {
  const data = typeof given === "string" ? workspace({ "m.csv": given }).path("m.csv") : given;
  const report = await fitted(FIN, data, { free: "m,load", scheme: "fd4-esdirk4", cells: 64 });
  const { m, load } = report.parameters;
  expect([m.value, load.value, report.against]).toEqual([expect.closeTo(2, 3), expect.closeTo(3, 3), against]);
});

test("repeated readings of a steady state give their mean, with its standard error", async () => {
  const file = workspace({ "m.csv": "heat\n2.1\n1.8\n2.4\n" }).path("m.csv");
  const { load } = (await fitted(FIN, file, { free: "load", scheme: "fd4-esdirk4", cells: 64 })).parameters;
  expect([load.value, load.standardError]).toEqual([expect.closeTo(2.1, 2), expect.closeTo(0.3 / Math.sqrt(3), 3)]);
});

test.runIf(THOROUGH)("the command finds a slab's parameters from two probes with unlike errors", () => {
  const truth = { a: 0.3, biot: 6 };
  const noise = (k) => Math.sqrt(12) * (((k * k * Math.SQRT2) % 1) - 0.5);
  const rows = Array.from({ length: 30 }, (_, k) => {
    const { centre, flux } = slab((k + 1) / 10, truth);
    return [(k + 1) / 10, centre + 1e-2 * noise(k), k === 3 ? "" : flux + 1e-4 * noise(k + 50)]
      .join(";")
      .replaceAll(".", ",");
  });
  const { schemegen, read } = workspace({ "m.csv": ["Quench 3", "Time;Centre;Flux (W/m2)", ...rows].join("\r\n") });
  const { status, stdout } = schemegen("fit quenched-slab m.csv --free a,biot --plot fit.svg --json");
  const { parameters, probes } = JSON.parse(stdout);
  expect(status).toBe(0);
  for (const [name, { value, standardError }] of Object.entries(parameters)) {
    expect(Math.abs(value - truth[name])).toBeLessThan(3 * standardError);
    expect(standardError / value).toBeLessThan(2e-3);
  }
  expect([probes.flux.t.length, probes.flux.rms / 1e-4]).toEqual([29, expect.closeTo(1, 0)]);
  expect(read("fit.svg")).toMatch(/measured less fitted/);
});
