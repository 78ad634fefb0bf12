/** The plan of a sweep: which runs it has, and how shards share them. It is plain data, and heads the file of results. */
import { InputError, within } from "../numerics/errors.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { sym } from "../symbolic/expr.ts";
import { parse, scopeOf } from "../symbolic/parse.ts";
import { plainName, suggest } from "../symbolic/spelling.ts";
import { cellsValue, MAX_RUNS, meshesOf, settingValue, type Value, type ValueList, valuesOf } from "./ranges.ts";
import { itemsOf, type Numeric, numberOf, type Setting } from "./settings.ts";

export interface PlanOptions {
  /** Each of these takes a list. A grid with a count for each axis is "64x32", or a list within the list. */
  cells?: ValueList;
  /** A step may be a formula in h, the smallest spacing of the grid. */
  dt?: ValueList;
  tol?: ValueList;
  cfl?: ValueList;
  until?: ValueList;
  set?: Readonly<Record<string, ValueList>>;
  /** Options and parameters whose lists go in step, and not in every combination. */
  together?: string | readonly string[];
  /** A parameter to find the best value of, for each combination of the rest. Its list is the first scan. */
  minimize?: string;
  /** The error to minimize: a norm, such as "l2", or "u.l2" for one field. By default "max". */
  error?: string;
  trackError?: boolean;
  /** Points at which to record the solution. */
  probe?: readonly Setting[];
}

const OPTIONS = ["cells", "dt", "tol", "cfl", "until"] as const;
const NORMS = ["max", "l2", "rms", "maxOverSteps"];
/** A scan between two values takes this many intervals. */
const SCAN = 10;

export interface Plan {
  problem: string;
  /** The values of "scheme", of each option, and of each parameter as "set.name". The last varies fastest. */
  lists: Record<string, Value[]>;
  together: string[];
  minimize?: { parameter: string; values: number[]; field?: string; norm: string };
  trackError: boolean;
  probes: number[][];
}

export interface Point {
  /** Its place in the whole sweep, from 0. */
  index: number;
  scheme: string;
  cells?: number | number[];
  dt?: number | string;
  tol?: number;
  cfl?: number;
  until?: number;
  set: Record<string, Value>;
}

/** The K-th of N parts, from 1. */
export type Shard = readonly [k: number, n: number];

const H = sym("h", "placeholder");
const WITH_H = scopeOf([["h", H]]);

/** The value of a step that may be a formula in the spacing. */
export const stepFor = (dt: number | string, spacing: () => number): number =>
  typeof dt === "number" ? dt : evaluate(parse(dt, WITH_H), spacing);

function stepValue(item: Numeric | readonly Numeric[]): Value {
  if (typeof item !== "string") return numberOf(item);
  return Number.isNaN(stepFor(item, () => Number.NaN)) && item.includes("h") ? item.trim() : numberOf(item);
}

function readLists(schemes: readonly string[], options: PlanOptions): Plan["lists"] {
  const lists: Plan["lists"] = { scheme: [...schemes] };
  // In order of name, so that the order of the flags does not make another sweep.
  for (const [key, given] of Object.entries(options.set ?? {}).sort(([a], [b]) => (a < b ? -1 : 1))) {
    const read = () => (/^(scheme\.)?knots$/.test(key) ? meshesOf(given) : valuesOf(given, settingValue));
    lists[`set.${plainName(key)}`] = within(["set", key], read);
  }
  for (const key of OPTIONS) {
    const given = options[key];
    const read = key === "cells" ? cellsValue : key === "dt" ? stepValue : numberOf;
    if (given !== undefined) lists[key] = within([key], () => valuesOf(given, read));
    const isFair = (value: Value) =>
      [value].flat().every((each) => key === "until" || typeof each === "string" || each > 0);
    const bad = lists[key]?.find(
      (value) => !isFair(value) || (key === "cells" && ![value].flat().every(Number.isInteger)),
    );
    if (bad !== undefined)
      throw new InputError(`${bad} is among the values.`, `Give positive ${key === "cells" ? "whole " : ""}numbers.`, [
        key,
      ]);
  }
  return lists;
}

function listNamed(lists: Plan["lists"], given: string): string {
  const name = plainName(given.trim());
  const key = [name, `set.${name}`].find((each) => Object.hasOwn(lists, each));
  if (key) return key;
  const known = Object.keys(lists).map((each) => each.replace(/^set\./, ""));
  throw new InputError(`the sweep has no list "${name}".`, suggest(name, known));
}

/** Takes the list of the parameter out of the grid. */
function readSearch(lists: Plan["lists"], given: string, error = "max"): Plan["minimize"] {
  const parameter = plainName(given);
  const listed = lists[`set.${parameter}`] ?? [];
  const values = [...new Set(listed)].filter((value) => typeof value === "number").sort((a, b) => a - b);
  if (values.length < 2 || listed.some((value) => typeof value !== "number")) {
    const remedy = `Set it to the two ends of an interval, as in ${parameter}=-1,1, or to a range of numbers to scan.`;
    throw new InputError(`there are no numbers to search for ${parameter}.`, remedy, ["minimize"]);
  }
  delete lists[`set.${parameter}`];
  const [, field, norm] = /^(?:(.*)\.)?(.*)$/s.exec(error) ?? [];
  if (!NORMS.includes(norm)) throw new InputError(`there is no norm "${norm}".`, suggest(norm, NORMS), ["error"]);
  const [low, high] = values;
  const scan = values.length > 2 ? values : (valuesOf(`${low}:${(high - low) / SCAN}:${high}`, numberOf) as number[]);
  return { parameter, values: scan, ...(field && { field: plainName(field) }), norm };
}

export function readPlan(schemes: readonly string[], problem: string, options: PlanOptions): Plan {
  const lists = readLists(schemes, options);
  if (options.error !== undefined && options.minimize === undefined)
    throw new InputError("no parameter is being searched.", "Give `minimize` too.", ["error"]);
  const minimize = options.minimize === undefined ? undefined : readSearch(lists, options.minimize, options.error);
  const names = options.together === undefined ? [] : itemsOf(options.together);
  const named = within(["together"], () => names.map((name) => listNamed(lists, String(name))));
  const together = Object.keys(lists).filter((key) => named.includes(key));
  const lengths = together.map((key) => lists[key].length);
  if (new Set(lengths).size > 1)
    throw new InputError(`the lists have ${lengths.join(" and ")} values.`, "Make them equally long.", ["together"]);
  for (const [key, values] of Object.entries(lists)) {
    const distinct = new Set(values.map(String));
    if (distinct.size < values.length && !together.includes(key))
      throw new InputError("a value is listed twice.", "Give each once.", key.split(/\.(.*)/s, 2));
  }
  const plan = {
    problem,
    lists,
    together,
    ...(minimize && { minimize }),
    trackError: Boolean(options.trackError) || minimize?.norm === "maxOverSteps",
    probes: within(["probe"], () => (options.probe ?? []).map((point) => itemsOf(point).map(numberOf))),
  };
  const runs = sizeOf(plan) * (minimize?.values.length ?? 1);
  if (runs > MAX_RUNS)
    throw new InputError(`this sweep has ${runs} runs.`, `Split it into sweeps of up to ${MAX_RUNS}.`);
  return plan;
}

/** The lists that vary as one, in order. */
const axesOf = ({ lists, together }: Plan): string[][] =>
  Object.keys(lists).flatMap((key) => (key === together[0] ? [together] : together.includes(key) ? [] : [[key]]));

export const sizeOf = (plan: Plan): number => axesOf(plan).reduce((size, [key]) => size * plan.lists[key].length, 1);

export function pointsOf(plan: Plan): Point[] {
  const size = sizeOf(plan);
  const axes = axesOf(plan);
  return Array.from({ length: size }, (_, index) => {
    const [options, set]: Record<string, Value>[] = [{}, {}];
    let stride = size;
    for (const keys of axes) {
      const { length } = plan.lists[keys[0]];
      stride /= length;
      for (const key of keys) {
        const value = plan.lists[key][Math.floor(index / stride) % length];
        if (key.startsWith("set.")) set[key.slice("set.".length)] = value;
        else options[key] = value;
      }
    }
    return { index, ...options, set } as Point;
  });
}

/** A rough guess, which only orders the runs. It uses no function whose rounding differs between machines. */
export function workOf({ cells = 1, dt, until = 1 }: Point): number {
  const counts = [cells].flat();
  return counts.reduce((a, b) => a * b) * (typeof dt === "number" ? 1 / dt : counts[0]) * (Math.abs(until) || 1);
}

/** The points of a shard, longest first. They are dealt like cards, so that no shard gets all the fine grids. */
export const shareOf = (points: readonly Point[], [k, n]: Shard = [1, 1]): Point[] =>
  points
    .map((point) => ({ point, work: workOf(point) }))
    .sort((a, b) => b.work - a.work)
    .filter((_, place) => place % n === k - 1)
    .map(({ point }) => point);
