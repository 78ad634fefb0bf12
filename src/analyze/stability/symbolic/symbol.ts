/** Von Neumann's analysis in symbols: the polynomial whose roots are the factors by which a step multiplies a wave. */

import { interiorStencil } from "../../../derive/space/interior.ts";
import { onAxis } from "../../../derive/space/stencil.ts";
import { DT } from "../../../model/jets.ts";
import { atValues } from "../../../model/parameters.ts";
import { Intractable } from "../../../symbolic/attempt.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import { evaluator, type Values } from "../../../symbolic/evaluate.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  add,
  baseOf,
  call,
  div,
  type Expr,
  factorsOf,
  mul,
  num,
  ONE,
  pow,
  product,
  sub,
  sym,
  ZERO,
} from "../../../symbolic/expr.ts";
import { determinant } from "../../../symbolic/linear.ts";
import { range } from "../../../symbolic/lists.ts";
import { degreeIn, divideExactly } from "../../../symbolic/simplify.ts";
import {
  type Accumulator,
  addTo,
  expressionOf,
  Multiplier,
  type Polynomial,
  polynomialOf,
} from "../../../symbolic/sparse.ts";
import { memoized } from "../../../symbolic/traverse.ts";
import type { Complex } from "../../algebra/complex.ts";
import { residualOf, sharedOut } from "../../step/equations.ts";
import { unknownKey } from "../../step/unrolled.ts";
import type { Entry, FrozenRows } from "./entries.ts";

export const [G, Z, I] = ["G", "z", "i"].map((name) => sym(name, "wave"));
export const THETAS = ["theta", "theta_y", "theta_z"].map((name) => sym(name, "wave"));

/** The sine and the cosine of half of theta, along one axis. */
export type Phase = readonly [sine: Expr, cosine: Expr];
export const ANY_WAVE = THETAS.map((theta): Phase => [call("sin", div(theta, 2)), call("cos", div(theta, 2))]);

const ALLOWANCE = 60_000;
const MAX_UNKNOWNS = 16;

const without = (monomial: Expr, base: Expr) =>
  degreeIn(monomial, base) ? product(factorsOf(monomial).filter((factor) => baseOf(factor) !== base)) : monomial;

/** The coefficient of each power of a variable, from the lowest that occurs. */
export function byPowers(p: Polynomial, variable: Expr): Polynomial[] {
  const powers = new Map<number, Accumulator>();
  for (const [monomial, coefficient] of p) {
    const degree = degreeIn(monomial, variable);
    powers.set(degree, (powers.get(degree) ?? new Map()).set(without(monomial, variable), coefficient));
  }
  return range(Math.min(...powers.keys()), Math.max(...powers.keys())).map((k) => powers.get(k) ?? new Map());
}

/** The real part and the imaginary one. */
export const partsOf = (p: Polynomial): Polynomial[] =>
  [0, 1].map((power) => new Map([...p].filter(([m]) => degreeIn(m, I) === power).map(([m, c]) => [without(m, I), c])));

export const conjugate = (p: Polynomial): Polynomial =>
  new Map([...p].map(([monomial, coefficient]) => [monomial, degreeIn(monomial, I) ? coefficient.neg() : coefficient]));

/** Complex coefficients as a function of the values of their symbols. */
export function numerically(coefficients: readonly Polynomial[]): (values: Values) => Complex[] {
  const parts = coefficients.map((p) => partsOf(p).map(expressionOf));
  return (values) => {
    const value = evaluator(values);
    return parts.map(([re, im]) => [value(re), value(im)]);
  };
}

/** With i^2 = -1, the square of a cosine written in its sine, and that of a modulus without the bars. */
const reduced = memoized<Polynomial>((monomial) => {
  const moduli = factorsOf(monomial)
    .map(baseOf)
    .flatMap((base) => (base.kind === "call" && base.name === "abs" ? [[base, pow(base.args[0], 2)]] : []));
  const squares = [[I, num(-1)], ...ANY_WAVE.map(([sine, cosine]) => [cosine, sub(1, pow(sine, 2))]), ...moduli];
  const written = squares.reduce((e, [base, square]) => {
    const pairs = Math.floor(degreeIn(monomial, base) / 2);
    return pairs ? mul(e, pow(base, -2 * pairs), pow(square, pairs)) : e;
  }, monomial);
  return written === monomial ? new Map([[monomial, ONE.value]]) : polynomialOf(expand(written));
});

/** Arithmetic on the symbols of one wave, or of any. */
export class Symbols {
  private readonly multiplier = new Multiplier(ALLOWANCE);
  private readonly phases = new Map<string, Polynomial>();

  constructor(
    private readonly rows: FrozenRows,
    private readonly wave: readonly Phase[] = ANY_WAVE,
  ) {}

  times(a: Polynomial, b: Polynomial, total: Accumulator = new Map(), sign = 1): Accumulator {
    for (const [monomial, coefficient] of this.multiplier.times(a, b))
      addTo(total, reduced(monomial), sign < 0 ? coefficient.neg() : coefficient);
    return total;
  }

  /** a b - c d */
  cross(a: Polynomial, b: Polynomial, c: Polynomial, d: Polynomial): Polynomial {
    return this.times(c, d, this.times(a, b), -1);
  }

  /** The coefficient of each power of G. The levels of a sub-step return, times G, one whole step later. */
  ofStep(): Polynomial[] {
    const rows = this.rows.ofStages().map(({ solve, law, level, entries }) => ({
      own: unknownKey(solve, law.field, level.name),
      centre: centreOf(entries.filter(({ jet }) => jet.level === level.name)),
      cells: entries.map((entry) => {
        const { field, level = "" } = entry.jet;
        return { entry, column: unknownKey(solve, field, level), factor: pow(G, solve.slots.get(level)?.steps ?? 0) };
      }),
    }));
    return this.withoutMass(byPowers(this.determinant(rows), G));
  }

  /** The coefficient of each power of z, where z/dt is the rate at which the discretization in space changes the wave. */
  ofSpace(): Polynomial[] {
    const { program } = this.rows;
    const rows = program.form.laws.map((law) => {
      const entries = this.rows.entries(sharedOut(program, residualOf(law)));
      const cells = entries.map((entry) => ({ entry, column: entry.jet.field, factor: pow(div(Z, DT), entry.jet.t) }));
      return { own: law.field, centre: centreOf(entries), cells };
    });
    const polynomial = this.determinant(rows);
    const lowest = Math.min(...[...polynomial.keys()].map((monomial) => degreeIn(monomial, Z)));
    if (polynomial.size === 0) return [];
    return this.withoutMass([...range(1, lowest).map(() => new Map()), ...byPowers(polynomial, Z)]);
  }

  private determinant(
    rows: readonly { own: string; centre: number[]; cells: { entry: Entry; column: string; factor: Expr }[] }[],
  ): Polynomial {
    if (rows.length > MAX_UNKNOWNS) throw new Intractable("the step has too many unknowns");
    const matrix = rows.map(({ centre, cells }) =>
      rows.map(({ own }) => {
        const total: Accumulator = new Map();
        for (const { entry, factor } of cells.filter(({ column }) => column === own)) {
          const phase = this.phase(entry.offset.map((by, axis) => 2 * by - (centre[axis] ?? 0)));
          this.times(this.times(entry.weight, polynomialOf(factor)), phase, total);
        }
        return total;
      }),
    );
    return determinant<Polynomial>(matrix, {
      one: polynomialOf(ONE),
      isZero: ({ size }) => size === 0,
      combine: (terms) => terms.reduce<Accumulator>((total, [sign, a, b]) => this.times(a, b, total, sign), new Map()),
    });
  }

  /** exp(i theta . halves/2) */
  private phase(halves: readonly number[]): Polynomial {
    const axis = halves.findIndex(Boolean);
    if (axis < 0) return polynomialOf(ONE);
    const sign = Math.sign(halves[axis]);
    const [sine, cosine] = this.wave[axis];
    return entryOf(this.phases, halves.join(), () =>
      this.times(polynomialOf(add(cosine, mul(sign, I, sine))), this.phase(halves.with(axis, halves[axis] - sign))),
    );
  }

  /** Cancels the symbol of the values, which a row without derivatives has as a factor. */
  private withoutMass(coefficients: Polynomial[]): Polynomial[] {
    const { scheme, space, problem } = this.rows.program;
    if (this.wave !== ANY_WAVE || (space.kind === "differences" && !space.own?.compact) || space.kind === "pieces")
      return coefficients;
    let left = coefficients.map(expressionOf);
    for (const axis of problem.domain.keys()) {
      const { weights } = onAxis(interiorStencil(scheme, space, 0), axis);
      const mass: Accumulator = new Map();
      for (const [k, weight] of weights.entries()) {
        const phase = this.phase([0, 0, 0].with(axis, 2 * k + 1 - weights.length));
        this.times(polynomialOf(expand(atValues(weight, scheme.parameters))), phase, mass);
      }
      while (mass.size > 1 && left.some((e) => e !== ZERO)) {
        const quotients = left.map((e) => divideExactly(e, expressionOf(mass)));
        if (!quotients.every((quotient) => quotient !== undefined)) break;
        left = quotients;
      }
    }
    return left.map(polynomialOf);
  }
}

/** Twice the middle of some entries, along each axis. A row that is centred there has a real symbol if it is symmetric. */
function centreOf(entries: readonly Entry[]): number[] {
  const along = (axis: number) => entries.map(({ offset }) => offset[axis]);
  return (entries[0]?.offset ?? []).map((_, axis) => Math.min(...along(axis)) + Math.max(...along(axis)));
}
