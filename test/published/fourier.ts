// A reference solution for m u_tt = u_xx - u - f(u) on a circle, by a method that shares nothing with the generator:
// Fourier collocation, with the linear part exact and Yoshida's fourth-order composition for the rest.

function transform(re, im, sign) {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [c, s] = [Math.cos((Math.PI * k) / half), sign * Math.sin((Math.PI * k) / half)];
      for (let i = k; i < n; i += 2 * half) {
        const a = c * re[i + half] - s * im[i + half];
        const b = s * re[i + half] + c * im[i + half];
        re[i + half] = re[i] - a;
        im[i + half] = im[i] - b;
        re[i] += a;
        im[i] += b;
      }
    }
  }
}

/** The solution at `until`, as a function of x. */
export function fourierSolution({ left, right, m, force, value, velocity }, until) {
  const n = Math.max(128, 2 ** Math.ceil(Math.log2(12 * (right - left))));
  const waves = Float64Array.from({ length: n }, (_, k) => (2 * Math.PI * (2 * k < n ? k : k - n)) / (right - left));
  const spectrum = (values) => {
    const parts = [values, new Float64Array(n)];
    transform(...parts, -1);
    return parts;
  };
  const [u, v] = [value, velocity].map((f) =>
    spectrum(Float64Array.from({ length: n }, (_, j) => f(left + ((right - left) * j) / n))),
  );
  // A weak force over a long time allows a longer step.
  const steps = Math.ceil(until / Math.sqrt(m) / (until > 100 ? 0.02 : 0.002));
  const outer = 1 / (2 - Math.cbrt(2));
  const substeps = [outer, 1 - 2 * outer, outer].map((share) => {
    const dt = (share * until) / steps;
    const frequency = waves.map((k) => Math.sqrt((1 + k * k) / m));
    return {
      dt,
      frequency,
      cos: frequency.map((w) => Math.cos((w * dt) / 2)),
      sin: frequency.map((w) => Math.sin((w * dt) / 2)),
    };
  });
  const drift = ({ frequency, cos, sin }) => {
    for (const part of [0, 1]) {
      for (let k = 0; k < n; k++) {
        const before = u[part][k];
        u[part][k] = cos[k] * before + (sin[k] / frequency[k]) * v[part][k];
        v[part][k] = cos[k] * v[part][k] - sin[k] * frequency[k] * before;
      }
    }
  };
  for (let step = 0; step < steps; step++) {
    for (const substep of substeps) {
      drift(substep);
      const nodal = u.map((part) => part.slice());
      transform(...nodal, 1);
      const kick = spectrum(nodal[0].map((each) => force(each / n)));
      for (const part of [0, 1]) for (let k = 0; k < n; k++) v[part][k] -= (substep.dt * kick[part][k]) / m;
      drift(substep);
    }
  }
  return (x) =>
    waves.reduce((total, w, k) => total + u[0][k] * Math.cos(w * (x - left)) - u[1][k] * Math.sin(w * (x - left)), 0) /
    n;
}
