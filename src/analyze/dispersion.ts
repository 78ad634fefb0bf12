/** The dispersion relation of the PDE itself, frozen at a point: when is exp(kappa x + s t) a solution? */
import { jetSymbol, jetsIn } from "../model/jets.ts";
import { differentiate } from "../symbolic/differentiate.ts";
import { evaluator } from "../symbolic/evaluate.ts";
import { type Complex, rootsAndConjugates } from "./roots.ts";
import type { State } from "./state.ts";

/** value * kappa^x * s^t. `size` is what the value would be without cancellation. */
interface Term {
  x: number;
  t: number;
  value: number;
  size: number;
}

const ROUND_OFF = 1e-12;

function gather(terms: readonly Term[]): Term[] {
  const like = new Map<string, Term>();
  for (const term of terms) {
    const seen = like.get(`${term.x} ${term.t}`);
    like.set(
      `${term.x} ${term.t}`,
      seen ? { ...term, value: seen.value + term.value, size: seen.size + term.size } : term,
    );
  }
  return [...like.values()].filter(({ value, size }) => !(Math.abs(value) <= ROUND_OFF * size));
}

/** Expands along the rows. Minors are kept by their columns, and zero entries skipped, so sparse couplings stay cheap. */
function determinant(matrix: readonly Term[][][]): Term[] {
  const minors = new Map<string, Term[]>();
  const minor = (columns: number[]): Term[] => {
    if (columns.length === 0) return [{ x: 0, t: 0, value: 1, size: 1 }];
    const known = minors.get(columns.join());
    if (known) return known;
    const terms = columns.flatMap((column, k) =>
      matrix[matrix.length - columns.length][column].flatMap((a) =>
        minor(columns.toSpliced(k, 1)).map((b) => ({
          x: a.x + b.x,
          t: a.t + b.t,
          value: (-1) ** k * a.value * b.value,
          size: a.size * b.size,
        })),
      ),
    );
    minors.set(columns.join(), gather(terms));
    return minor(columns);
  };
  return minor(matrix.map((_, i) => i));
}

const MAX_FIELDS = 12;

export class Dispersion {
  /** The points at which some coefficient of the linearized equations is least or greatest. */
  readonly extremes: number[];
  private readonly entries;

  constructor(private readonly state: State) {
    const { equations } = state.system.problem;
    const { points } = state;
    const evaluators = points.map((x) => evaluator(state.at(x)));
    this.entries = equations.map(({ residual }) =>
      jetsIn(residual).map((jet) => {
        const coefficient = differentiate(residual, jetSymbol(jet));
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
    this.extremes = [...new Set(this.entries.flat().flatMap(({ extremes }) => extremes))].flatMap(
      (i) => points[i] ?? [],
    );
  }

  /** Empty where the relation cannot be had: the coefficients are not finite, or the system is too large. */
  private relation(x: number): Term[] {
    const { fields } = this.state.system.problem;
    if (fields.length > MAX_FIELDS) return [];
    const numberOf = evaluator(this.state.at(x));
    const matrix = this.entries.map((row) =>
      fields.map((field) =>
        gather(
          row
            .filter(({ jet }) => jet.field === field)
            .map(({ jet, coefficient, scale }) => ({ ...jet, value: numberOf(coefficient), size: scale })),
        ).map((term) => ({ ...term, size: Math.abs(term.value) })),
      ),
    );
    const terms = determinant(matrix);
    return terms.every(({ value }) => Number.isFinite(value)) ? terms : [];
  }

  /** The fastest rate at which the equation itself makes a wave of one of these wave numbers grow. */
  growthRate(x: number, waveNumbers: readonly number[]): number {
    const relation = this.relation(x);
    const rates = waveNumbers.flatMap((k) => {
      const c = Array.from({ length: Math.max(0, ...relation.map(({ t }) => t)) + 1 }, (): [number, number] => [0, 0]);
      for (const { x: power, t, value } of relation) c[t][power % 2] += (-1) ** (power >> 1) * value * k ** power;
      return rootsAndConjugates(c).map(([re]) => re);
    });
    return Math.max(0, ...rates);
  }

  /**
   * Kreiss's count: for large s, each root kappa that decays into the domain from an end needs one condition there.
   * Roots that stay on the imaginary axis mean that short waves grow without bound.
   */
  conditionsNeeded(x: number): { left: number; right: number } | "ill posed" | undefined {
    const relation = this.relation(x);
    if (relation.length === 0) return undefined;
    const lowest = this.growthRate(x, [0]) + 1 / (this.state.end - this.state.start);
    for (const s of [1e2, 1e6, 1e10].map((factor) => factor * lowest)) {
      const c = Array.from({ length: Math.max(...relation.map((term) => term.x)) + 1 }, (): [number, number] => [0, 0]);
      for (const { x: power, t, value } of relation) c[power][0] += value * s ** t;
      if (c[0][0] === 0) return undefined;
      const roots = rootsAndConjugates(c);
      const count = (sign: number) =>
        roots.filter((root: Complex) => sign * root[0] > 1e-7 * Math.hypot(...root)).length / 2;
      if (2 * (count(-1) + count(1)) === roots.length) return { left: count(-1), right: count(1) };
    }
    return "ill posed";
  }
}
