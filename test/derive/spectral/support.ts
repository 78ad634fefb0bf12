// Problems for global bases. None is in a catalogue paper, and each has an exact solution.
import { compile } from "schemegen";
import { manufactured, periodic, WITH_VELOCITY } from "../../support.ts";

export const solved = async (scheme, problem, options, until = undefined) =>
  (await compile(scheme, problem)).createSolver(options).advance(until);

/** The largest modulus of the difference of two solutions. */
export function gap(a, b, field = "u") {
  const [re, im] = (a.about.complex ? [`re(${field})`, `im(${field})`] : [field]).map((name) => {
    const other = b.values(name);
    return a.values(name).map((value, j) => value - other[j]);
  });
  return re.reduce((most, value, j) => Math.max(most, Math.hypot(value, im?.[j] ?? 0)), 0);
}

/** No finite number of modes holds this solution. */
export const smooth = periodic({ exact: { u: "1/(2 + sin(x - t))" } });

/** Two real waves, coupled in their stiff and in their cubic terms. */
export const waves = periodic({
  equations: ["u_tt = u_xx - 2*u + v/2 - u^2*v", "v_tt = 2*v_xx - 2*v - (1 + cos(x)/2)*v^3"],
  initial: { u: "exact", u_t: "exact", v: "exact", v_t: "exact" },
  exact: { u: "sin(x - t)", v: "cos(x + 2*t)/2" },
});

/** A plane wave of a quintic equation, whose frequency depends on its height. */
export const quintic = {
  name: "quintic",
  equations: ["u_tt = u_xx - m^2*u - abs(u)^4*u"],
  parameters: { m: 3 },
  domain: { x: [0, "2*pi"] },
  time: [0, 1],
  initial: { u: "exact", u_t: "exact" },
  boundary: "periodic",
  exact: { u: "exp(i*(2*x - sqrt(m^2 + 5)*t))" },
};

/** A damped wave on a ring. */
export const ring = manufactured({
  equations: ["u_tt + u_t/2 = laplacian(u) - sin(u)"],
  coordinates: "polar",
  domain: { r: [0.5, 1.5], theta: [0, "2*pi"] },
  boundary: { inner: ["u = exact"], outer: ["u_r + u = exact"] },
  exact: { u: "sin(2*r - t)*cos(theta + t) + r^2/4" },
  ...WITH_VELOCITY,
});

export const disk = {
  ...ring,
  domain: { r: [0, 1], theta: [0, "2*pi"] },
  boundary: { outer: ["u = exact"] },
  exact: { u: "cos(t)*exp(-r^2) + x*sin(t + r^2) + x*y" },
};

/** A wave that turns with no change of shape, in a trap that does not. */
export const turning = periodic({
  equations: ["i*u_t = -laplacian(u)/2 + (x^2 + 2*y^2)/4*u + abs(u)^2*u + i*(x*u_y - y*u_x)/2"],
  rotatingFrame: "-1/2",
  domain: { x: [-7, 7], y: [-7, 7] },
  exact: { u: "(x + i*y/2)*exp(-(x^2 + y^2)/2 - i*t)" },
});
