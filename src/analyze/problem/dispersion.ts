/** The dispersion relation of the PDE itself, frozen at a point: when is exp(kappa x + s t) a solution? */

import type { LocalProgram, Posed, Program } from "../../derive/program/program.ts";
import { jetSymbol, jetsIn, ordersOf, rankOf, T } from "../../model/jets.ts";
import { cached } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluator } from "../../symbolic/evaluate.ts";
import { determinant, type Ring } from "../../symbolic/linear.ts";
import { contains } from "../../symbolic/traverse.ts";
import { type Complex, largestModulus } from "../algebra/complex.ts";
import { allRootsOf, rootsOf } from "../algebra/roots.ts";
import { inRealFields } from "./real-fields.ts";
import { type Place, State } from "./state.ts";

/** value * kappa^x * s^t. `size` is what the value would be without cancellation. */
interface Monomial {
  x: number;
  t: number;
  value: number;
  size: number;
}

const ROUND_OFF = 1e-12;

function gather(terms: readonly Monomial[]): Monomial[] {
  const like = new Map<string, Monomial>();
  for (const term of terms) {
    const key = `${term.x} ${term.t}`;
    const seen = like.get(key);
    like.set(key, seen ? { ...term, value: seen.value + term.value, size: seen.size + term.size } : term);
  }
  return [...like.values()].filter(({ value, size }) => !(Math.abs(value) <= ROUND_OFF * size));
}

const TERMS: Ring<Monomial[]> = {
  one: [{ x: 0, t: 0, value: 1, size: 1 }],
  isZero: ({ length }) => length === 0,
  combine: (products) =>
    gather(
      products.flatMap(([sign, left, right]) =>
        left.flatMap((a) =>
          right.map((b) => ({ x: a.x + b.x, t: a.t + b.t, value: sign * a.value * b.value, size: a.size * b.size })),
        ),
      ),
    ),
};

/** The relation of a problem with more fields is not formed, and only a few of its places are looked at. */
export const MAX_FIELDS = 12;
const FEW_PLACES = 3;

export class Dispersion<Subject extends Posed = LocalProgram> {
  /** The places at which some coefficient of the linearized equations is least or greatest. */
  readonly extremes: Place[];
  /** For each equation, the coefficient of each jet. */
  readonly coefficients;
  readonly variesInTime: boolean;

  constructor(readonly state: State<Subject>) {
    const { equations } = state.program.problem;
    const linearized = equations.map(({ residual }) =>
      jetsIn(residual).map((jet) => ({ jet, coefficient: differentiate(residual, jetSymbol(jet)) })),
    );
    this.variesInTime = linearized.flat().some(({ coefficient }) => contains(coefficient, T));
    const times = (this.variesInTime ? [0, 0.25, 0.5, 0.75, 1] : [0]).map((share) => state.timeAt(share));
    const places = times.flatMap((t) => state.places.map((place) => ({ ...place, t })));
    const evaluators = places.map((place) => evaluator(state.at(place)));
    this.coefficients = linearized.map((row) =>
      row.map(({ jet, coefficient }) => {
        const samples = evaluators.map((value) => value(coefficient));
        const finite = samples.filter(Number.isFinite);
        const ends = [Math.min(...finite), Math.max(...finite)];
        return {
          jet,
          coefficient,
          scale: Math.max(...ends.map(Math.abs)),
          extremes: ends.map((end) => samples.indexOf(end)),
        };
      }),
    );
    const many = state.program.problem.fields.length > MAX_FIELDS;
    const ranked = this.coefficients
      .flat()
      .sort((a, b) => (many ? rankOf(b.jet) - rankOf(a.jet) || b.scale - a.scale : 0));
    this.extremes = [...new Set(ranked.flatMap(({ extremes }) => extremes))]
      .flatMap((i) => places[i] ?? [])
      .slice(0, many ? FEW_PLACES : undefined);
  }

  /** The relation for waves along a direction. It is empty if the coefficients are not finite, or the fields too many. */
  private relation(place: Place, direction: readonly number[]): Monomial[] {
    const { fields } = this.state.program.problem;
    if (fields.length > MAX_FIELDS) return [];
    const numberOf = evaluator(this.state.at(place));
    const matrix = this.coefficients.map((row) =>
      fields.map((field) => {
        const own = row
          .filter(({ jet }) => jet.field === field)
          .map(({ jet, coefficient, scale }) => {
            const share = ordersOf(jet).reduce((product, order, axis) => product * (direction[axis] ?? 0) ** order, 1);
            return { x: rankOf(jet), t: jet.t, value: share * numberOf(coefficient), size: Math.abs(share) * scale };
          });
        return gather(own).map((term) => ({ ...term, size: Math.abs(term.value) }));
      }),
    );
    const terms = determinant(matrix, TERMS);
    return terms.every(({ value }) => Number.isFinite(value)) ? terms : [];
  }

  /** The rates s at which the equation itself changes a wave exp(i k x + s t), as a function of k. */
  rates(place: Place, direction: readonly number[] = [1]): (k: number) => Complex[] {
    const relation = this.relation(place, direction);
    const degree = Math.max(0, ...relation.map(({ t }) => t));
    return (k) => {
      const c = Array.from({ length: degree + 1 }, (): [number, number] => [0, 0]);
      for (const { x: power, t, value } of relation) c[t][power % 2] += (-1) ** (power >> 1) * value * k ** power;
      return allRootsOf(c);
    };
  }

  /** The greatest modulus of the rates of one wave, which has these numbers along the axes, at any of some places. */
  fastestRate(places: readonly Place[], numbers: readonly number[]): number {
    return largestModulus(places.flatMap((place) => this.rates(place, numbers)(1)));
  }

  /** The fastest rate at which a wave of one of these wave numbers grows. */
  growthRate(place: Place, waveNumbers: readonly number[], direction?: readonly number[]): number {
    return Math.max(0, ...waveNumbers.flatMap(this.rates(place, direction)).map(([re]) => re));
  }

  /**
   * Kreiss's count: for large s, each root kappa that decays into the domain from an end needs one condition there.
   * Roots that stay on the imaginary axis mean that short waves grow without bound.
   */
  conditionsNeeded(place: Place, axis: number): { left: number; right: number } | "ill posed" | undefined {
    const relation = this.relation(place, [0, 0, 0].with(axis, 1));
    if (relation.length === 0) return undefined;
    const lowest = this.growthRate(place, [0]) + 1 / (this.state.end - this.state.start);
    for (const s of [1e2, 1e6, 1e10].map((factor) => factor * lowest)) {
      const c = Array.from({ length: Math.max(...relation.map((term) => term.x)) + 1 }, (): [number, number] => [0, 0]);
      for (const { x: power, t, value } of relation) c[power][0] += value * s ** t;
      if (c[0][0] === 0) return undefined;
      const roots = rootsOf(c);
      const count = (sign: number) =>
        roots.filter((root: Complex) => sign * root[0] > 1e-7 * Math.hypot(...root)).length;
      if (count(-1) + count(1) === roots.length) return { left: count(-1), right: count(1) };
    }
    return "ill posed";
  }
}

const dispersionOfAny = cached(
  (program: Posed | Program) =>
    new Dispersion(new State("kind" in program && program.kind === "spectral" ? inRealFields(program) : program)),
);

/** The dispersion relation of a program's problem, in real fields. All analyses of the program share it, and its `state`. */
export function dispersionOf(program: LocalProgram): Dispersion;
export function dispersionOf(program: Posed): Dispersion<Posed>;
export function dispersionOf(program: Posed): Dispersion<Posed> {
  return dispersionOfAny(program);
}
