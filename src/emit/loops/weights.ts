/** Stencils as code: written out in a loop, or built as objects for a table of sites. */
import type { SiteGroup } from "../../derive/boundary/layout.ts";
import type { Site } from "../../derive/space/sites.ts";
import { factored, onAxis, type Stencil } from "../../derive/space/stencil.ts";
import { AXES, type AxisJet, leanName } from "../../model/jets.ts";
import { add, type Expr, isInteger, looksNegative, neg, ONE, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { isZero } from "../../symbolic/simplify.ts";
import { sizeOf } from "../../symbolic/size.ts";
import { perAxis, plus, signedSum } from "../text/code.ts";
import { type Context, local, shiftName } from "../text/context.ts";
import { list, type Members, record } from "../text/literal.ts";
import { Invariants } from "./schedule.ts";

/** The key under which a site holds the stencil of a jet. */
export const stencilKey = ({ x, plain, shift, lean }: AxisJet): string =>
  (x ? `${plain ? "plain_" : ""}${leanName({ lean })}d${"x".repeat(x)}` : "value") + shiftName(shift);

/** That key in a plain module: the order of the derivative, with any lean, `plain` or shift spelt out beside it. */
export const orderKey = ({ x, plain, shift, lean }: AxisJet): string =>
  `${leanName({ lean })}${x}${plain ? " plain" : ""}${shift?.[0] ? ` at ${plus("j", shift[0])}` : ""}`;

/** "dxx", "d0_m1" for the value at a neighbour, or "dxAhead" for a stencil that reaches further ahead than back. */
function stencilName({ first, weights }: Stencil, order: number, axis: number): string {
  const stem = `d${AXES[axis].repeat(order) || 0}`;
  if (weights.length === 1) return stem + shiftName([first]);
  const bias = 2 * first + weights.length - 1;
  return stem + (bias > 0 ? "Ahead" : bias < 0 ? "Back" : "");
}

/** A plain module writes a weight of up to this many parts where it is used. */
const SHORT_WEIGHT = 8;

export class Weights {
  /** Weights depend on h and the parameters alone, so they are computed when the solver is built. */
  readonly constants: Invariants;
  /** The definitions of a plain module's stencils. */
  readonly stencils: string[] = [];
  /** The axis of each weight that is `tabulated`. */
  readonly axes = new Map<Sym, number>();
  usesBasis = false;

  constructor(private readonly context: Context) {
    this.constants = new Invariants(context, "w", (e) => sizeOf(e) > (context.plain ? SHORT_WEIGHT : 1));
  }

  /** Whole numbers times one scale where the weights allow it; else each weight by name. */
  private split(stencil: Stencil): { scale: Expr; weights: readonly Expr[] } {
    const { scale, weights } = factored(stencil);
    return weights.every((weight) => isInteger(weight) && weight.value.n <= Number.MAX_SAFE_INTEGER)
      ? { scale, weights }
      : { scale: ONE, weights: stencil.weights };
  }

  private constant(e: Expr): string {
    return this.context.print(this.constants.named(e));
  }

  /** A weight as a factor of other expressions. */
  factor(stencil: Stencil, k: number): [scale: Expr, weight: Expr] {
    const { scale, weights } = this.split(stencil);
    return [this.constants.named(scale), this.constants.named(weights[k])];
  }

  /** A stencil on the values at its offsets. On `differences`, the large weights of a derivative do not magnify round-off. */
  combined(stencil: Stencil, valueAt: (offset: number) => string, differences: boolean): string {
    const { scale, weights } = this.split(stencil);
    const at = (k: number) => valueAt(stencil.first + k);
    const middle = weights.length >> 1;
    const mirror = (k: number) => weights.length - 1 - k;
    const odd = weights.every((weight, k) => weight === neg(weights[mirror(k)]));
    const terms = weights.map((weight, k): [Expr, string] => {
      if (!differences) return [weight, at(k)];
      if (odd) return [k < middle ? ZERO : weight, `(${at(k)} - ${at(mirror(k))})`];
      if (k === middle) return [isZero(sum(weights)) ? ZERO : sum(weights), at(k)];
      // Always the later less the earlier, so that neighbouring nodes have a difference in common.
      return k < middle ? [neg(weight), `(${at(middle)} - ${at(k)})`] : [weight, `(${at(k)} - ${at(middle)})`];
    });
    const signed = (differences ? terms.toReversed() : terms)
      .filter(([weight]) => weight !== ZERO)
      .map(([weight, text]) => {
        const size = looksNegative(weight) ? neg(weight) : weight;
        return [size !== weight, `${size === ONE ? "" : `${this.constant(size)} * `}${text}`] as const;
      });
    const total = signedSum(signed);
    if (scale === ONE) return total;
    return `${signed.length > 1 ? `(${total})` : total} * ${scale.kind === "num" ? `(${this.constant(scale)})` : this.constant(scale)}`;
  }

  /** An exact stencil as an object, along some axis. A plain module names it after the jet that it gives. */
  object(alongX: Stencil, { x }: AxisJet, axis = 0): string {
    const { context } = this;
    const stencil = onAxis(alongX, axis);
    const { scale, weights } = this.split(stencil);
    const first = stencil.first + context.program.space.centre;
    const list = weights.map((weight) => this.constant(weight)).join(", ");
    const code = `new ${context.imported("Stencil")}(${first}, [${list}])${scale === ONE ? "" : `.times(${this.constant(scale)})`}`;
    return context.plain ? context.define(stencilName(stencil, x, axis), code, { into: this.stencils }) : code;
  }

  private fromBasis(knot: string, position: string, derivative: number, axis = 0): string {
    this.usesBasis = true;
    return `${perAxis("basis", axis)}.stencil(${knot}, ${position}, ${derivative})`;
  }

  /** The stencil of a jet at a site. On an uneven mesh the exact stencil gives the pattern, and the knots the weights. */
  atSite(site: Site | undefined, knot: string, jet: AxisJet, axis = 0): string {
    const { space } = this.context.program;
    if (!site) return this.fromBasis(knot, "node", jet.x);
    const stencil = site.stencil(jet);
    if (!this.varies(site, jet, axis)) return this.object(stencil, jet, axis);
    const position = this.context.print(add(site.position, jet.shift?.[0] ?? 0));
    if (space.shapes) return this.fromBasis(knot, position, jet.x, axis);
    if (space.block) {
      const inCells = range(1, jet.x).map((x) => this.object(site.stencil({ ...jet, x }), { x }, axis));
      return `${perAxis("mesh", axis)}.mapped(${[knot, space.centre, ...inCells].join(", ")})`;
    }
    const pattern = [stencil.first, stencil.weights.length, space.centre];
    return `${perAxis("mesh", axis)}.difference(${[plus(knot, site.phase ?? 0), position, jet.x, ...pattern].join(", ")})`;
  }

  /** The record of a site's stencils, each under the key by which rows ask for it. Without a site, that is a Gauss point. */
  stencilsAt(site: Site | undefined, knot: string, jets: readonly AxisJet[], axis = 0): Members {
    const byKey = new Map(jets.map((jet) => [this.context.plain ? orderKey(jet) : stencilKey(jet), jet]));
    const ordered = [...byKey].sort(([, a], [, b]) => (a.shift?.[0] ?? 0) - (b.shift?.[0] ?? 0) || a.x - b.x);
    return Object.fromEntries(ordered.map(([key, jet]) => [key, this.atSite(site, knot, jet, axis)]));
  }

  /** The sites of a group in the cell of `knot`. `describe` gives the members of each, from the code for its test weights. */
  inCell(group: SiteGroup, describe: (site: Site | undefined, knot: string, test?: string) => Members): string {
    const { context } = this;
    const { knots } = context.program.space;
    const [knot, width] = knots ? ["j", "(mesh.at(j + 1) - mesh.at(j))"] : ["0", "mesh.h"];
    if (group.points) {
      const test = `${this.atSite(undefined, knot, { x: 0 })}.times(weight * ${width})`;
      const site = record({ position: "node", ...describe(undefined, knot, test) });
      return `${context.imported("gaussLegendre")}(${group.points}).map(({ node, weight }) => (${site}))`;
    }
    const sites = group.sites.map((site) => {
      const test = site.test && (knots ? this.atSite(site, knot, { x: 0 }) : this.object(site.test, { x: 0 }));
      return record({ position: context.print(site.position), ...describe(site, knot, test) });
    });
    return list(sites);
  }

  /** Whether the weights of a jet change from knot to knot. A value at a node has the weight 1 on any mesh. */
  varies(site: Site, jet: AxisJet, axis: number): boolean {
    const { kind, knots, shapes } = this.context.program.space;
    // Finite volumes write the widths of their cells into their laws.
    if (kind === "volumes") return false;
    return Boolean(knots?.[axis] && (shapes || site.stencil(jet).weights.length > 1));
  }

  /** On a grid, the weights of a jet along an uneven axis. Each stands for an array, with an entry for each index. */
  tabulated(site: Site, jet: AxisJet, axis: number): Sym[] {
    const { context } = this;
    const { first, weights } = site.stencil(jet);
    const code = `grid.weights(${axis}, ${first + context.program.space.centre}, ${weights.length}, (j) => ${this.atSite(site, "j", jet, axis)})`;
    const names = weights.map((_, k) => context.identifier(`w${AXES[axis]}_${stencilKey(jet)}${k}`, `${code} ${k}`));
    if (!this.axes.has(local(names[0]))) context.pending.push(`const [${names.join(", ")}] = ${code};`);
    for (const name of names) this.axes.set(local(name), axis);
    return names.map(local);
  }
}
