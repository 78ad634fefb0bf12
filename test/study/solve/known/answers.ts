// The mathematics behind the known answers: quadrature, series and Laplace transforms. None of it uses schemegen.
import { complex } from "mathjs";

const { PI, abs, exp, sin, sqrt } = Math;

const total = (count, term) => {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += term(k);
  return sum;
};

/** Two-point Gauss quadrature on many panels, which never evaluates a piece at its ends. */
function integral(f, from, to, panels = 600) {
  const h = (to - from) / panels;
  const pair = (k) => f(from + h * (k + 0.5 - sqrt(1 / 12))) + f(from + h * (k + 0.5 + sqrt(1 / 12)));
  return to > from ? (h / 2) * total(panels, pair) : 0;
}

const sinc = (z) => (z ? sin(z) / z : 1);

/** Even shapes of height 1. Each is nothing beyond `reach`, and `transform(k)` is the integral of f(z) cos(k z). */
export const SHAPES = {
  box: {
    text: (z) => `(abs(${z}) < 1 ? 1 : 0)`,
    f: (z) => Number(abs(z) < 1),
    reach: 1,
    transform: (k) => 2 * sinc(k),
  },
  hat: {
    text: (z) => `max(0, 1 - abs(${z}))`,
    f: (z) => Math.max(0, 1 - abs(z)),
    reach: 1,
    transform: (k) => sinc(k / 2) ** 2,
  },
  bell: {
    text: (z) => `exp(-(${z})^2)`,
    f: (z) => exp(-z * z),
    reach: 6,
    transform: (k) => sqrt(PI) * exp((-k * k) / 4),
  },
  sech: {
    text: (z) => `sech(2*${z})^2`,
    f: (z) => Math.cosh(2 * z) ** -2,
    reach: 6,
    transform: (k) => (k ? (PI * k) / 4 / Math.sinh((PI * k) / 4) : 1),
  },
};

export function pulse({ text, f, reach, transform }, centre, width) {
  const at = (z) => f((z - centre) / width);
  const [from, to] = [centre - reach * width, centre + reach * width];
  return {
    centre,
    width,
    at,
    text: (variable) => text(`((${variable} - ${centre})/${width})`),
    area: width * transform(0),
    /** The integral of the pulse times cos(k z). */
    cosine: (k) => width * transform(k * width) * Math.cos(k * centre),
    /** The integral of the pulse times g, up to `end`. */
    against: (g, end = to) =>
      integral((z) => at(z) * g(z), from, Math.min(centre, end)) +
      integral((z) => at(z) * g(z), centre, Math.min(to, end)),
  };
}

/** The sum of coefficient(k) wave(k x) over the wave numbers k = (n + shift) pi. */
export function series(count, coefficient, wave = Math.cos, shift = 0) {
  const coefficients = Array.from({ length: count }, (_, n) => coefficient((n + shift) * PI));
  return (x) => total(count, (n) => coefficients[n] * wave((n + shift) * PI * x));
}

/** What diffusion for a time kappa t = `spread` makes of a pulse on the unit interval, with insulated ends. */
export const diffused = (bump, spread) =>
  series(Math.ceil(2 / sqrt(spread)) + 2, (k) => (k ? 2 : 1) * bump.cosine(k) * exp(-k * k * spread));

/** Inverts a Laplace transform along Talbot's contour, to about ten digits. */
export function inverse(transform, t, nodes = 20) {
  const r = (0.4 * nodes) / t;
  const term = (k) => {
    const angle = (k * PI) / nodes;
    const cot = 1 / Math.tan(angle);
    const [s, weight] = k
      ? [complex(r * angle * cot, r * angle), complex(1, angle + (angle * cot - 1) * cot)]
      : [complex(r, 0), 0.5];
    return s.mul(t).exp().mul(transform(s)).mul(weight).re;
  };
  return (r / nodes) * total(nodes, term);
}

/** The transforms of u and of k u_x in a stack of layers that starts cold, carried to x from u = 0 at the right end. */
export function transferred(layers, s, x) {
  let [u, flux] = [complex(0, 0), complex(-1, 0)];
  for (const { from, to, k, capacity } of layers.filter(({ to }) => to > x).reverse()) {
    const q = s.mul(capacity / k).sqrt();
    const depth = q.mul(Math.max(from, x) - to);
    const [cosh, sinh] = [depth.cosh(), depth.sinh()];
    [u, flux] = [u.mul(cosh).add(flux.mul(sinh).div(q.mul(k))), flux.mul(cosh).add(u.mul(sinh).mul(q.mul(k)))];
  }
  return { u, flux };
}
