// Data that contradict each other are noticed, and data that agree get no warning.
import { expect, test } from "vitest";
import { disagreements } from "../../../src/analyze/problem/agreement.ts";
import { State } from "../../../src/analyze/problem/state.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { failure } from "../../support.ts";

const heat = (overrides) => ({
  name: "heat",
  equations: "u_t = u_xx",
  domain: { x: [0, "pi"] },
  time: [0, 1],
  initial: { u: "sin(x)" },
  boundary: { all: "u = 0" },
  ...overrides,
});
const square = { domain: { x: [0, "pi"], y: [0, "pi"] }, equations: "u_t = laplacian(u)" };

test.each([
  [{ exact: { u: "exp(-t)*sin(x)" } }, undefined],
  [{ ...square, initial: { u: "sin(x)*sin(2*y)" } }, undefined],
  [{ exact: { u: "exp(-2*t)*sin(x)" } }, /`exact` does not solve "u_t = u_xx"/],
  [{ exact: { u: "3*exp(-t)*sin(x)" } }, /`exact` differs from the initial u by 2\./],
  [
    { exact: { u: "exp(-t)*sin(x)" }, boundary: { left: "u_x = 1", right: "u = 0" } },
    /`exact` comes to miss "u_x = 1"/,
  ],
  [{ initial: { u: "x" } }, /initial data miss "u = 0" at the right end by 3\.14/],
  [{ ...square, initial: { u: "x*sin(2*y)" } }, /miss "u = 0" at the right end by 3\.14/],
  [{ boundary: "periodic", initial: { u: "cos(x)" } }, /initial u is not periodic: it differs by 2 /],
  [{ initial: { u: "sin(x)^2/x" } }, /initial u is not finite at x = 0/],
  [
    {
      equations: ["u_t = u_xx + c", "c_xx = u"],
      initial: { u: "sin(x)", c: 0 },
      boundary: { all: ["u = 0", "c = 0"] },
    },
    /miss "c_xx = u" by 1/,
  ],
])("case %#", async (overrides, warning) => {
  const { program } = await prepare("fd2-cn", heat(overrides));
  expect(disagreements(new State(program))).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

const chain = Array.from({ length: 65 }, (_, k) => `u${k}`);

test.each([
  [{ time: [1, 1] }, /time: \[1, 1\] is not a span of time\..* `time: steady`/],
  [{ domain: { x: [1, 0] } }, /domain\.x: \[1, 0\] is not an interval/],
  [{ equations: "u_t = (u + 1)^1e9" }, /equations\[0\]: .* power 1000000000/],
  [{ equations: "u_t = (u + u_x + u_xx + u^2 + 1)^40" }, /more than 20000 terms/],
  [{ equations: "u_t = diff(u_xxxxxxxxxx, x, 10)" }, /too high a derivative/],
  [
    {
      equations: chain.map((u) => `${u}_t = 0`),
      initial: Object.fromEntries(chain.map((u) => [u, 0])),
      boundary: "periodic",
    },
    /65 fields/,
  ],
])("refusal %#", async (overrides, message) => {
  expect((await failure(prepare("fd2-cn", heat(overrides)))).message).toMatch(message);
});
