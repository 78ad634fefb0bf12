/**
 * The rows of a band in symbols, put together as a solver puts them together in numbers. As in papers, a linear condition
 * is solved for the outermost unknown, and that is put into the rows beside it.
 */

import type { EndRow, Layout, SiteGroup } from "../../../derive/boundary/layout.ts";
import { minimumCells } from "../../../derive/program/band-pattern.ts";
import { atLevel } from "../../../derive/time/plan.ts";
import { jetsIn } from "../../../model/jets.ts";
import type { Side } from "../../../model/problem/sides.ts";
import { hasScalars } from "../../../model/scalars.ts";
import { expand } from "../../../symbolic/expand.ts";
import { div, type Expr, ONE, type Sym, sub, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { simplify } from "../../../symbolic/simplify.ts";
import { linearCondition } from "../program/elimination.ts";
import { areAlike, type Base, type Nodes } from "./nodes.ts";
import { type LinearForm, linearPart, type Sides, scaleOf, total, totalOfSides } from "./sides.ts";

/** The equations of one solve, in jets. Each list has one for each unknown level, and `groups` does so for each law. */
export interface Equations {
  layout: Layout;
  groups: readonly { group: SiteGroup; rows: readonly Sides[] }[];
  ends(side: Side, k: number): readonly Sides[];
  levels: number;
}

/** A row at an end, and what it would be inside. */
export interface EndSides {
  sides: Sides;
  regular: Sides;
}

/** The rows of one law at one level: the same for each j from `from` to N + `to`, and others before and after those. */
export interface Rows {
  inner: Sides;
  from: number;
  to: number;
  left: EndSides[];
  right: EndSides[];
}

export const BASES = { left: "", right: "N" } as const;
const NOTHING: LinearForm = { weights: new Map(), rest: ZERO };

/** The conditions of one end that hold at every level of every stage, solved for the outer unknowns. */
export class Elimination {
  readonly values = new Map<Sym, LinearForm>();
  /** The places of their rows among the end's. */
  readonly rows = new Set<number>();
  /** For each field, the outermost unknown that is left. */
  readonly edge = new Map<string, number>();
  /** The unknowns that some other row reads. */
  readonly read = new Set<Sym>();

  constructor(
    private readonly nodes: Nodes,
    readonly side: Side,
  ) {
    const { step, space, form } = nodes.program;
    const outermost = (side === "left" ? 0 : space.extra - 1) - space.centre;
    for (const { name } of form.fields) this.edge.set(name, outermost + nodes.placeOf(name));
    const ends = step[0].layout.ends[side];
    // Each pass takes one condition at least, or there is none left to take.
    for (const _ of ends) for (const [k, end] of ends.entries()) if (!this.rows.has(k)) this.eliminate(end, k);
  }

  /** A form with the values of the eliminated unknowns put in. It notes which unknowns the form reads. */
  applied(form: LinearForm): LinearForm {
    const { nodes } = this;
    for (const symbol of nodes.placedIn(form.rest, ...form.weights.keys(), ...form.weights.values()))
      if (nodes.meaningOf(symbol)?.field) this.read.add(nodes.atLevel(symbol) as Sym);
    return this.substituted(form);
  }

  private substituted({ weights, rest }: LinearForm): LinearForm {
    const { nodes } = this;
    const parts = [...weights].map(([symbol, weight]): [Expr, LinearForm] => {
      const { level, ...placed } = nodes.meaningOf(symbol);
      const value = this.values.get(nodes.symbol(placed));
      if (!value) return [weight, { weights: new Map([[symbol, ONE]]), rest: ZERO }];
      const at = (e: Expr) => nodes.atLevel(e, level);
      const moved = [...value.weights].map(([unknown, share]) => [at(unknown) as Sym, at(share)] as const);
      return [weight, { weights: new Map(moved), rest: at(value.rest) }];
    });
    return total([...parts, [ONE, { ...NOTHING, rest }]]);
  }

  private eliminate(end: EndRow, k: number): void {
    const { nodes, side } = this;
    const { step } = nodes.program;
    const residual = linearCondition(end);
    if (!residual || hasScalars(residual)) return;
    const holdsAtEveryLevel = step.every(({ ends, unknowns }) =>
      unknowns.every(
        (level, i) =>
          ends[side][k]?.end.site.position === end.site.position &&
          ends[side][k].rows[i].equation === atLevel(residual, level),
      ),
    );
    const [placed] = nodes.sidesAt([linearPart(residual), NOTHING], { site: end.site, base: BASES[side], knot: 0 });
    const { weights, rest } = this.substituted(placed);
    // A history is a sum of differences of levels, so it meets a condition only where that has no data.
    const read = step.flatMap(({ interior }) =>
      interior.flatMap(({ rows }) => jetsIn(...rows.map((row) => row.equation))),
    );
    const readsHistory = read.some((jet) => !nodes.levels.some(({ name }) => name === jet.level));
    const { field } = end.law;
    const edge = this.edge.get(field) ?? 0;
    const outer = nodes.symbol({ name: nodes.nameOf(field), base: BASES[side], at: [edge], field });
    const others = new Map(nodes.ordered(weights));
    const pivot = others.get(outer);
    if ((nodes.stepped && !holdsAtEveryLevel) || !pivot || (readsHistory && rest !== ZERO)) return;
    others.delete(outer);
    this.values.set(outer, total([[simplify(div(-1, pivot)), { weights: others, rest }]]));
    for (const [symbol, value] of this.values) this.values.set(symbol, this.substituted(value));
    this.edge.set(field, edge + (side === "left" ? 1 : -1));
    this.rows.add(k);
  }
}

/** Sums the parts of each row over their sites and test weights, and scales the row as a paper would. */
export class RowAssembler {
  constructor(
    private readonly nodes: Nodes,
    private readonly equations: Equations,
  ) {}

  /** The row of a law at knot j. Near a `side`, only the sites that are there take part. */
  at(law: number, level: number, base: Base, j: number, side?: Side): Sides {
    const { nodes, equations } = this;
    const parts = equations.groups.flatMap(({ group, rows }) =>
      group.sites.flatMap((site) => {
        const { first, weights } = site.test ?? { first: 0, weights: [ONE] };
        return weights.flatMap((weight, k): [Expr, Sides][] => {
          const knot = j - first - k;
          const outside = side === "left" ? knot < group.from : side && knot > group.to;
          return outside ? [] : [[weight, nodes.sidesAt(rows[law * equations.levels + level], { site, base, knot })]];
        });
      }),
    );
    return totalOfSides(parts);
  }

  inner(law: number, level: number): Sides {
    const sides = this.at(law, level, "j", 0);
    return totalOfSides([[this.scaleOf(sides, this.equations.layout.laws[law].field), sides]]);
  }

  rows(law: number, level: number, eliminations: readonly Elimination[]): Rows {
    const [left, right] = eliminations.map((each) => this.end(law, level, each));
    return {
      inner: this.inner(law, level),
      from: left?.reach ?? 0,
      to: right?.reach ?? -1,
      left: left?.rows ?? [],
      right: right?.rows ?? [],
    };
  }

  private scaleOf([left, right]: Sides, field: string): Expr {
    const all = this.nodes.ordered(left.weights.size ? left.weights : right.weights);
    const ofField = all.filter(([symbol]) => this.nodes.meaningOf(symbol).field === field);
    return scaleOf((ofField.length ? ofField : all).map(([, weight]) => weight));
  }

  /** The law of a row of the band, and its knot. */
  private placeOf(row: number): { law: number; knot: number } {
    const { laws, rowShift, groups } = this.equations.layout;
    const index = row - rowShift - (groups[0].sites[0].test ? this.nodes.program.space.centre * laws.length : 0);
    const knot = Math.floor(index / laws.length);
    return { law: index - knot * laws.length, knot };
  }

  /** A row of the band near an end, with the rows that the closure adds to it. */
  private summed(row: number, level: number, side: Side): Sides {
    const sidesOf = (each: number) => {
      const { law, knot } = this.placeOf(each);
      return this.at(law, level, BASES[side], knot, side);
    };
    const added = (this.equations.layout.transfers?.[side] ?? []).filter(({ to }) => to === row);
    return totalOfSides([[ONE, sidesOf(row)], ...added.map(({ from, factor }) => [factor, sidesOf(from)] as const)]);
  }

  /** A row after the elimination. In a step, the data that the conditions bring at the new level go over to the right. */
  private eliminated(sides: Sides, scale: Expr, elimination: Elimination): Sides {
    const [left, right] = totalOfSides([[scale, sides]]).map((each) => elimination.applied(each));
    if (!this.nodes.stepped) return [left, right];
    return [
      { ...left, rest: ZERO },
      { ...right, rest: sub(right.rest, left.rest) },
    ];
  }

  /** The rows of a law that differ from the inner ones, and the knot of the first that does not. */
  private end(law: number, level: number, elimination: Elimination): { rows: EndSides[]; reach: number } {
    const { nodes, equations } = this;
    const { program } = nodes;
    const { side } = elimination;
    const { laws, ends } = equations.layout;
    const [base, inwards, { field }] = [BASES[side], side === "left" ? 1 : -1, laws[law]];
    const scale = this.scaleOf(this.at(law, level, "j", 0), field);
    const depth = ends[side].length + laws.length * (program.space.extra + minimumCells(program, program.step[0]) + 1);
    // From the outside in, as far as the end can reach.
    const found = range(0, depth).flatMap((k): { sides: Sides; knot?: number }[] => {
      const row = side === "left" ? k : program.space.extra * laws.length - 1 - k;
      const index = ends[side].findIndex((end) => end.row === row);
      if (index < 0) {
        const place = this.placeOf(row);
        if (place.law !== law) return [];
        return [{ sides: this.eliminated(this.summed(row, level, side), scale, elimination), knot: place.knot }];
      }
      const end = ends[side][index];
      if (elimination.rows.has(index) || end.law.field !== field) return [];
      const sides = nodes.sidesAt(equations.ends(side, index)[level], { site: end.site, base, knot: 0 });
      return [
        { sides: this.eliminated(sides, end.role === "collocation" ? scale : this.scaleOf(sides, field), elimination) },
      ];
    });
    const knotOf = (k: number) => (found.at(-1)?.knot ?? 0) - inwards * (found.length - 1 - k);
    const rows = found.map(({ sides }, k) => ({
      sides,
      regular: totalOfSides([[scale, this.at(law, level, base, knotOf(k))]]),
    }));
    const special = rows.slice(0, rows.findLastIndex(isIrregular) + 1);
    return { rows: side === "left" ? special : special.toReversed(), reach: knotOf(special.length) };
  }
}

const isIrregular = ({ sides, regular }: EndSides): boolean =>
  sides.some(
    ({ weights, rest }, k) => !areAlike(weights, regular[k].weights) || expand(sub(rest, regular[k].rest)) !== ZERO,
  );
