import type { Mesh } from "./mesh.ts";
import { interpolationWeights } from "./stencil.ts";

type Rule = readonly { readonly node: number; readonly weight: number }[];

/** By the number of points. */
const rules: Rule[] = [];

/** The Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
export function gaussLegendre(points: number): Rule {
  rules[points] ??= Array.from({ length: points }, (_, i) => {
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
  return rules[points];
}

/** Gauss points in every cell, and the length that each stands for. A cell that holds one of the `cuts` is parted there. */
export function gaussPoints(mesh: Mesh, count: number, cuts: readonly number[] = []) {
  const rule = gaussLegendre(count);
  const knots = Array.from({ length: mesh.cells + 1 }, (_, j) => mesh.at(j));
  const edges = Float64Array.from(new Set([...knots, ...cuts.filter((x) => x > mesh.left && x < mesh.right)])).sort();
  const each = (value: (from: number, width: number, k: number) => number) =>
    new Float64Array((edges.length - 1) * count).map((_, i) => {
      const j = Math.floor(i / count);
      return value(edges[j], edges[j + 1] - edges[j], i % count);
    });
  return {
    points: each((from, width, k) => from + width * rule[k].node),
    widths: each((_, width, k) => width * rule[k].weight),
  };
}

/**
 * The weights of the points at `phase` in each cell, in a rule of some order. Each cell takes the integral of the polynomial
 * through the points around it. Order 2 gives the trapezoidal or the midpoint rule, and a higher one Gregory's on equal cells.
 */
export function nodalWeights(mesh: Mesh, phase: number, order: number): Float64Array {
  const { cells, periodic, uniform } = mesh;
  const count = cells + (periodic || phase ? 0 : 1);
  const size = Math.min(order <= 2 ? 2 - 2 * phase : 2 * Math.ceil(order / 2) + 2 * phase, count);
  const rule = gaussLegendre((size >> 1) + 1);
  const weights = new Float64Array(count);
  const byOffset = new Map<number, number[]>();
  for (let cell = 0; cell < cells; cell++) {
    const centred = Math.round(cell + 0.5 - phase - (size - 1) / 2);
    const first = periodic ? centred : Math.max(0, Math.min(centred, count - size));
    const integrals = () => {
      const nodes = Array.from({ length: size }, (_, k) => mesh.at(first + k + phase));
      const values = rule.map(({ node }) => interpolationWeights(nodes, mesh.at(cell + node), 0));
      const width = mesh.at(cell + 1) - mesh.at(cell);
      return nodes.map((_, k) => width * rule.reduce((total, { weight }, q) => total + weight * values[q][k], 0));
    };
    const inCell = byOffset.get(cell - first) ?? integrals();
    if (uniform) byOffset.set(cell - first, inCell);
    for (const [k, weight] of inCell.entries()) weights[(first + k + count) % count] += weight;
  }
  return weights;
}
