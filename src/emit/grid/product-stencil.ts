/** A jet on a grid: the product of a site's stencils along the axes. */
import type { Site } from "../../derive/space/sites.ts";
import { onAxis } from "../../derive/space/stencil.ts";
import { alongAxis, type Jet } from "../../model/jets.ts";
import { ONE } from "../../symbolic/expr.ts";
import { HERE } from "../loops/shifts.ts";
import type { Weights } from "../loops/weights.ts";

/** The offsets of the nodes that a jet reads. */
export const offsetsOf = (site: Site, axes: readonly number[], jet: Jet): number[][] =>
  axes.reduce(
    (all, axis) => {
      const { first, weights } = site.stencil(alongAxis(jet, axis));
      return all.flatMap((offsets) => weights.map((_, k) => offsets.with(axis, first + k)));
    },
    [[...HERE]],
  );

/**
 * The code for a jet, and whether that is a mere name. `valueAt` gives the name of the field at some offsets, and `index`
 * the code for the node's index along an axis.
 */
export function applied(
  weights: Weights,
  site: Site,
  axes: readonly number[],
  jet: Jet,
  valueAt: (offsets: number[]) => string,
  index: (axis: number) => string,
): { code: string; isName: boolean } {
  const stencilOn = (axis: number) => onAxis(site.stencil(alongAxis(jet, axis)), axis);
  const varies = (axis: number) => weights.varies(site, alongAxis(jet, axis), axis);
  const isUnit = (axis: number) =>
    !varies(axis) && stencilOn(axis).weights.length === 1 && stencilOn(axis).weights[0] === ONE;
  const apply = ([axis, ...inner]: number[], offsets: number[]): string => {
    if (axis === undefined) return valueAt(offsets);
    const [stencil, along] = [stencilOn(axis), alongAxis(jet, axis)];
    const partAt = (by: number) => {
      const part = apply(inner, offsets.with(axis, by));
      return isUnit(axis) || inner.every(isUnit) ? part : `(${part})`;
    };
    if (!varies(axis)) return weights.combined(stencil, partAt, inner.length === 0 && along.x > 0);
    const middle = along.x ? stencil.weights.length >> 1 : -1;
    const part = (k: number) => partAt(stencil.first + k);
    const terms = weights
      .tabulated(site, along, axis)
      .map(({ name }, k) => `${name}[${index(axis)}] * ${middle < 0 ? part(k) : `(${part(k)} - ${part(middle)})`}`);
    return terms.filter((_, k) => k !== middle).join(" + ");
  };
  // Differences guard against round-off along one axis that has a derivative, which is taken innermost.
  const outsideIn = axes.toSorted((a, b) => alongAxis(jet, a).x - alongAxis(jet, b).x);
  return { code: apply(outsideIn, [...HERE]), isName: axes.every(isUnit) };
}
