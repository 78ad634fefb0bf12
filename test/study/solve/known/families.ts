// Families of problems on the unit interval, square or cube, up to t = 1. Each draws its numbers, and gives the answer
// at the end. No problem has `exact` or `manufactured`. `peak` is a magnitude that u is known to reach on the way.
// `cells` marks a problem that fourth-order differences resolve on that grid, so that only the steps make an error.
import { erf } from "mathjs";
import { diffused, inverse, series, transferred } from "./answers.ts";

const { PI, cos, exp, sin, sqrt, tanh } = Math;
const INSULATED = { all: "u_n = 0" };
const HELD = { left: "u = 0", right: "u = 1" };
const SQUARE = { x: [0, 1], y: [0, 1] };

const pulses = {
  "a pulse in a source"({ pulse, scale, pick }) {
    const [p, kappa, start] = [pulse(1e-6, 0.02), scale(0.003, 0.1), pick([0, 1])];
    const mode = p.against((t) => exp(-kappa * PI ** 2 * (1 - t))) / p.area;
    return {
      equations: `u_t = ${kappa}*u_xx + ${p.text("t")}*(1 + cos(pi*x))/${p.area}`,
      initial: { u: start },
      boundary: INSULATED,
      answer: (x) => start + 1 + mode * cos(PI * x),
      cells: 128,
    };
  },
  "a pulse in a coefficient"({ pulse, scale, pick }) {
    const [p, kappa, dose] = [pulse(1e-6, 0.02), scale(0.003, 0.05), scale(0.05, 1)];
    const rate = `${dose / p.area}*${p.text("t")}`;
    return {
      equations: pick([`u_t = ${kappa}*u_xx - ${rate}*u`, `u_t = (${kappa} + ${rate}/pi^2)*u_xx`]),
      initial: { u: "sin(pi*x)" },
      boundary: { all: "u = 0" },
      answer: (x) => exp(-kappa * PI ** 2 - dose) * sin(PI * x),
      peak: 1,
      cells: 128,
    };
  },
  "a gust that carries a wave"({ pulse, scale }) {
    const [p, speed, shift] = [pulse(1e-5, 0.02), scale(0.01, 0.3), scale(0.05, 0.5)];
    return {
      equations: `u_t + (${speed} + ${shift / p.area}*${p.text("t")})*u_x = 0`,
      initial: { u: "sin(2*pi*x)" },
      boundary: "periodic",
      answer: (x) => sin(2 * PI * (x - speed - shift)),
      cells: 256,
    };
  },
  "a pulse in a condition"({ pulse, scale, pick }) {
    const [p, kappa, held] = [pulse(1e-4, 0.02), scale(0.05, 0.5), pick([true, false])];
    const left = (k) => kappa * p.against((t) => exp(-kappa * k * k * (1 - t)));
    return {
      equations: `u_t = ${kappa}*u_xx`,
      initial: { u: 0 },
      boundary: held
        ? { left: `u = ${p.text("t")}`, right: "u = 0" }
        : { left: `u_x = -${p.text("t")}`, right: "u_x = 0" },
      answer: held ? series(60, (k) => 2 * k * left(k), sin) : series(60, (k) => (k ? 2 : 1) * left(k)),
      // The pulse of flux stays above a half for 0.4 of its width before its centre.
      peak: held ? 1 : sqrt((0.4 * kappa * p.width) / PI),
    };
  },
  "a train of pulses"({ scale, between }) {
    const [count, duty, kappa] = [Math.round(between(3, 30)), scale(1e-3, 0.3), scale(0.01, 0.1)];
    return {
      equations: `u_t = ${kappa}*u_xx + (mod(${count}*t, 1) > ${1 - duty} ? ${1 / duty} : 0)`,
      initial: { u: "cos(pi*x)" },
      boundary: INSULATED,
      answer: (x) => 1 + exp(-kappa * PI ** 2) * cos(PI * x),
      cells: 128,
    };
  },
  "a blow to a string"({ pulse, scale }) {
    const [p, omega] = [pulse(1e-5, 0.02), scale(2, 10)];
    const swing = p.against((t) => sin(omega * (1 - t))) / p.area;
    return {
      equations: `u_tt = ${omega ** 2}/pi^2*u_xx + ${omega / p.area}*${p.text("t")}*sin(pi*x)`,
      initial: { u: 0, u_t: 0 },
      boundary: { all: "u = 0" },
      answer: (x) => swing * sin(PI * x),
      peak: 0.99 * sin(Math.min(omega * (1 - p.centre), PI / 2)),
      cells: 128,
    };
  },
};

const bumps = {
  "a narrow bump at the start"({ pulse, scale, pick }) {
    const [p, kappa, base] = [pulse(3e-4, 0.02), scale(1e-4, 0.01), pick([0, 1])];
    const spread = diffused(p, kappa);
    return {
      equations: `u_t = ${kappa}*u_xx`,
      initial: { u: `${base}*cos(pi*x) + ${p.text("x")}` },
      boundary: INSULATED,
      answer: (x) => base * exp(-kappa * PI ** 2) * cos(PI * x) + spread(x),
      peak: 1,
    };
  },
  "a narrow source"({ pulse, scale }) {
    const [p, kappa] = [pulse(1e-3, 0.02), scale(0.01, 1)];
    const gain = (k) => (k ? (2 * (1 - exp(-kappa * k * k))) / (kappa * k * k) : 1);
    return {
      equations: `u_t = ${kappa}*u_xx + ${p.text("x")}/${p.area}`,
      initial: { u: 0 },
      boundary: INSULATED,
      answer: series(12_000, (k) => (gain(k) * p.cosine(k)) / p.area),
    };
  },
  "a spark, narrow and brief"({ pulse, scale }) {
    const [p, flash, kappa] = [pulse(2e-3, 0.02, ["bell", "sech"]), pulse(1e-4, 0.02), scale(0.01, 0.1)];
    const gain = (k) => (k ? 2 : 1) * flash.against((t) => exp(-kappa * k * k * (1 - t)));
    return {
      equations: `u_t = ${kappa}*u_xx + ${p.text("x")}*${flash.text("t")}/${p.area * flash.area}`,
      initial: { u: 1 },
      boundary: INSULATED,
      answer: series(80, (k) => (k ? 0 : 1) + (gain(k) * p.cosine(k)) / p.area / flash.area),
    };
  },
  "a plucked string"({ pulse, between }) {
    const [p, speed] = [pulse(3e-3, 0.02, ["bell", "sech"]), between(0.02, 0.1)];
    return {
      equations: `u_tt = ${speed ** 2}*u_xx`,
      initial: { u: p.text("x"), u_t: 0 },
      boundary: { all: "u = 0" },
      answer: (x) => (p.at(x - speed) + p.at(x + speed) - p.at(speed - x) - p.at(2 - speed - x)) / 2,
      peak: 1,
    };
  },
};

/** A wall that starts cold, and is warmed on its left through a film. */
function wall(ends, { scale }) {
  const layers = ends.slice(1).map((to, j) => ({ from: ends[j], to, k: scale(0.02, 5), capacity: scale(0.5, 5) }));
  const piecewise = (key) =>
    layers.reduceRight((rest, each) => (rest ? `(x < ${each.to} ? ${each[key]} : ${rest})` : each[key]), "");
  const film = scale(1, 30);
  const transform = (x) => (s) => {
    const { u, flux } = transferred(layers, s, 0);
    return transferred(layers, s, x).u.div(u.sub(flux.div(film)).mul(s));
  };
  return {
    equations: `${piecewise("capacity")}*u_t = diff(${piecewise("k")}*u_x, x)`,
    initial: { u: 0 },
    boundary: { left: `${layers[0].k}*u_x = ${film}*(u - 1)`, right: "u = 0" },
    answer: (x) => inverse(transform(x), 1),
  };
}

const layers = {
  "a wall of two or three layers": (draw) =>
    wall([0, draw.between(0.1, 0.45), ...draw.pick([[], [draw.between(0.55, 0.9)]]), 1], draw),
  "a wall with a thin layer"(draw) {
    const at = draw.between(0.2, 0.8);
    return wall([0, at, at + draw.scale(1e-6, 0.01), 1], draw);
  },
  "a thin resistance"({ pulse, scale }) {
    const [p, share] = [pulse(1e-3, 0.02), scale(0.1, 3)];
    return {
      equations: `u_t = diff(20*u_x/(1 + ${share / p.area}*${p.text("x")}), x)`,
      initial: { u: "x" },
      boundary: HELD,
      answer: (x) => (x + (share * p.against(() => 1, x)) / p.area) / (1 + share),
    };
  },
  "a boundary layer"({ scale }) {
    const eps = scale(3e-4, 0.03);
    return {
      equations: `u_t + 10*u_x = ${10 * eps}*u_xx`,
      initial: { u: "x" },
      boundary: HELD,
      answer: (x) => (exp((x - 1) / eps) - exp(-1 / eps)) / (1 - exp(-1 / eps)),
    };
  },
};

/** Mostly counts that the grids of a refinement alias. */
const wavesOf = ({ pick, between }) => pick([32, 64, 128, 96, 65, Math.round(between(20, 150))]);

const ripples = {
  "a ripple that is carried"(draw) {
    const [m, height, speed] = [wavesOf(draw), draw.scale(1e-3, 0.3), draw.scale(0.01, 0.2)];
    return {
      equations: `u_t + ${speed}*u_x = 0`,
      initial: { u: `1 + cos(2*pi*x) + ${height}*cos(${2 * m}*pi*x)` },
      boundary: "periodic",
      answer: (x) => 1 + cos(2 * PI * (x - speed)) + height * cos(2 * m * PI * (x - speed)),
    };
  },
  "a ripple in a source"(draw) {
    const [m, height, kappa] = [wavesOf(draw), draw.scale(0.01, 1), draw.scale(1e-6, 1e-3)];
    const mode = (k, x) => ((1 - exp(-kappa * k * k)) / (kappa * k * k)) * sin(k * x);
    return {
      equations: `u_t = ${kappa}*u_xx + sin(pi*x) + ${height}*sin(${2 * m}*pi*x)`,
      initial: { u: 0 },
      boundary: { all: "u = 0" },
      answer: (x) => mode(PI, x) + height * mode(2 * m * PI, x),
    };
  },
  "a ripple in a conductivity"(draw) {
    const [m, height] = [wavesOf(draw), draw.between(0.1, 0.8)];
    return {
      equations: `u_t = diff(5*u_x/(1 + ${height}*cos(${2 * m}*pi*x)), x)`,
      initial: { u: "x^2" },
      boundary: HELD,
      answer: (x) => x + (height * sin(2 * m * PI * x)) / (2 * m * PI),
    };
  },
  "a ripple in time"(draw) {
    const [omega, kappa] = [2 * PI * wavesOf(draw), draw.scale(0.01, 0.3)];
    const decay = kappa * PI ** 2;
    const forced = (omega * decay * (1 - exp(-decay))) / (decay ** 2 + omega ** 2);
    return {
      equations: `u_t = ${kappa}*u_xx + ${omega}*cos(${omega}*t)*sin(pi*x)`,
      initial: { u: "sin(pi*x)" },
      boundary: { all: "u = 0" },
      answer: (x) => (exp(-decay) + forced) * sin(PI * x),
      peak: 1.9,
      cells: 128,
    };
  },
};

const fronts = {
  "a viscous shock"({ scale, between }) {
    const [nu, at, speed] = [scale(5e-4, 0.02), between(0.2, 0.4), between(0.1, 0.4)];
    const wave = (t) => `${speed}*(1 - tanh(${speed / (2 * nu)}*(x - ${at} - ${speed}*${t})))`;
    return {
      equations: `u_t + u*u_x = ${nu}*u_xx`,
      initial: { u: wave(0) },
      boundary: { all: `u = ${wave("t")}` },
      answer: (x) => speed * (1 - tanh((speed / (2 * nu)) * (x - at - speed))),
    };
  },
  "a reaction front"({ scale, between }) {
    const [width, at, speed, a] = [scale(2e-3, 0.03), between(0.2, 0.4), between(0.1, 0.4), between(0.1, 0.4)];
    const rate = speed / (width * (1 - 2 * a));
    const wave = (t) => `(1 - tanh((x - ${at} - ${speed}*${t})/${2 * width}))/2`;
    return {
      equations: `u_t = ${rate * width ** 2}*u_xx + ${2 * rate}*u*(1 - u)*(u - ${a})`,
      initial: { u: wave(0) },
      boundary: { all: `u = ${wave("t")}` },
      answer: (x) => 1 / (1 + exp((x - at - speed) / width)),
    };
  },
  "a step that drifts and spreads"({ scale, between }) {
    const [kappa, at, speed] = [scale(1e-4, 1.5e-3), between(0.3, 0.45), between(0, 0.2)];
    return {
      equations: `u_t + ${speed}*u_x = ${kappa}*u_xx`,
      initial: { u: `x < ${at} ? 0 : 1` },
      boundary: HELD,
      answer: (x) => (1 + erf((x - at - speed) / sqrt(4 * kappa))) / 2,
    };
  },
};

const stiff = {
  "a stiff relaxation"({ scale }) {
    const [rate, omega, kappa] = [scale(1e3, 1e9), scale(1, 30), scale(0.01, 1)];
    const decay = rate + kappa * PI ** 2;
    return {
      equations: `u_t = ${kappa}*u_xx - ${rate}*(u - cos(${omega}*t)*cos(pi*x))`,
      initial: { u: 0 },
      boundary: INSULATED,
      answer: (x) => (rate * (decay * cos(omega) + omega * sin(omega)) * cos(PI * x)) / (decay ** 2 + omega ** 2),
      peak: 0.98,
      cells: 128,
    };
  },
  "a fast exchange"({ scale }) {
    const [rate, kappa] = [scale(1e2, 1e8), scale(0.01, 0.3)];
    const decay = kappa * PI ** 2;
    const root = Math.hypot(rate, decay / 2);
    const slow = -(rate * decay) / (rate + decay / 2 + root);
    return {
      equations: [`u_t = ${kappa}*u_xx - ${rate}*(u - v)`, `v_t = ${rate}*(u - v) + ${kappa}*v_xx/1e12`],
      initial: { u: "cos(pi*x)", v: 0 },
      boundary: { all: ["u_n = 0", "v_n = 0"] },
      answer: (x) => ((root - decay / 2) / (2 * root)) * exp(slow) * cos(PI * x),
      peak: 1,
    };
  },
  "an ignition from a faint seed"({ scale, between, pick }) {
    const [seed, when, base] = [scale(1e-8, 1e-2), between(0.8, 1.1), pick([0, 1, 1])];
    const rate = -Math.log(seed) / when;
    return {
      equations: `u_t = u_xx/10 + ${rate}*(u - ${base})*(${base + 1} - u)`,
      initial: { u: `${base} + ${seed}` },
      boundary: INSULATED,
      answer: () => base + 1 / (1 + (1 / seed - 1) * exp(-rate)),
    };
  },
};

/** The tolerances are looser here, so that a grid of modest size meets them. */
const planes = {
  "a hot spot on a plate"({ pulse, scale }) {
    const [px, py, kappa] = [pulse(0.01, 0.03, ["bell"]), pulse(0.01, 0.03, ["bell"]), scale(1e-4, 3e-3)];
    const [alongX, alongY] = [diffused(px, kappa), diffused(py, kappa)];
    return {
      equations: `u_t = ${kappa}*(u_xx + u_yy)`,
      domain: SQUARE,
      initial: { u: `1 + ${px.text("x")}*${py.text("y")}` },
      boundary: INSULATED,
      answer: (x, y) => 1 + alongX(x) * alongY(y),
      peak: 2,
      tol: 1e-3,
    };
  },
  "a plate of two layers"(draw) {
    const { equations, boundary, answer, ...rest } = wall([0, draw.between(0.2, 0.8), 1], draw);
    return {
      ...rest,
      equations: `${equations} + u_yy`,
      domain: SQUARE,
      boundary: { ...boundary, bottom: "u_y = 0", top: "u_y = 0" },
      answer,
      tol: 1e-2,
    };
  },
  "a ripple along a side"({ pick, scale }) {
    const [k, height] = [pick([8, 16]) * PI, scale(0.05, 0.5)];
    const decay = (y) => exp(-k * y);
    return {
      equations: "u_t = 5*(u_xx + u_yy)",
      domain: SQUARE,
      initial: { u: 1 },
      boundary: {
        left: "u_x = 0",
        right: "u_x = 0",
        bottom: `u = 1 + ${height}*(cos(${k}*x) - 1)*tanh(20*t)`,
        top: "u = 1",
      },
      answer: (x, y) => 1 - height * (1 - y) + height * cos(k * x) * decay(y),
      tol: 1e-2,
    };
  },
  "a ripple in a box"({ pick, scale }) {
    const [k, height, speed] = [pick([12, 24]) * PI, scale(0.05, 0.3), scale(0.01, 0.05)];
    return {
      equations: `u_t + ${speed}*(u_x + u_y + u_z) = 0`,
      domain: { ...SQUARE, z: [0, 1] },
      initial: { u: `sin(2*pi*(x + y)) + ${height}*cos(${k}*z)` },
      boundary: "periodic",
      answer: (x, y, z) => sin(2 * PI * (x + y - 2 * speed)) + height * cos(k * (z - speed)),
      tol: 1e-2,
    };
  },
};

export const FAMILIES = { ...pulses, ...bumps, ...layers, ...ripples, ...fronts, ...stiff, ...planes };
