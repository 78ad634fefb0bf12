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
import { add, div, type Expr, mul, ONE, type Sym, sub, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { simplify } from "../../../symbolic/simplify.ts";
import { linearCondition } from "../program/elimination.ts";
import { areAlike, type Base, type Nodes } from "./nodes.ts";
import { linearPart, type Sides, type Sum, scaleOf, total, totalOfSides } from "./sides.ts";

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
const NOTHING: Sum = { weights: new Map(), rest: ZERO };

/** The conditions of one end that hold at every level of every stage, solved for the outer unknowns. */
export class Elimination {
  readonly values = new Map<Sym, Sum>();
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

  applied({ weights, rest }: Sum, marks = true): Sum {
    const { nodes } = this;
    const parts = [...weights].map(([symbol, weight]): [Expr, Sum] => {
      const placed = nodes.meaningOf(symbol);
      const value = this.values.get(nodes.symbol({ ...placed, level: undefined }));
      if (!value) return [weight, { weights: new Map([[symbol, ONE]]), rest: ZERO }];
      const at = (e: Expr) => nodes.atLevel(e, placed.level);
      return [
        weight,
        { weights: new Map([...value.weights].map(([own, w]) => [at(own) as Sym, at(w)])), rest: at(value.rest) },
      ];
    });
    for (const symbol of marks ? nodes.placedIn(rest, ...weights.keys(), ...weights.values()) : [])
      if (nodes.meaningOf(symbol)?.field) this.read.add(nodes.atLevel(symbol) as Sym);
    return total([...parts, [ONE, { ...NOTHING, rest }]]);
  }

  private eliminate(end: EndRow, k: number): void {
    const { nodes, side } = this;
    const { step } = nodes.program;
    const residual = linearCondition(end);
    if (!residual || hasScalars(residual)) return;
    const holds = step.every(({ ends, unknowns }) =>
      unknowns.every(
        (level, i) =>
          ends[side][k]?.end.site.position === end.site.position &&
          ends[side][k].rows[i].equation === atLevel(residual, level),
      ),
    );
    const [placed] = nodes.sidesAt([linearPart(residual), NOTHING], { site: end.site, base: BASES[side], knot: 0 });
    const { weights, rest } = this.applied(placed, false);
    // A history is a sum of differences of levels, so it meets a condition only where that has no data.
    const read = step.flatMap(({ interior }) =>
      interior.flatMap(({ rows }) => jetsIn(...rows.map((row) => row.equation))),
    );
    const foreign = read.some((jet) => !nodes.levels.some(({ name }) => name === jet.level));
    const { field } = end.law;
    const edge = this.edge.get(field) ?? 0;
    const outer = nodes.symbol({ name: nodes.nameOf(field), base: BASES[side], at: [edge], field });
    const others = new Map(nodes.ordered(weights));
    const pivot = others.get(outer);
    if ((nodes.stepped && !holds) || !pivot || (foreign && rest !== ZERO)) return;
    others.delete(outer);
    this.values.set(outer, total([[simplify(div(-1, pivot)), { weights: others, rest }]]));
    for (const [symbol, value] of this.values) this.values.set(symbol, this.applied(value, false));
    this.edge.set(field, edge + (side === "left" ? 1 : -1));
    this.rows.add(k);
  }
}

export class Band {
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
    const own = all.filter(([symbol]) => this.nodes.meaningOf(symbol).field === field);
    return scaleOf((own.length ? own : all).map(([, weight]) => weight));
  }

  /** The rows of a law that differ from the inner ones, and the knot of the first that does not. */
  private end(law: number, level: number, elimination: Elimination): { rows: EndSides[]; reach: number } {
    const { nodes, equations } = this;
    const { program } = nodes;
    const { side } = elimination;
    const { laws, ends, transfers, rowShift, groups } = equations.layout;
    const [base, inwards, count] = [BASES[side], side === "left" ? 1 : -1, laws.length];
    const shift = rowShift + (groups[0].sites[0].test ? program.space.centre * count : 0);
    const knotOf = (row: number) => Math.floor((row - shift) / count);
    const lawOf = (row: number) => row - shift - knotOf(row) * count;
    const summed = (row: number) => this.at(lawOf(row), level, base, knotOf(row), side);
    const scale = this.scaleOf(this.at(law, level, "j", 0), laws[law].field);
    const depth = ends[side].length + count * (program.space.extra + minimumCells(program, program.step[0]) + 1);
    const found = range(0, depth).flatMap((k) => {
      const row = side === "left" ? k : program.space.extra * count - 1 - k;
      const place = ends[side].findIndex((end) => end.row === row);
      const end = ends[side][place];
      if (end ? elimination.rows.has(place) || end.law.field !== laws[law].field : lawOf(row) !== law) return [];
      const moved = (transfers?.[side] ?? []).filter(({ to }) => to === row);
      const own = end
        ? nodes.sidesAt(equations.ends(side, place)[level], { site: end.site, base, knot: 0 })
        : totalOfSides([[ONE, summed(row)], ...moved.map(({ from, factor }) => [factor, summed(from)] as const)]);
      const apart = end && end.role !== "collocation";
      const [left, right] = totalOfSides([[apart ? this.scaleOf(own, end.law.field) : scale, own]]).map((each) =>
        elimination.applied(each),
      );
      // The data of the conditions at the new level go over to the right.
      const sides: Sides = nodes.stepped
        ? [
            { ...left, rest: ZERO },
            { ...right, rest: add(right.rest, mul(-1, left.rest)) },
          ]
        : [left, right];
      return { sides, knot: end ? undefined : knotOf(row) };
    });
    const last = found.at(-1)?.knot ?? 0;
    const rows = found.map(({ sides }, k) => ({
      sides,
      regular: totalOfSides([[scale, this.at(law, level, base, last - inwards * (found.length - 1 - k))]]),
    }));
    const differs = ({ sides, regular }: EndSides) =>
      sides.some(
        ({ weights, rest }, k) => !areAlike(weights, regular[k].weights) || expand(sub(rest, regular[k].rest)) !== ZERO,
      );
    const own = rows.slice(0, rows.findLastIndex(differs) + 1);
    return { rows: side === "left" ? own : own.toReversed(), reach: last - inwards * (rows.length - 1 - own.length) };
  }
}
