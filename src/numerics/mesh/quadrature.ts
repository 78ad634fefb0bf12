/** The Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
export function gaussLegendre(points: number): { node: number; weight: number }[] {
  return Array.from({ length: points }, (_, i) => {
    let z = Math.cos((Math.PI * (i + 0.75)) / (points + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [value, previous] = [1, 0];
      for (let n = 1; n <= points; n++) [value, previous] = [((2 * n - 1) * z * value - (n - 1) * previous) / n, value];
      slope = (points * (z * value - previous)) / (z * z - 1);
      z -= value / slope;
    }
    return { node: (1 - z) / 2, weight: 1 / ((1 - z * z) * slope * slope) };
  });
}
