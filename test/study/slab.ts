// The probes of problems/quenched-slab.yaml, by separation of variables.

export function bisected(f, lo, hi) {
  let [a, b] = [lo, hi];
  for (let k = 0; k < 60; k++) [a, b] = f((a + b) / 2) > 0 ? [a, (a + b) / 2] : [(a + b) / 2, b];
  return a;
}

export function slab(t, { a = 1, biot = 2 } = {}) {
  const probes = { centre: 0, flux: 0, heat: 0 };
  for (let n = 0; n < 12; n++) {
    const m = bisected((z) => z * Math.tan(z) - biot, n * Math.PI, (n + 0.5) * Math.PI);
    const term = ((4 * Math.sin(m)) / (2 * m + Math.sin(2 * m))) * Math.exp(-a * m * m * t);
    probes.centre += term;
    probes.flux += a * m * Math.sin(m) * term;
    probes.heat += (Math.sin(m) / m) * term;
  }
  return probes;
}
