/** A jet on a grid: the product of a site's stencils along the axes. */
import type { Site } from "../../derive/space/sites.ts";
import { onAxis } from "../../derive/space/stencil.ts";
import { alongAxis, type Jet } from "../../model/jets.ts";
import { ONE } from "../../symbolic/expr.ts";
import type { Weights } from "../loops/weights.ts";
import { along } from "./loops.ts";

/** The offsets of the nodes that a jet reads. */
export const offsetsOf = (site: Site, axes: readonly number[], jet: Jet): number[][] =>
  axes.reduce(
    (all, axis) => {
      const { first, weights } = site.stencil(alongAxis(jet, axis));
      return all.flatMap((offsets) => weights.map((_, k) => offsets.with(axis, first + k)));
    },
    [along(0, 0)],
  );

/** The code for a jet. `valueAt` gives the code for the field at some offsets, and `index` that for the node's index along an axis. */
export function applied(
  weights: Weights,
  site: Site,
  axes: readonly number[],
  jet: Jet,
  valueAt: (offsets: number[]) => string,
  index: (axis: number) => string,
): string {
  const apply = ([own, ...inner]: number[], offsets: number[]): string => {
    if (own === undefined) return valueAt(offsets);
    const stencil = onAxis(site.stencil(alongAxis(jet, own)), own);
    const isPlain = stencil.weights.length === 1 && stencil.weights[0] === ONE;
    const partAt = (by: number) => {
      const part = apply(inner, offsets.with(own, by));
      return isPlain || /^[\w$]+$/.test(part) ? part : `(${part})`;
    };
    if (weights.varies(site, alongAxis(jet, own), own)) {
      const middle = alongAxis(jet, own).x ? stencil.weights.length >> 1 : -1;
      const part = (k: number) => partAt(stencil.first + k);
      const terms = weights
        .tabulated(site, alongAxis(jet, own), own)
        .map(({ name }, k) => `${name}[${index(own)}] * ${middle < 0 ? part(k) : `(${part(k)} - ${part(middle)})`}`);
      return terms.filter((_, k) => k !== middle).join(" + ");
    }
    return weights.combined(stencil, partAt, inner.length === 0 && alongAxis(jet, own).x > 0);
  };
  // Differences guard against round-off along one axis that has a derivative, which is taken innermost.
  return apply(
    axes.toSorted((a, b) => alongAxis(jet, a).x - alongAxis(jet, b).x),
    along(0, 0),
  );
}
