/** Evaluates formulas on whole fields: multipliers and derivatives in modes, and all else at the nodes. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { exposes, isWave, valueBehind, WAVES } from "../../derive/spectral/statements.ts";
import { COORDINATES, isJet, jetOf, ordersOf } from "../../model/jets.ts";
import { GIVEN } from "../../model/problem/scope.ts";
import { entryOf } from "../../symbolic/cache.ts";
import {
  add,
  coefficientOf,
  type Expr,
  factorsOf,
  mul,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { mapChildren, memoized } from "../../symbolic/traverse.ts";
import { type Operation, type Space, slot } from "./operations.ts";

/** The spaces in which each value is up to date. One that is not listed has not been touched. */
export type Validity = ReadonlyMap<Sym, readonly Space[]>;

export class Evaluation {
  readonly operations: Operation[] = [];
  readonly valid: Map<Sym, readonly Space[]>;
  /** With no Fourier axis, the modes are the values at the nodes. */
  private readonly nodesOnly: boolean;
  private readonly counts = { nodes: 0, modes: 0 };

  /** Untouched values are held in `home`. */
  constructor(
    private readonly program: SpectralProgram,
    private readonly home: Space,
    valid: Validity,
  ) {
    this.valid = new Map(valid);
    this.nodesOnly = program.axes.every(({ kind }) => kind !== "fourier");
  }

  spacesOf(value: Sym): readonly Space[] {
    return this.valid.get(value) ?? [jetOf(value)?.level === GIVEN ? "nodes" : this.home];
  }

  /** The array of a value, brought up to date. */
  arrayOf(value: Sym, wanted: Space): Sym {
    const space = this.nodesOnly ? "nodes" : wanted;
    const spaces = this.spacesOf(value);
    if (!spaces.includes(space)) {
      this.operations.push({ kind: "transform", from: slot(spaces[0], value), to: slot(space, value) });
      this.valid.set(value, [...spaces, space]);
    }
    return slot(space, value);
  }

  /** Fills arrays of one space, all at once. */
  store(space: Space, values: ReadonlyMap<Sym, Expr>): void {
    const formulas = [...values.values()];
    const entries = space === "nodes" ? formulas.map(this.atNodes) : this.inModes(formulas);
    const stores = new Map([...values.keys()].map((target, k) => [target, entries[k]]));
    if (stores.size) this.operations.push({ kind: "loop", space, stores });
  }

  /** A formula in the entries of arrays at the nodes. */
  readonly atNodes: (e: Expr) => Expr = memoized<Expr>((e, recurse) => {
    const jet = jetOf(e);
    if (jet && e.kind === "sym") {
      if (!ordersOf(jet).some(Boolean)) return this.arrayOf(e, "nodes");
      return this.nodesOnly ? this.derivative(e) : this.throughModes(e);
    }
    if (e.kind === "sum" && e.terms.some(this.isMultiplied))
      return add(
        this.throughModes(sum(e.terms.filter(this.isMultiplied))),
        ...e.terms.filter((term) => !this.isMultiplied(term)).map(recurse),
      );
    return this.isMultiplied(e) ? this.throughModes(e) : mapChildren(e, recurse);
  });

  /**
   * Parts a formula into what is linear in values, with weights that the modes can take, and the rest. `linear` gives
   * what stands for such a jet, and `other` for each other term, with the weights round it. It parts no sum that is `whole`.
   */
  mapTerms(
    root: Expr,
    linear: (jet: Sym) => Expr,
    other: (term: Expr, weight: Expr) => Expr,
    whole: (e: Expr) => boolean = () => false,
  ): Expr {
    const visit = (e: Expr, weight: Expr): Expr => {
      if (e.kind === "sym" && isJet(e)) return linear(e);
      if (e.kind === "sum" && !whole(e)) return sum(e.terms.map((term) => visit(term, weight)));
      const fields = e.kind === "product" ? e.factors.filter(this.isField) : [];
      if (e.kind !== "product" || fields.length !== 1) return other(e, weight);
      const factor = product([num(e.coefficient), ...e.factors.filter((each) => each !== fields[0])]);
      return mul(factor, visit(fields[0], mul(weight, factor)));
    };
    return visit(root, ONE);
  }

  /** Terms under the same multiplier share a transform, and so do multiples of one term. */
  private inModes(formulas: readonly Expr[]): Expr[] {
    const pending = new Map<Expr, Sym>();
    const transformed = (values: Expr) => entryOf(pending, values, () => this.work("modes"));
    const isPointwise = (e: Expr) =>
      !exposes(e, isWave) &&
      this.mapTerms(
        e,
        (jet) => jet,
        () => ZERO,
      ) === ZERO;
    const entries = formulas.map((formula) => {
      const groups = new Map<Expr, { weight: Expr; values: Expr }[]>();
      const gather = (term: Expr, around: Expr) => {
        const factors = [term, around].flatMap((e) => [num(coefficientOf(e)), ...factorsOf(e)]);
        const multiplier = product(factors.filter(this.isMultiplier));
        const weight = product(factors.filter((factor) => !this.isMultiplier(factor) && !this.isField(factor)));
        entryOf(groups, multiplier, () => []).push({ weight, values: product(factors.filter(this.isField)) });
        return ZERO;
      };
      const linear = this.mapTerms(formula, this.derivative, gather, isPointwise);
      const others = [...groups].map(([multiplier, terms]) => {
        const total = sum(terms.map(({ weight, values }) => mul(weight, values)));
        if (total === ZERO) return ZERO;
        return mul(
          multiplier,
          terms.length > 1 ? transformed(total) : mul(terms[0].weight, transformed(terms[0].values)),
        );
      });
      return add(linear, ...others);
    });
    const sources = [...pending.keys()].map((values) => [this.work("nodes"), values] as const);
    this.store("nodes", new Map(sources));
    for (const [k, to] of [...pending.values()].entries())
      this.operations.push({ kind: "transform", from: sources[k][0], to });
    return entries;
  }

  /** A jet in modes. Along a bounded axis a matrix differentiates, and along a periodic one a multiplier. */
  private readonly derivative: (jet: Expr) => Expr = memoized<Expr>((e) => {
    let from = this.arrayOf(valueBehind(e as Sym), "modes");
    let multiplier: Expr = ONE;
    for (const [axis, order] of ordersOf(jetOf(e) ?? { field: "", x: 0, t: 0 }).entries()) {
      if (order === 0) continue;
      if (this.program.axes[axis].kind === "fourier") multiplier = mul(multiplier, pow(WAVES[axis], order));
      else {
        const to = this.work(this.nodesOnly ? "nodes" : "modes");
        this.operations.push({ kind: "differentiate", axis, order, from, to });
        from = to;
      }
    }
    return mul(multiplier, from);
  });

  private throughModes(e: Expr): Sym {
    const [entry] = this.inModes([e]);
    const from = entry.kind === "sym" ? entry : slot("modes", { purpose: "scratch", index: 0 });
    if (from !== entry) this.operations.push({ kind: "loop", space: "modes", stores: new Map([[from, entry]]) });
    const to = this.work("nodes");
    this.operations.push({ kind: "transform", from, to });
    return to;
  }

  private work(space: Space): Sym {
    return slot(space, { purpose: "work", index: ++this.counts[space] });
  }

  /** Whether an expression may vary along a periodic axis, and so is no mere weight on the modes. */
  private readonly isField = (e: Expr): boolean =>
    exposes(e, (symbol) => isJet(symbol) || this.program.axes[COORDINATES.indexOf(symbol)]?.kind === "fourier");

  private readonly isMultiplier = (e: Expr): boolean => exposes(e, isWave) && !this.isField(e);

  private readonly isMultiplied = (e: Expr): boolean =>
    this.isMultiplier(e) || (e.kind === "product" && e.factors.some(this.isMultiplier));
}
