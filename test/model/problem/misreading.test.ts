// What a user wrote is either honoured as it was meant, or refused with its cause.
import { compile, inspect, run, solve, sweep } from "schemegen";
import { expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import { declare, distance, failure } from "../../support.ts";

const rod = (kappa, left = "[u = 0]", more = "") =>
  workspace({
    "rod.yaml": `name: rod
parameters:
  kappa: ${kappa}${more}
equations: u_t = kappa*u_xx
domain: {x: [0, 1]}
time: [0, 1]
initial: {u: x}
boundary:
  left: ${left}
  right: [u = 1]
`,
  }).path("rod.yaml");

test.each(["2.5 e-1", "2.5e -1", "2.5e - 1", "2.5 E+1", "1e- 3", "2.5e − 1", "3*2.5 e-1"])(
  "%s is not read as a product",
  async (text) => {
    expect((await failure(compile("fd2-cn", rod(text)))).message).toMatch(
      /rod.yaml:3:\d+.*may be one number.*no space/s,
    );
  },
);

test("an x is no sign for a product, and products that are meant stay so", async () => {
  expect((await failure(compile("fd2-cn", rod("2.5 x 10^-1")))).message).toMatch(/no sign for a product/);
  for (const meant of [rod("2*e - 1"), rod("2 e^(-1)"), rod("2.5e-1"), rod("2 E - 1", undefined, "\n  E: 3")])
    await expect(compile("fd2-cn", meant)).resolves.toBeDefined();
});

test.each(["–", "—", "−", "•"])("a list that is typed with %s is refused at that line", async (dash) => {
  const { message } = await failure(compile("fd2-cn", rod(1, `\n    ${dash} u_x = 1`)));
  expect(message).toMatch(/rod.yaml:10:5: .*does not make a list/);
});

test("a dash within a formula is a minus sign", async () => {
  await expect(compile("fd2-cn", rod("2\n    – 1", '["– u_x = 1"]'))).resolves.toBeDefined();
});

test.each([
  ["run", "fd2-cn", "heat-sine", { cells: 8, dt: 0.1, untill: 1 }, /Did you mean "until"/],
  ["compile", "fd2-cn", "heat-sine", { parameters: { kappa: 2 } }, /Choose from: .*set/],
  ["inspect", "fd2-cn", "heat-sine", { cell: 8 }, /Did you mean "cells"/],
  ["solve", "heat-sine", { tolerance: 1e-3 }, /no option "tolerance"/],
  ["sweep", "fd2-cn", "heat-sine", { cells: [8], dts: [0.1] }, /no option "dts"/],
])("%s refuses an option that it does not have", async (name, ...rest) => {
  const pattern = rest.pop();
  expect((await failure({ compile, inspect, run, solve, sweep }[name](...rest))).message).toMatch(pattern);
});

test("a solver refuses values to start from where its problem has none to take", async () => {
  const { createSolver } = await compile("fd2-cn", "heat-sine");
  expect(() => createSolver({ cells: 8, dt: 0.1, given: { u: [] } })).toThrow(/starts from its own formulas/);
});

const FLUX = { differences: { order: 2, conservative: true } };

test("in the flux form, a term has the class that it was written in", async () => {
  // With only the fourth derivative implicit, a wave's factor is (1 + dt s)/(1 + dt s^2/10), where -s is the symbol of u_xx.
  const linear = { name: "linear", equations: "u_t = diff(-u - 0.1*u_xx, x, 2)", domain: { x: [0, "2*pi"] } };
  const problem = { ...linear, time: [0, 0.1], initial: { u: "cos(3*x)" }, boundary: "periodic" };
  const { solver } = await run("test/cases/eyre.yaml", problem, { cells: 16, dt: 0.1 });
  const s = (Math.sin((3 * Math.PI) / 16) / (Math.PI / 16)) ** 2;
  expect(solver.values()[0]).toBeCloseTo((1 + 0.1 * s) / (1 + 0.01 * s * s), 12);

  // An explicit fourth derivative would need steps below 1e-4.
  const { invariants, warnings } = await run("test/cases/eyre.yaml", "test/cases/ch.yaml", { cells: 64, dt: 0.01 });
  expect([invariants.energy.final < invariants.energy.initial, warnings]).toEqual([true, []]);
  expect(invariants.mass.final).toBeCloseTo(invariants.mass.initial, 12);
});

test.each([{ u_x: { theta: 0 } }, { u_xx: { theta: 1 / 2 }, u: { theta: 0 } }, { differential: { theta: 0 } }])(
  "the classes %j take the same terms inside a flux as outside one",
  async (terms) => {
    const result = async (rate) => {
      const problem = { name: "p", equations: `u_t = ${rate} - u`, domain: { x: [0, "2*pi"] }, time: [0, 0.1] };
      const scheme = declare(FLUX, { tableau: { theta: 1 }, terms });
      const { createSolver } = await compile(scheme, {
        ...problem,
        initial: { u: "exp(sin(x))" },
        boundary: "periodic",
      });
      return createSolver({ cells: 16, dt: 0.02 }).advance().values();
    };
    expect(distance(await result("diff(u_x - 2*u, x)"), await result("u_xx - 2*u_x"))).toBeLessThan(1e-13);
  },
);
