/** A stage whose rows hold numbers that come from the whole grid. */
import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Step } from "../module/model.ts";
import { Anderson } from "../transforms/anderson.ts";

/** The numbers that depend on the stage's own unknowns, and so are solved for with them. */
export interface Coupling {
  name: string;
  /** The record that holds the numbers, and their keys in it. */
  found: Record<string, number>;
  keys: readonly string[];
  unknowns: readonly Float64Array[];
  start: readonly Float64Array[];
  /** There is one number, and it and the unknowns are affine in each other. */
  affine: boolean;
  /** Finds the numbers from the unknowns as they are. */
  find(t: number, dt: number): void;
}

export interface ScalarsDefinition {
  /** Finds the numbers that known levels give. */
  before?(t: number, dt: number): void;
  coupled?: Coupling;
  /** Sets the numbers that the scheme carries on. */
  after?(t: number, dt: number): void;
}

const MAX_ROUNDS = 60;
const CONVERGED = 1e-15;
/** A change this small that no longer shrinks is round-off. */
const STALLED = 1e-9;

/** Solves the stage with the numbers held, again and again, while the secant method corrects them. */
function coupledSolve(stage: Step, { name, found, keys, unknowns, start, affine, find }: Coupling): Step["solve"] {
  const earlier = unknowns.map((values) => values.slice());
  const [held, misses] = [new Float64Array(keys.length), new Float64Array(keys.length)];
  const anderson = new Anderson(keys.length);
  const blend = (share: number) => {
    for (const [k, values] of unknowns.entries()) {
      const other = earlier[k];
      for (let j = 0; j < values.length; j++) values[j] = other[j] + share * (values[j] - other[j]);
    }
  };
  const relativeChange = () => {
    let change = 0;
    for (const [k, values] of unknowns.entries()) {
      const other = earlier[k];
      for (let j = 0; j < values.length; j++) change = Math.max(change, Math.abs(other[j] - values[j]));
    }
    return change && change / Math.max(...unknowns.map((values) => largestOf(values)));
  };
  return (t, dt) => {
    for (const [k, values] of unknowns.entries()) values.set(start[k]);
    find(t, dt);
    anderson.restart();
    for (let round = 0, lastHeld = 0, lastMiss = 0, lastChange = Number.NaN; round < MAX_ROUNDS; round++) {
      for (const [i, key] of keys.entries()) held[i] = found[key];
      stage.solve(t, dt);
      find(t, dt);
      for (const [i, key] of keys.entries()) misses[i] = held[i] - found[key];
      if (misses.every((miss) => miss === 0)) return;
      if (round && affine) {
        // The solution lies on the line through the two that have been found. The second may be far off, so this goes from the first.
        const share = misses[0] === lastMiss ? 1 : lastMiss / (lastMiss - misses[0]);
        blend(share);
        found[keys[0]] = lastHeld + share * (held[0] - lastHeld);
        return;
      }
      const change = round ? relativeChange() : Number.NaN;
      if (change <= CONVERGED || (change < STALLED && change > 0.5 * lastChange)) return;
      for (const [k, values] of unknowns.entries()) earlier[k].set(values);
      [lastHeld, lastMiss, lastChange] = [held[0], misses[0], change];
      anderson.improve(misses);
      for (const [i, key] of keys.entries()) found[key] = held[i] - misses[i];
    }
    throw new RunError(
      t,
      `the integrals or largest values in ${name} did not settle in ${MAX_ROUNDS} rounds. Try a smaller dt.`,
      "no-convergence",
    );
  };
}

export function withScalars(stage: Step, { before, coupled, after }: ScalarsDefinition): Step {
  const solve = coupled ? coupledSolve(stage, coupled) : stage.solve.bind(stage);
  return {
    advances: stage.advances,
    renew: after,
    release: () => stage.release?.(),
    solve(t, dt) {
      before?.(t, dt);
      solve(t, dt);
      after?.(t, dt);
    },
  };
}
