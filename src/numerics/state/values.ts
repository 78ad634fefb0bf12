/** Gives a model the caller's values, in place of the solution that it has. */

import { InputError, resultOrFailure } from "../errors.ts";
import { weightedSum } from "../mesh/tensor.ts";
import type { Model } from "../module/model.ts";
import { AxisReader } from "../readout/axis-reader.ts";
import { Reader } from "../readout/reader.ts";
import { realNameOf } from "../readout/readout.ts";
import { Stepper } from "../stepping/stepper.ts";
import { assignValues } from "./coefficients.ts";

/** The values of some fields, each at the points where it lies. */
export type Values<Field extends string = string> = { readonly [Name in Field]?: ArrayLike<number> };

/** The share of the span of time that a step takes, if it is only to impose the conditions. */
const NO_TIME = 1e-18;

/** The caller's values, by the model's names for the fields. `count` gives the number of points of a field, and refuses one that there is not. */
export function checkedValues(values: Values, count: (name: string) => number): Map<string, Float64Array> {
  const remedy = "Give a list for each field by its name, as in `{u: [...]}`, with x running fastest.";
  if (typeof values !== "object" || !values || "length" in values)
    throw new InputError("these values name no field.", remedy);
  return new Map(
    Object.entries(values).map(([name, given]) => {
      const [wanted, list] = [count(name), Array.from(given ?? [])];
      if (name.startsWith("abs(")) throw new InputError(`${name} cannot be set.`, "Set the two parts, re and im.");
      if (list.length !== wanted)
        throw new InputError(`${name} has ${list.length} values for ${wanted} points.`, remedy);
      const fault = list.findIndex((value) => !Number.isFinite(value));
      if (fault >= 0) throw new InputError(`value ${fault} of ${name} is ${list[fault]}.`, "Give finite numbers.");
      return [realNameOf(name), Float64Array.from(list)];
    }),
  );
}

/** The arrays of each earlier level of a field, where a model holds those and not the increments. */
const earlierOf = ({ fields }: Model, name: string): Float64Array[] =>
  Array.from(fields, (_, k) => fields.get(`${name}[n-${k + 1}]`)?.current ?? []).filter((each) => "buffer" in each);

/** The number of earlier levels that a step reads. */
const depthOf = (model: Model): number =>
  Math.max(...Array.from(model.fields, ([name, { past }]) => past?.length ?? earlierOf(model, name).length));

/** Refuses levels from which the scheme cannot go on as it would from a start. */
export function requireEnough(stepper: Stepper, levels: readonly Map<string, Float64Array>[], scheme: string): void {
  const { model, steps } = stepper;
  const { carried = [], restarts } = model.setting ?? {};
  const depth = depthOf(model);
  const byFormula = "Or start it from a function under the problem's `functions`.";
  if (model.memories && steps)
    throw new InputError("a fractional derivative would remember the jump.", "Call `reset` first.");
  const lacking = carried.find((name) => !levels[0].has(name));
  if (lacking)
    throw new InputError(`${scheme} carries ${lacking}, which must suit the values.`, `Give it too. ${byFormula}`);
  if (model.numbers && !model.fit.renew)
    throw new InputError(`${scheme} carries numbers that only its start can find.`, `Use stencils. ${byFormula}`);
  if (levels.length === 1 && depth && !restarts)
    throw new InputError(
      `${scheme} takes its first steps from the problem's formulas, which these values replace.`,
      `Give ${depth + 1} levels, the latest first, or use a one-step scheme.`,
    );
  if (levels.length > 1 && levels.length !== depth + 1)
    throw new InputError(`${scheme} steps from ${depth + 1} of the levels, not ${levels.length}.`, "Give that many.");
  if (levels.some((level) => String([...level.keys()].sort()) !== String([...levels[0].keys()].sort())))
    throw new InputError("the levels have different fields.", "Give the same ones in each.");
}

/**
 * What the conditions and constraints make of the current level of `model`, by two steps of no length on `spare`. A
 * constraint that is averaged over a step is overshot by the first and undone by the second, so their mean is taken.
 */
function imposed(model: Model, spare: Model, t: number): Map<string, Float64Array> {
  const trial = new Stepper({ ...spare, startup: undefined, memories: undefined }, false);
  for (const [name, { current, past = [] }] of spare.fields) {
    current.set(model.fields.get(name.replace(/\[.*/, ""))?.current ?? []);
    for (const increment of past) increment.fill(0);
  }
  const means = new Map<string, Float64Array>();
  for (let round = 0; round < 2; round++) {
    trial.time = t;
    trial.take(NO_TIME * (model.time[1] - model.time[0]));
    for (const [name, { current }] of spare.fields)
      means.set(
        name,
        current.map((value, i) => value / 2 + (means.get(name)?.[i] ?? 0)),
      );
  }
  return means;
}

/** Gives a field that stands for a derivative of another that derivative, of the polynomials through the other's values. */
function differentiate(model: Model, name: string): void {
  const parent = [...model.fields].find(([, { reduced }]) => reduced?.name === name);
  if (!parent) throw new InputError(`${name} cannot be found from these values.`, "Give it too.");
  const [whole, { reduced }] = parent;
  const values = new Reader(model).values(whole, 0);
  const interpolation = new AxisReader({ ...model.axes[0], source: [] });
  const derivativeAt = (x: number) =>
    weightedSum(values, [values.length], interpolation.anywhere(x, reduced?.order ?? 0));
  assignValues(model, name, interpolation.points().map(derivativeAt));
}

/**
 * The fields that stand for a derivative that the space lacks, as in a box scheme. Their constraints hold only the sums of
 * neighbours, so a step of no length would leave them a sawtooth of magnified round-off.
 */
const boxDerivativesOf = ({ fields, axes }: Model): string[] =>
  [...fields.values()].flatMap(({ reduced }) => (reduced && reduced.order > axes[0].derivatives ? reduced.name : []));

function setLevel(model: Model, spare: Model, level: ReadonlyMap<string, Float64Array>, t: number): void {
  const ghosts = new Map(Array.from(level, ([name, values]) => [name, assignValues(model, name, values)]));
  const following = model.setting?.constrained?.filter((name) => !level.has(name)) ?? [];
  model.fit.renew?.(t, 0);
  Object.assign(spare.numbers ?? {}, model.numbers);
  if (!following.length && ![...ghosts.values()].some(({ length }) => length)) return;
  const found = spare.stages.length ? resultOrFailure(() => imposed(model, spare, t)) : undefined;
  if (!(found instanceof Map)) {
    // The ghosts stay extrapolated, which is as good where the values are smooth.
    for (const name of following) differentiate(model, name);
    return;
  }
  for (const [name, values] of found) {
    const current = model.fields.get(name)?.current ?? values;
    if (following.includes(name)) current.set(values);
    for (const i of ghosts.get(name) ?? []) current[i] = values[i];
  }
  for (const name of boxDerivativesOf(model)) if (following.includes(name)) differentiate(model, name);
}

/** `levels` has the latest first, dt apart. `spare` is another model of the same options, whose level is overwritten. */
export function setLevels(stepper: Stepper, spare: Model, levels: readonly Map<string, Float64Array>[], dt: number) {
  const { model, time } = stepper;
  const fields = [...model.fields].filter(([name]) => !name.includes("["));
  const found: Float64Array[][] = [];
  for (let k = levels.length - 1; k >= 0; k--) {
    setLevel(model, spare, levels[k], time - k * dt);
    found[k] = fields.map(([, { current }]) => current.slice());
  }
  for (const [f, [name, { past = [] }]] of fields.entries()) {
    for (const [k, array] of past.entries())
      array.set(found[k + 1]?.[f].map((v, i) => found[k][f][i] - v) ?? array.fill(0));
    for (const [k, array] of earlierOf(model, name).entries()) array.set((found[k + 1] ?? found[0])[f]);
  }
  stepper.restart(levels.length > 1 ? dt : 0);
}
