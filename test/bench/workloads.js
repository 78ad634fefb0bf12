// The rows of the benchmark. A target bounds one contender's time over another's: `most`, or its inverse `faster`.

export const LINEARIZED_CUBIC = {
  name: "linearized-cubic",
  space: { basis: { bspline: 3 }, collocate: "knots" },
  time: { tableau: "trapezoid" },
  linearize: "taylor",
};

export const LEAPFROG8 = {
  name: "leapfrog8",
  extends: "fd2-leapfrog",
  order: { space: 8, time: 2 },
  space: { differences: { order: 8 } },
};

const wave = (equation, axes, u) => ({
  name: "wave",
  equations: [equation],
  domain: Object.fromEntries(axes.map((axis) => [axis, [0, 1]])),
  time: [0, 1],
  initial: { u, u_t: "0" },
  boundary: { all: ["u = 0"] },
});

const MEMBRANE = wave("u_tt = u_xx + u_yy - u^3", ["x", "y"], "sin(pi*x)*sin(2*pi*y)");
const ROOM = wave("u_tt = laplacian(u)", ["x", "y", "z"], "sin(2*pi*x)*sin(2*pi*y)*sin(2*pi*z)");

const BAND_TARGETS = [
  { of: "typescript", against: "scipy", faster: 2.5 },
  { of: "native", against: "scipy", faster: 4 },
];

const FOURIER_TARGETS = [
  { of: "typescript", against: "scipy", most: 2.5 },
  { of: "native", against: "scipy", most: 1 },
];

export const WORKLOADS = {
  fisher: {
    title: "Fisher, cubic collocation, `taylor`, 2,000 cells",
    scheme: LINEARIZED_CUBIC,
    problem: "fisher-wave",
    cells: 2000,
    dt: 0.001,
    steps: 2000,
    baselines: { c: "fisher.c", scipy: "fisher.py" },
    targets: [
      { of: "typescript", against: "c", most: 1.5 },
      { of: "typescript", against: "scipy", faster: 2.5 },
      { of: "native", against: "c", most: 1 },
    ],
  },
  run: {
    title: "Fisher between insulated ends, the whole of `run`",
    scheme: LINEARIZED_CUBIC,
    problem: {
      name: "insulated",
      equations: ["u_t = u_xx + u*(1 - u)"],
      domain: { x: [0, 100] },
      time: [0, 20],
      initial: { u: "0.3 + 0.2*cos(pi*x/10)" },
      boundary: { all: ["u_x = 0"] },
    },
    cells: 2000,
    dt: 0.001,
    steps: 20000,
    whole: true,
    variants: { bare: {}, solve: {} },
    baselines: { c: "insulated.c" },
    targets: [
      { of: "typescript", against: "c", most: 1.3 },
      { of: "typescript", against: "bare", most: 1.1 },
      { of: "solve", against: "bare", most: 1.1 },
      { of: "native", against: "c", most: 1 },
    ],
  },
  brusselator: {
    title: "Brusselator, the same scheme, 2,000 cells",
    scheme: LINEARIZED_CUBIC,
    problem: "onarcan-brusselator",
    cells: 2000,
    dt: 0.005,
    steps: 500,
    baselines: { scipy: "brusselator.py" },
    targets: BAND_TARGETS,
  },
  burgers: {
    title: "Burgers, `quintic-radau`, 2,000 cells",
    scheme: "quintic-radau",
    problem: "burgers-front",
    cells: 2000,
    dt: 0.01,
    steps: 100,
    baselines: { scipy: "burgers.py" },
    targets: BAND_TARGETS,
  },
  leapfrog: {
    title: "u_tt = u_xx + u_yy - u^3, `fd2-leapfrog`, 500^2",
    scheme: "fd2-leapfrog",
    problem: MEMBRANE,
    cells: 500,
    dt: 0.001,
    steps: 1000,
    threaded: true,
    baselines: { c: "leapfrog.c", scipy: "leapfrog.py" },
    targets: [
      { of: "typescript", against: "c", most: 6 },
      { of: "typescript", against: "scipy", most: 1 },
      { of: "wasm", against: "c", most: 2 },
      { of: "native", against: "c", most: 1.2 },
    ],
  },
  passes: {
    title: "The same on 2,000^2",
    scheme: "fd2-leapfrog",
    problem: MEMBRANE,
    cells: 2000,
    dt: 0.0002,
    steps: 500,
    backends: ["native"],
    threaded: true,
    baselines: { c: "leapfrog.c" },
    targets: [{ of: "native", against: "c", most: 0.6 }],
  },
  walls: {
    title: "u_tt = laplacian(u), leapfrog of order 8, 160^3",
    scheme: LEAPFROG8,
    problem: ROOM,
    cells: 160,
    dt: 0.001,
    steps: 20,
    backends: ["native"],
    threaded: true,
    // The mode is the same between walls, but a periodic axis does not repeat its first knot.
    answer: (values, cells) => {
      const side = Math.round(Math.cbrt(values.length));
      return values.filter(
        (_, i) => i % side < cells && Math.floor(i / side) % side < cells && i < cells * side * side,
      );
    },
    variants: { periodic: { problem: { ...ROOM, boundary: "periodic" } } },
    baselines: { c: "leapfrog8.c" },
    targets: [
      { of: "native", against: "periodic", most: 1.3 },
      { of: "native", against: "c", most: 1 },
      { of: "periodic", against: "c", most: 1 },
    ],
  },
  lod: {
    title: "u_tt = laplacian(u), `lod-compact4-3d`, 64^3",
    scheme: "lod-compact4-3d",
    problem: wave("u_tt = laplacian(u)", ["x", "y", "z"], "sin(pi*x)*sin(2*pi*y)*sin(pi*z)"),
    cells: 64,
    dt: 0.005,
    steps: 200,
    threaded: true,
    baselines: { scipy: "lod.py" },
    targets: [
      { of: "typescript", against: "scipy", faster: 3 },
      { of: "native", against: "scipy", faster: 8 },
    ],
  },
  kuramoto: {
    title: "Kuramoto-Sivashinsky, `fourier-etdrk4`, 512 points",
    scheme: "fourier-etdrk4",
    problem: "kuramoto-sivashinsky",
    cells: 512,
    // The run ends before chaos can magnify round-off.
    dt: 0.02,
    steps: 1000,
    baselines: { scipy: "kuramoto.py" },
    targets: FOURIER_TARGETS,
  },
  schrodinger: {
    title: "Cubic Schrödinger, `fourier-strang`, 256^2",
    scheme: "fourier-strang",
    problem: {
      name: "defocusing-beam",
      equations: ["i*u_t + (u_xx + u_yy)/2 - abs(u)^2*u = 0"],
      domain: { x: [-12, 12], y: [-12, 12] },
      time: [0, 1],
      initial: { u: "1 + exp(-x^2 - y^2/2 + i*x)" },
      boundary: "periodic",
    },
    cells: 256,
    dt: 0.01,
    steps: 30,
    threaded: true,
    baselines: { scipy: "schrodinger.py" },
    targets: FOURIER_TARGETS,
  },
  euler: {
    title: "Sod's tube, `weno5-ssp3`, 2,000 cells",
    scheme: "weno5-ssp3",
    problem: {
      name: "tube",
      equations: ["rho_t + m_x = 0", "m_t + diff(m^2/rho + p, x) = 0", "E_t + diff((E + p)*m/rho, x) = 0"],
      parameters: { gamma: 1.4 },
      definitions: { p: "(gamma - 1)*(E - m^2/(2*rho))" },
      domain: { x: [0, 1] },
      time: [0, 0.2],
      initial: { rho: "x < 1/2 ? 1 : 1/8", m: 0, E: "(x < 1/2 ? 1 : 1/10)/(gamma - 1)" },
      boundary: { all: ["rho_x = 0", "m_x = 0", "E_x = 0"] },
    },
    cells: 2000,
    dt: 1e-4,
    steps: 1000,
    baselines: { c: "euler.c" },
    targets: [{ of: "native", against: "c", most: 1.2 }],
  },
  front: {
    title: "Burgers front to an error of 1e-8",
    // Each side has the cheapest method, grid and step or tolerance that were found to reach the error.
    scheme: { name: "septic-radau", space: { basis: { bspline: 7 }, collocate: "knots" }, time: { tableau: "radau3" } },
    problem: "burgers-front",
    cells: 130,
    dt: 1 / 32,
    steps: 32,
    baselines: { scipy: "front.py" },
    baselineArguments: [54000, 1, 2, "Radau", 2e-8],
    whole: true,
    tolerance: 1e-8,
    exact: (count) => Array.from({ length: count }, (_, j) => (1 - Math.tanh(((3 * j) / (count - 1) - 1.5) / 0.2)) / 2),
    targets: [{ of: "typescript", against: "scipy", faster: 20 }],
  },
};
