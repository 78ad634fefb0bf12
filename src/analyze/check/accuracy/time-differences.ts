/**
 * Differences in time that are blind to parasitic modes. A start excites the modes that a multistep formula has beyond
 * the equation's own. They may never die away, and plain differences would take them for an error of the step.
 */
import type { Program } from "../../../derive/program/program.ts";
import { interpolationWeights } from "../../../numerics/mesh/stencil.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import { range } from "../../../symbolic/lists.ts";
import { type Complex, distance, largestModulus } from "../../algebra/complex.ts";
import { convolved, realFactors } from "../../algebra/polynomial.ts";
import { rootsOf } from "../../algebra/roots.ts";
import { dispersionOf } from "../../problem/dispersion.ts";
import { OFF_CENTRE } from "../../problem/state.ts";
import { spectralFactors } from "../../spectral/stability.ts";
import { testPolynomials } from "../../stability/test-equation.ts";
import { FrozenStep } from "../../step/frozen.ts";
import type { CompiledStep } from "../step.ts";

/** A parasitic root moves a little with dt. Each pass of the filter leaves of its mode only the share by which it moves. */
const PASSES = 4;
const SAME_ROOT = 1e-3;

/** The factors of the fields that evolve, and of those that constraints set. */
const EQUATION_ROOTS: Complex[] = [
  [1, 0],
  [0, 0],
];

/** Carried fields add roots of their own, which a very short step shows on a uniform state. Each counts once. */
function ofCarried(program: Program): number[] {
  const { state } = dispersionOf(program);
  const [place, dt, flat] = [
    state.within([OFF_CENTRE[0]]),
    1e-12 * (state.end - state.start),
    state.domain.map(() => 0),
  ];
  const unitCells = flat.map(() => 1);
  const roots =
    program.kind === "spectral"
      ? spectralFactors(program)({ place, numbers: flat }, dt)
      : new FrozenStep(dispersionOf(program).state, unitCells).forWave(place, dt)(flat);
  const isNear = (a: Complex) => (b: Complex) => distance(a, b) < SAME_ROOT;
  const parasitic = roots.filter((root, k) => ![...EQUATION_ROOTS, ...roots.slice(0, k)].some(isNear(root)));
  return realFactors(parasitic, ([, im]) => Math.abs(im) < SAME_ROOT).reduce(convolved, [1]);
}

/** The polynomial whose roots are the parasitic factors of a very short step, but for those at 0. */
function parasiticPolynomial(program: Program): number[] {
  if (program.form.fields.some(({ carried }) => carried)) return ofCarried(program);
  if (program.startup.length === 0 || program.depth === 0) return [1];
  const order = program.form.laws.some((law) => law.kind === "evolution" && !law.secondOrder) ? 1 : 2;
  const [polynomial] = program.kind === "stencil" && program.time.formula ? testPolynomials(program) : [];
  // Of a formula with no such polynomial, only the commonest mode is guessed: one that alternates.
  if (!polynomial) return order === 1 ? [1, 1] : [1];
  let left = polynomial.map(([constant]) => (constant ? evaluate(constant) : 0));
  // Each running sum divides by 1 - G, and so takes out one of the equation's roots at 1.
  for (let k = 0; k < order; k++) left = left.slice(0, -1).map((_, n) => left.slice(0, n + 1).reduce((a, b) => a + b));
  const sum = left.reduce((a, b) => a + b, 0);
  const first = left.findIndex((each) => Math.abs(each) > 1e-12 * Math.abs(sum));
  const roots = rootsOf(left.map((each) => [each, 0]));
  // A filter for several roots is so long that its own error hides the step's. Modes that halve in each step need none.
  const dieAway = roots.length > 1 && largestModulus(roots) < 0.5;
  return Math.abs(sum) > 1e-9 && !dieAway ? left.slice(first) : [1];
}

export class TimeDifferences {
  /** The levels on each side that the differences read. */
  readonly reach: number;
  private readonly filter: number[];
  private readonly offsets: number[];

  /** The differences have an order above `degree`. */
  constructor(step: CompiledStep, degree: number) {
    const pass = step.shared("parasitic polynomial", () => parasiticPolynomial(step.program));
    this.filter = range(1, PASSES).reduce<number[]>((all) => convolved(all, pass), [1]);
    this.offsets = range(-(degree >> 1) - 1, (degree >> 1) + 1);
    this.reach = (this.filter.length + this.offsets.length - 2) / 2;
  }

  /** The filter multiplies exp(s n) by a series in s. The derivative is s^order over that series, on what it leaves. */
  weights(order: number): number[] {
    const { filter, offsets } = this;
    let terms = filter;
    const series = offsets.map((_, k) => {
      if (k) terms = terms.map((term, i) => (term * (i - (filter.length - 1) / 2)) / k);
      return terms.reduce((a, b) => a + b);
    });
    const shares: number[] = [];
    for (const k of offsets.keys())
      shares.push(
        (Number(k === order) - shares.reduce((total, share, j) => total + share * series[k - j], 0)) / series[0],
      );
    const parts = shares.flatMap((share, k) =>
      share ? [interpolationWeights(offsets, 0, k).map((w) => share * w)] : [],
    );
    return convolved(
      filter,
      offsets.map((_, n) => parts.reduce((total, part) => total + part[n], 0)),
    );
  }
}
