// Problems whose solutions jump, with answers that are found without schemegen.
const { abs, cos, sin, sqrt, PI } = Math;

const law = (flux, initial, rest = {}) => ({
  name: "law",
  equations: `u_t + diff(${flux}, x) = 0`,
  domain: { x: [0, 1] },
  time: [0, 0.4],
  initial: { u: initial },
  boundary: "periodic",
  ...rest,
});

function root(f, low, high) {
  const middle = (low + high) / 2;
  if (high - low < 1e-13) return middle;
  return f(middle) > 0 ? root(f, low, middle) : root(f, middle, high);
}

/** Stoker's dam break from a depth of 2, at t = 0.5. */
export function dam(right) {
  const [g, c] = [9.81, sqrt(2 * 9.81)];
  const behindShock = (h) => (h - right) * sqrt((g * (h + right)) / (2 * h * right));
  const depth = root((h) => behindShock(h) - 2 * (c - sqrt(g * h)), right, 2);
  const u = behindShock(depth);
  const state = (s) => {
    if (s < -c) return [2, 0];
    if (s < u - sqrt(g * depth)) return [(2 * c - s) ** 2 / (9 * g), (2 * (c + s)) / 3];
    return s < (depth * u) / (depth - right) ? [depth, u] : [right, 0];
  };
  return { h: (x) => state(2 * x)[0], q: (x) => state(2 * x)[0] * state(2 * x)[1] };
}

/** Burgers' equation from 1/2 + sin(x). In the frame that moves at 1/2 it is odd about the shock. */
export const steepened = (t) => ({
  u(x) {
    const y = ((x - t / 2 + 3 * PI) % (2 * PI)) - PI;
    const fold = t > 1 ? Math.acos(-1 / t) : PI;
    return 0.5 + Math.sign(y) * sin(root((foot) => foot + t * sin(foot) - abs(y), 0, fold));
  },
});

const PULSE = law("u", "abs(x - 0.3) < 0.1 ? 1 : 0");
const OPEN = { boundary: { all: [] } };

/** Each as a problem, its options, and its fields at the end. */
export const JUMPS = {
  "a dam": ["test/cases/dam.yaml", {}, dam(1)],
  "a nearly dry bed": ["test/cases/dry.yaml", {}, dam(0.1)],
  "a wave that has broken": ["test/cases/burg.yaml", { until: 2 }, steepened(2)],
  "a square pulse": [PULSE, {}, { u: (x) => Number(abs(x - 0.7) < 0.1) }],
  "a queue of traffic": [law("u*(1 - u)", "x < 0.6 ? 0.4 : 1", OPEN), {}, { u: (x) => (x < 0.44 ? 0.4 : 1) }],
  "a green light": [
    law("u*(1 - u)", "x < 0.5 ? 1 : 0", OPEN),
    {},
    { u: (x) => Math.min(Math.max(0.5 - (x - 0.5) / 0.8, 0), 1) },
  ],
  "a jump that flows in": [
    law("u^2/2", 0, { boundary: { left: "u = 1", right: [] } }),
    {},
    { u: (x) => Number(x < 0.2) },
  ],
  "a gate that shuts": [
    law("u", 0, { boundary: { left: "u = (t > 0.1 and t < 0.27 ? 1 : 0)", right: [] } }),
    {},
    { u: (x) => Number(x > 0.13 && x < 0.3) },
  ],
  "a pulse that decays fast": [
    { ...PULSE, equations: "u_t + u_x = -5*u" },
    {},
    { u: (x) => Math.exp(-2) * Number(abs(x - 0.7) < 0.1) },
  ],
  "a sawtooth": [law("u", "x + cos(2*pi*x)"), {}, { u: (x) => ((x + 0.6) % 1) + cos(2 * PI * (x + 0.6)) }],
};

/** The true error of a result of `solve`, at its points and as it measures it. */
export function trueError({ solver, sizes, norm }, answer) {
  const errors = Object.entries(answer).map(([field, right]) => {
    const { x } = solver;
    const gaps = solver.values(field).map((value, j) => abs(value - right(x[j])) / sizes[field]);
    return norm === "mean" ? gaps.reduce((a, b) => a + b) / gaps.length : gaps.reduce((a, b) => Math.max(a, b));
  });
  return Math.max(...errors);
}
