/** The sites of a group as a loop sees them: with literal weights, or with weights from a table. */
import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { footprints } from "../../derive/program/band-pattern.ts";
import type { Site } from "../../derive/space/sites.ts";
import type { Jet } from "../../model/jets.ts";
import { type Expr, mul, ONE, type Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { stencilKey, type Weights } from "../loops/weights.ts";
import { block, type Code, plus, scaled } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { list } from "../text/literal.ts";

/** Weights by the index of their coefficient, less the knot j. */
export type Weighted = readonly (readonly [index: number, weight: Expr])[];

export interface Sample {
  /** The code for x. */
  x: string;
  /** The rows that it adds to. Without these, it is a row. */
  test?: Weighted;
  trial(jet: Jet): Weighted;
  /** The code for a jet, from that for the coefficient at each index. */
  applied(jet: Jet, valueAt: (index: number) => string): string;
  /** The code that reads a weight, if the symbol is one. */
  read(symbol: Sym): string | undefined;
  /** The number of points of a cell that the sample stands for. */
  count: number;
  /** Puts statements in the loop over those points, whose index is i. */
  each(body: Code): Code;
}

export function literalSample(context: Context, weights: Weights, site: Site): Sample {
  const { centre } = context.program.space;
  const weighted = (stencil: NonNullable<Site["test"]>): Weighted =>
    stencil.weights.map((_, k) => [stencil.first + centre + k, mul(...weights.factor(stencil, k))]);
  return {
    x: `mesh.at(${plus("j", site.position.value.valueOf())})`,
    test: site.test && weighted(site.test),
    trial: (jet) => weighted(site.stencil(jet)),
    applied: (jet, valueAt) => weights.combined(site.stencil(jet), (offset) => valueAt(centre + offset), jet.x > 0),
    read: () => undefined,
    count: 1,
    each: (body) => body,
  };
}

/** Gauss points, or the one site of a group on an uneven mesh. `definition` makes the table. */
export function tabulatedSample(
  context: Context,
  weights: Weights,
  group: SiteGroup,
  jets: readonly Jet[],
  table: string,
): Sample & { definition: string } {
  const { space } = context.program;
  const [site] = group.sites;
  const [footprint] = footprints(group, space);
  const byKey = new Map(jets.map((jet) => [stencilKey(jet), jet]));
  const columns = new Map([...byKey].map(([key, jet]) => [key, footprint.trial(jet)]));
  if (!site || site.test) columns.set("test", footprint.test);
  const sites = weights.inCell(group, (each, knot, test) => ({
    stencils: list([...byKey.values()].map((jet) => weights.atSite(each, knot, jet)).concat(test ?? [])),
  }));

  // A site's record has its position, and then the weights of each stencil with their total.
  const places = new Map<Sym, number>();
  const totals = new Map<string, number>();
  const named = new Map<string, Weighted>();
  let length = 1;
  for (const [key, span] of columns) {
    const own = range(...span).map(
      (index, k) => [index, local(context.identifier(`${key}${k}`, `weight ${key} ${k}`))] as const,
    );
    for (const [, symbol] of own) places.set(symbol, length++);
    totals.set(key, length++);
    named.set(key, own);
  }
  const at = (place = 0) => `${table}[${plus("site", place)}]`;
  const count = group.points ?? 1;
  const knots = space.knots ? `${group.from}, ${plus("mesh.cells", group.to)}` : "0, 0";
  const spans = list([...columns.values()].map(list));
  const first = [space.knots && scaled("j", count * length), count > 1 && `${length} * i`].filter(Boolean);
  return {
    definition: `const ${table} = ${context.imported("siteTable")}(${knots}, ${spans}, (${space.knots ? "j" : ""}) => ${sites});`,
    x: `mesh.at(j + ${at()})`,
    test: named.get("test"),
    trial: (jet) => named.get(stencilKey(jet)) ?? [],
    applied(jet, valueAt) {
      const own = named.get(stencilKey(jet)) ?? [];
      const [middle] = own[own.length >> 1];
      const terms = own.map(([index, weight]) => {
        if (!jet.x) return `${context.print(weight)} * ${valueAt(index)}`;
        if (index === middle) return `${at(totals.get(stencilKey(jet)))} * ${valueAt(index)}`;
        return `${context.print(weight)} * (${valueAt(index)} - ${valueAt(middle)})`;
      });
      return terms.join(" + ");
    },
    read: (symbol) => (places.has(symbol) ? at(places.get(symbol)) : undefined),
    count,
    each(body) {
      const all = [`const site = ${first.join(" + ") || 0};`, ...body];
      return count > 1 ? block(`for (let i = 0; i < ${count}; i++) {`, all) : all;
    },
  };
}

/** The weights that `applied` reads of a sample. */
export const appliedWeights = (sample: Sample, jet: Jet): Expr[] =>
  sample.trial(jet).map(([, weight], k, all) => (jet.x && k === all.length >> 1 ? ONE : weight));
