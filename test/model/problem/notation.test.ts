// Equations as books print them, and entries of the shape that one might guess.
import fc from "fast-check";
import { InputError } from "schemegen";
import { expect, test } from "vitest";
import { readProblem } from "../../../src/model/problem/problem.ts";
import { areEqual } from "../../../src/symbolic/simplify.ts";

const plane = (overrides) =>
  readProblem({
    name: "plane",
    equations: "u_t = 0",
    parameters: { k: 1, d: 2 },
    domain: { x: [0, 1], y: [0, 1] },
    time: [0, 1],
    initial: { u: 0 },
    boundary: "periodic",
    ...overrides,
  });
const residual = (equations, overrides) => plane({ equations, ...overrides }).equations[0].residual;
const disk = { coordinates: "polar", domain: { r: [0, 1], theta: [0, "2*pi"] }, boundary: { outer: "u = 0" } };

test.each([
  ["∂u/∂t = k∂²u/∂x² + ∂³u/∂x²∂y", "u_t = k*u_xx + u_xxy"],
  ["du/dt = d d^2u/dx^2 - 2du/dy", "u_t = d*u_xx - 2*u_y"],
  ["u_t = ∂/∂x(u ∂u/∂x) + d/dy sin(u)", "u_t = u_x^2 + u*u_xx + cos(u)*u_y"],
  ["u_t = ∂(u²)/∂x + (∂u/∂y)²", "u_t = 2*u*u_x + u_y^2"],
  ["∂_t u = ∂_x ∂_y u + ∂_{xx}(x u)", "u_t = u_xy + 2*u_x + x*u_xx"],
  ["u_t + 2(u²)_x = ((1 + u)(u)_x)_x + sin(u)_y", "u_t + 4*u*u_x = u_x^2 + (1 + u)*u_xx + cos(u)*u_y"],
  ["u_t = k∇²u - ∇²∇²u", "u_t = k*(u_xx + u_yy) - u_xxxx - 2*u_xxyy - u_yyyy"],
  ["u_t = ∇·(u∇u) + |∇u|²", "u_t = u*(u_xx + u_yy) + 2*u_x^2 + 2*u_y^2"],
  ["u_t = dot(grad(x*y), grad(u))", "u_t = y*u_x + x*u_y"],
  ["u_t = -div(J)", "u_t = u_xx + u_yy + u_x", { definitions: { J: "-grad(u) - u*grad(x)" } }],
  ["u_t = div(grad(u))", "u_t = u_rr + u_r/r + u_thetatheta/r^2", disk],
  ["u_t = du/dx", "u_t = 3*du/(3*dx)", { parameters: { du: 1, dx: 2 } }],
])("%s reads as %s", (typed, plain, overrides) => {
  expect(areEqual(residual(typed, overrides), residual(plain, overrides))).toBe(true);
});

test("u_n points out of each side", () => {
  const sides = (boundary) =>
    plane({ boundary }).boundary.flatMap(({ left, right }) => [...left, ...right].map((each) => each.residual));
  const written = { left: "-u_x + u = 0", right: "u_x + u = 0", bottom: "-u_y + u = 0", top: "u_y + u = 0" };
  expect(sides({ all: "u_n + u = 0" })).toEqual(sides(written));
});

test("a field needs no initial value and no subscript to be found", () => {
  const equations = ["u_t = 1e-3*laplacian(u) - div(u*grad(c))", "laplacian(c) + u*pi = c"];
  expect(plane({ equations }).fields).toEqual(["u", "c"]);
  expect(() => plane({ equations: [equations[0].replace("1e-3", "kk"), "c_xx = u"] })).toThrow(/unknown name "kk"/);
});

test.each([
  [{ equations: "u_t = u²_x" }, /unknown name "_x"/],
  [{ equations: "u_t = ∇²u^3" }, /parentheses round what it acts on/],
  [{ equations: "u_t = ∂²u/∂x" }, /Write derivatives as/],
  [{ equations: "u_t = Δu" }, /Write laplacian\(u\)/],
  [{ equations: "u_t = grad(u)" }, /a vector where a number is needed/],
  [{ equations: "u_t = ∇u·∇u" }, /dot\(/],
  [{ equations: "u_t = div(u)" }, /this needs a vector/],
  [{ equations: "u_t = div(sin(grad(u)))" }, /this needs a vector/],
  [{ equations: "u_t = phiRe(1, u, 0)" }, /unknown function/],
  [{ initial: { u: "random()" } }, /Write random\(seed\)/],
  [{ initial: { u: "randn()" } }, /needs a seed/],
  [{ initial: { "u(x,0)": 0 } }, /Write u alone/],
  [{ initial: "sin(x)" }, /as in `initial: {u: sin\(x\)}`/],
  [{ time: 2 }, /as in `time: \[0, 1\]`/],
  [{ domain: { S: [0, 1] } }, /Call the axes x, y and z/],
  [{ boundary: ["u = 0"] }, /`{all: u = 0}`/],
  [{ boundary: { all: { u: 0 } } }, /as in `left: u = 0`/],
  [{ boundary: { lefft: "u = 0" } }, /Did you mean "left"/],
])("%j is refused with a way out", (overrides, message) => {
  expect(() => plane(overrides)).toThrow(message);
});

test("any mix of these notations gives an equation or an input error", () => {
  const pieces = "∂ d u x t k / /∂x /dy ² ^2 ^(99) ( ) (u) )_x _y ∇ ∇· ∇² | + * div( grad( dot( , diff( sign(u)";
  fc.assert(
    fc.property(fc.array(fc.constantFrom(" ", ...pieces.split(" ")), { maxLength: 7 }), (parts) => {
      try {
        expect(plane({ equations: `u_tt = ${parts.join("")}` }).equations).toHaveLength(1);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 500 },
  );
});
