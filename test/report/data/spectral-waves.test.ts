import { inspect } from "schemegen";
import { expect, test } from "vitest";

const advection = {
  name: "advection",
  equations: ["u_t + u*u_x = u_xx/100"],
  domain: { x: [0, "2*pi"] },
  time: [0, 1],
  initial: { u: "2 + sin(x)" },
  boundary: "periodic",
};

// About u = 2, the wave exp(ikx) has the rate -k^2/100 - 2ik. Euler's rule multiplies it by 1 + dt times that.
test.each([
  ["a tableau", { tableau: "euler" }],
  ["steps", { form: "u_t = N", steps: ["u = u + dt*N(u, t)"] }],
])("the waves of a Fourier scheme given by %s have their known factor", async (_, time) => {
  const dt = 0.01;
  const { waves } = await inspect({ name: "own", space: { fourier: true }, time }, advection, { cells: 32, dt });
  const rates = waves.theta.map((theta) => (16 * theta) / Math.PI).map((k) => [(-dt * k * k) / 100, 2 * k * dt]);
  const each = (value) => rates.map(([re, turn]) => expect.closeTo(value(re, turn), 6));
  expect(waves.branches).toEqual([
    {
      modulus: each((re, turn) => Math.hypot(1 + re, turn)),
      phase: each((re, turn) => Math.atan2(turn, 1 + re)),
      exact: { modulus: each(Math.exp), phase: each((_re, turn) => turn) },
    },
  ]);
});
