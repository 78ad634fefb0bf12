// Generated declarations, which are mostly nonsense: each gives a solver or a clean error. Awkward names change no result.
import fc from "fast-check";
import { compile, InputError, RunError } from "schemegen";
import { expect, test } from "vitest";
import { declare } from "../../support.ts";

const BURGERS = {
  name: "burgers",
  equations: "u_t = u_xx - u*u_x",
  domain: { x: [0, "2*pi"] },
  time: [0, 0.01],
  initial: { u: "2 + sin(x)" },
  boundary: "periodic",
};
const ONE_STEP = { cells: 8, dt: 0.01 };

/** Formulas in some words, and in some calls with @ for each argument. */
const formulas = (words, calls) =>
  fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...words.split(" ")),
      fc
        .tuple(
          fc.constantFrom(..."(@+@) (@*@) (@/@) (@^@)".split(" "), ...calls.split(" ")),
          tie("formula"),
          tie("formula"),
        )
        .map(([call, a, b]) => call.replace("@", a).replace("@", b)),
    ),
  })).formula;

/** Both outcomes must turn up, or the generator tries too little. */
async function expectClean(pairs, numRuns) {
  const outcomes = new Set();
  const attempt = async ([scheme, problem]) => {
    try {
      const solver = (await compile(scheme, problem)).createSolver(ONE_STEP).advance();
      expect(solver.values().every(Number.isFinite)).toBe(true);
      outcomes.add("solved");
    } catch (error) {
      if (!(error instanceof InputError || error instanceof RunError)) throw error;
      outcomes.add("refused");
    }
  };
  await fc.assert(fc.asyncProperty(pairs, attempt), { numRuns });
  expect(outcomes.size).toBe(2);
}

test("any steps and flows give a solver or a clean error", async () => {
  const formula = formulas(
    "u a s L dt t x Dx i 0 2 N u_x u_t u[n-1] m carrier",
    "exp(@) abs(@) phi1(@) N(@) N_t(@,@) integral(@) largest(@) at(@,@) coefficient(@,@) harmonics(@,@)",
  );
  const assignment = fc.tuple(fc.constantFrom("u", "a", "t"), formula).map((sides) => sides.join(" = "));
  const step = fc.oneof(
    assignment,
    formula.map((argument) => `flow(${argument})`),
    fc.record({ repeat: fc.constantFrom(2, -1, "1/2", "u"), steps: fc.tuple(assignment) }),
    fc.record({ if: formula.map((left) => `${left} > 0`), steps: fc.tuple(assignment) }),
  );
  const schemes = fc
    .tuple(assignment, step)
    .map(([inFlow, last]) => declare({ fourier: true }, { flows: { "flow(s)": [inFlow] }, steps: ["a = N(u)", last] }));
  await expectClean(fc.tuple(schemes, fc.constant(BURGERS)), 60);
});

test("any equation gives a solver or a clean error", async () => {
  const problems = formulas(
    "u u_x u_xx u_t x t i 0 2",
    "abs(@) sqrt(@) sign(@) diff(@,x) diff(@,t) div(@*grad(@))",
  ).map((right) => ({ ...BURGERS, equations: `u_t = ${right}` }));
  await expectClean(fc.tuple(fc.constantFrom("fd2-cn", "fd2-flux", "fourier-etdrk4"), problems), 30);
});

test.each(["fd2-cn", "fourier-etdrk4"])(
  "names that mean something to %s or to JavaScript are just names",
  async (scheme) => {
    const solved = async (u, a, f) => {
      const named = {
        equations: `${u}_t = ${a}*${u}_xx - ${f}*${u}^2`,
        parameters: { [a]: 0.5 },
        definitions: { [f]: `${a} + cos(x)` },
        initial: { [u]: "2 + cos(x)" },
      };
      return (await compile(scheme, { ...BURGERS, ...named })).createSolver(ONE_STEP).advance().evaluate(u, 1);
    };
    const plain = await solved("u", "a", "f");
    for (const names of ["constructor Math eval", "h dt L", "this createSolver in"])
      expect(await solved(...names.split(" "))).toBeCloseTo(plain, 13);
  },
);
