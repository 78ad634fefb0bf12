/** Numbers for the symbols of a program: its parameters, and its fields as they are at the start. */

import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { LocalProgram, Posed } from "../../derive/program/program.ts";
import { COORDINATES, DT, isJet, SPACINGS, spaceDerivative, T } from "../../model/jets.ts";
import { axisNames } from "../../model/problem/polar.ts";
import { extentOf } from "../../model/problem/problem.ts";
import type { Side } from "../../model/problem/sides.ts";
import { isScalar, scalarOf } from "../../model/scalars.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate, evaluator, type Values } from "../../symbolic/evaluate.ts";
import { type Expr, type Sym, ZERO } from "../../symbolic/expr.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { mapSymbols, memoized } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";

/** The intervals between samples along an axis, by the number of axes. */
const SAMPLES = [96, 12, 6];

/** What an expression would be if none of its terms cancelled, which is the scale of its round-off. */
export function grossSizes(values: Values): (e: Expr) => number {
  const value = evaluator(values);
  return memoized<number>((node, size) => {
    if (node.kind === "sum") return node.terms.reduce((total, term) => total + size(term), 0);
    if (node.kind === "product")
      return node.factors.reduce((total, f) => total * size(f), Math.abs(node.coefficient.valueOf()));
    const loss = node.kind === "power" ? size(node.base) / Math.abs(value(node.base)) : 1;
    return Math.abs(value(node)) * (Number.isFinite(loss) ? loss : 1);
  });
}

export const grossSize = (e: Expr, values: Values): number => grossSizes(values)(e);

/** A point of the domain at a time. */
export interface Place {
  point: readonly number[];
  t: number;
  /** For a scheme that branches on differences of nodes: the sign of the data's slope, then of their curvature along each axis. */
  shape?: readonly number[];
}

/** The shares of each axis at a place that no symmetry of the data is likely to single out. */
export const OFF_CENTRE = [0.43, 0.61, 0.39];

export class State<Subject extends Posed = LocalProgram> {
  readonly parameters: Values;
  /** The two ends of each axis. */
  readonly domain: readonly Readonly<Record<Side, number>>[];
  readonly start: number;
  readonly end: number;
  /** A lattice of places at the start, with the sides and the centre of the domain among them. */
  readonly places: readonly Place[];
  private readonly derivatives = new Map<Sym, Expr>();
  private readonly scalars = new Map<string, number>();

  constructor(readonly program: Subject) {
    const { parameters, box, start, end } = extentOf(program.problem, program.scheme.parameters);
    [this.parameters, this.start, this.end] = [parameters, start, end];
    this.domain = box.map(([left, right]) => ({ left, right }));
    const count = SAMPLES[this.domain.length - 1];
    const shares = combinations(this.domain.map(() => range(0, count).map((i) => i / count)));
    this.places = shares.map((each) => this.within(each));
  }

  /** The place at these shares of each axis. The last share serves for any further axes. */
  within(shares: readonly number[], t = this.start): Place {
    return {
      point: this.domain.map(({ left, right }, axis) => left + (right - left) * (shares[axis] ?? shares.at(-1))),
      t,
    };
  }

  get volume(): number {
    return this.domain.reduce((total, { left, right }) => total * (right - left), 1);
  }

  /** The time at this share of the span. */
  timeAt(share: number): number {
    return this.start + share * (this.end - this.start);
  }

  /** The middle of one side. */
  onSide(axis: number, side: Side, t = this.start): Place {
    return { point: this.within([0.5]).point.with(axis, this.domain[axis][side]), t };
  }

  /** The coordinates, the time and the parameters at a place, with no fields. */
  data({ point, t }: Place): Values {
    return (symbol) => (symbol === T ? t : (point[COORDINATES.indexOf(symbol)] ?? this.parameters(symbol)));
  }

  /** The data at a place, with every level of the fields at its initial values. A time derivative that they do not give is taken as zero. */
  at(place: Place, spacings: readonly number[] = []): Values {
    const data = this.data(place);
    const atStart = evaluator(this.data({ ...place, t: this.start }));
    return (symbol) => {
      if (isScalar(symbol)) return this.scalar(symbol, place.t, spacings);
      return isJet(symbol) ? atStart(this.initial(symbol)) : (spacings[SPACINGS.indexOf(symbol)] ?? data(symbol));
    };
  }

  /** The largest finite size that an expression has on the lattice of places. By default it is taken on the initial values. */
  largest(e: Expr, at = (place: Place) => this.at(place)): number {
    return Math.max(0, ...this.places.map((place) => Math.abs(evaluate(e, at(place)))).filter(Number.isFinite));
  }

  /** A scalar on the initial values, from the lattice of places. `view` may change what a place gives. */
  scalar(symbol: Sym, t: number, spacings: readonly number[], view = (values: Values) => values): number {
    const { kind, of } = scalarOf(symbol);
    const at = (place: Place) => {
      const values = view(this.at({ ...place, t }, spacings));
      return evaluator((each) =>
        each === DT ? 0 : isScalar(each) ? this.scalar(each, t, spacings, view) : values(each),
      )(of);
    };
    const volume = ({ point }: Place) =>
      this.domain.reduce((total, { left, right }, axis) => {
        const atEnd = Math.min(point[axis] - left, right - point[axis]) < 1e-9 * (right - left);
        return (total * (right - left)) / SAMPLES[point.length - 1] / (atEnd ? 2 : 1);
      }, 1);
    return entryOf(this.scalars, [symbol.id, t, spacings].join(), () => {
      if (kind === "carried") return at(this.places[0]);
      if (kind === "largest") return Math.max(...this.places.map(at).filter(Number.isFinite));
      return this.places.reduce((total, place) => total + volume(place) * (at(place) || 0), 0);
    });
  }

  private initial(symbol: Sym): Expr {
    const { form, problem } = this.program;
    const jet = jetBehind(symbol);
    const given = jet.t
      ? problem.initial.get(`${jet.field}_${"t".repeat(jet.t)}`)
      : form.fields.find(({ name }) => name === jet.field)?.initial;
    // A staggered field starts from values half a cell away, and here all the fields are taken at one place.
    const here = () => mapSymbols(given ?? ZERO, (each) => (SPACINGS.includes(each) ? ZERO : undefined));
    return entryOf(this.derivatives, symbol, () => spaceDerivative(here(), jet));
  }
}

export const placeText = ({ point }: Place, problem: Posed["problem"]): string =>
  point.map((value, axis) => `${axisNames(problem)[axis]} = ${brief(value)}`).join(", ");
