// The box scheme, whose midpoints do not see a field that zigzags from knot to knot.
import { run } from "schemegen";
import { expect, test } from "vitest";
import { manufactured, spaceOrder, THOROUGH } from "../../support.ts";

const ring = (equations, exact, more) =>
  manufactured({
    equations,
    exact,
    initial: Object.fromEntries(Object.keys(exact).map((field) => [field, "exact"])),
    domain: { x: [0, "2*pi"] },
    boundary: "periodic",
    ...more,
  });
const u = "sin(x - t)";

test.each(
  [
    [
      "a lumped unknown of second order on a ring",
      ring(
        ["u_t = u_xx + m", "m_tt = integral(u^2) - m"],
        { u, m: "cos(t)" },
        { lumped: ["m"], initial: { u: "exact", m: "exact", m_t: "exact" } },
      ),
    ],
    [
      "a condition on the velocity",
      manufactured({
        equations: ["u_tt = u_xx"],
        exact: { u },
        initial: { u: "exact", u_t: "exact" },
        boundary: { left: "u_x = exact", right: "u_t = exact" },
      }),
    ],
    ["waves on a ring", ring(["u_tt = u_xx"], { u }, { initial: { u: "exact", u_t: "exact" } })],
    ["a field that stays in place", ring(["u_t = u_xx - c", "c_t = -c*u"], { u, c: "cos(x + t)" })],
  ].slice(0, THOROUGH ? undefined : 2),
)("the order is 2 with %s", async (_, problem) => {
  expect(await spaceOrder("keller-box", problem, 16, (cells) => 0.25 / cells)).toBeGreaterThan(1.8);
});

test.runIf(THOROUGH)("a zigzag that no law sees is warned of", async () => {
  const { warnings } = await run("keller-box", ring(["u_t = u_xx - c", "c_t = u_x"], { u, c: "cos(x + t)" }), {
    cells: 15,
    dt: 0.05,
  });
  expect(warnings.join()).toMatch(/c can zigzag/);
});
