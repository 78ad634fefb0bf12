/** The initial values on which the twin shows the accuracy of a scheme. */

import type { Posed } from "../../../derive/program/program.ts";
import { statedLaws } from "../../../derive/rewrite/form.ts";
import { fieldSymbol, type Jet, jetName, ordersOf, rankOf } from "../../../model/jets.ts";
import { Solver } from "../../../numerics/stepping/solver.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import type { Sym } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { modulus } from "../../algebra/complex.ts";
import { OFF_CENTRE, type Place, State } from "../../problem/state.ts";
import { tried } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { type DialKind, type Dials, dialName, freeValues, moved } from "./twin.ts";

/** These phases keep the origin away from the extrema and the inflections of the first few waves. */
const PHASES = [0.8, 2.3, 0.65, 3.9, 5.5, 2.45, 0.95];

/** A place and a time at which no symmetry of the data is likely to make a term vanish. */
export const typicalPlace = (state: State<Posed>): Place => state.within(OFF_CENTRE, state.timeAt(0.23));

/** For each free initial value, the base, the height and the phase of a wave that stays within the range of the problem's own data. */
export function levelsOf(state: State<Posed>) {
  return freeValues(state.program.problem).map((name, k) => {
    const field = name.replace(/_t$/, "");
    const symbol = fieldSymbol(field, 0, Number(field !== name));
    const values = state.places.map((place) => state.at(place)(symbol)).filter(Number.isFinite);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    // The base lies off the middle of the range, on the side away from zero, where a nonlinear term does not vanish.
    const base = high > low ? (low + high) / 2 + (low + high < 0 ? -0.3 : 0.3) * (high - low) : values[0] || 0.4;
    const height = Math.max(high > low ? 0.15 * (high - low) : 0, 0.1 * Math.abs(base));
    return { name, field, symbol, base, height, phase: PHASES[k % PHASES.length] };
  });
}

/** A wave on the twin, long enough that the terms with lower derivatives count too. */
export class SmoothWave {
  readonly dials: Dials = { [dialName("Live")]: 1 };
  readonly place: Place;
  readonly lengths: number[];
  /** The fastest rate at which the equations change the wave. */
  readonly rate: number;
  private state?: State<Posed>;

  /** `shorter` divides the length of the wave, and `lower` multiplies its height. */
  constructor(
    private readonly step: CompiledStep,
    shorter = 1,
    lower = 1,
  ) {
    const { dispersion } = step;
    const { state } = dispersion;
    const span = state.end - state.start;
    const place = typicalPlace(state);
    // The axes get unequal wave numbers, so that their terms cannot cancel.
    const longest = state.domain.map(({ left, right }, axis) => (2 * Math.PI * (1 + 0.23 * axis)) / (right - left));
    const relations = [place, ...dispersion.extremes].map((each) => dispersion.rates(each, longest));
    const rateOf = (times: number) => Math.max(1 / span, ...relations.flatMap((rates) => rates(times)).map(modulus));
    // The wave is the longest one on which the derivatives outweigh the terms that have none.
    const multiples = range(0, 12).map((k) => 1.5 ** k);
    const times = shorter * (multiples.find((each) => rateOf(each) > 3 * rateOf(0)) ?? 1);
    [this.place, this.rate] = [place, rateOf(times)];
    this.lengths = longest.map((k) => (2 * Math.PI) / (times * k));
    const set = (kind: DialKind, of: string | number, value: number) => (this.dials[dialName(kind, of)] = value);
    set("Time", "", place.t);
    for (const [axis, k] of longest.entries()) {
      set("Place", axis, place.point[axis]);
      set("Length", axis, this.lengths[axis]);
      set("Number", axis, times * k);
    }
    const levels = levelsOf(state);
    for (const { name, field, base, height, phase } of levels) {
      // A velocity gets the size that the wave in its field gives it.
      const speed = name !== field && 0.7 * this.rate * (levels.find((each) => each.name === field)?.height ?? 1);
      set("Base", name, speed ? 0.3 * lower * speed : base);
      set("Height", name, lower * (speed || height));
      set("Phase", name, phase);
    }
    // On a periodic grid, a constraint such as Poisson's equation takes only data of mean zero.
    const starts = () => tried(() => step.twin.solver(8, this.dials)) instanceof Solver;
    if (statedLaws(step.program.form).some(({ kind }) => kind === "constraint") && !step.shared("takes a mean", starts))
      for (const { name } of levels) set("Base", name, 0);
  }

  /** An integral or a largest value of the problem's own terms, over the twin's initial values. */
  scalar(symbol: Sym): number {
    this.state ??= new State(this.step.twin.at(this.dials));
    return this.state.scalar(symbol, 0, [], (values) => (each) => evaluate(moved(each), values));
  }

  /** A derivative of the initial values at the origin, if they give it. */
  initial(jet: Jet): number | undefined {
    const name = jetName({ field: jet.field, x: 0, t: jet.t });
    const [base, height, phase] = (["Base", "Height", "Phase"] as const).map(
      (kind) => this.dials[dialName(kind, name)],
    );
    if (base === undefined) return undefined;
    const scale = this.lengths.reduce(
      (total, length, axis) => total * ((2 * Math.PI) / length) ** ordersOf(jet)[axis],
      1,
    );
    return (rankOf(jet) ? 0 : base) + height * scale * Math.cos(phase + (rankOf(jet) * Math.PI) / 2);
  }
}
