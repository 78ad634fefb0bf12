/** Operator splitting: each part of the equation advances alone by its own rule, for the spans and in the order that `split` gives. */

import { DT, T } from "../../model/jets.ts";
import { throughReductions } from "../../model/scalars.ts";
import type { PartRule, StepDeclaration } from "../../model/scheme/schema.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { add, div, type Expr, isInteger, mul, ONE, sum, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { contains, mapSymbols } from "../../symbolic/traverse.ts";
import type { Posed, Semidiscrete } from "../program/program.ts";
import type { Evolution } from "../rewrite/form.ts";
import { evolutionsOf } from "../rewrite/form.ts";
import { splitCall } from "../steps/steps.ts";
import { Pattern } from "../time/pattern.ts";
import { type Level, mapEquations, NEW, OLD, type StagePlan, withLevels } from "../time/plan.ts";
import { type Flow, ONE_STEP, type Stepping, type TimeRule } from "../time/stepping.ts";
import { derivativesAlong } from "./derivatives.ts";
import { exactFlow } from "./exact.ts";
import type { Progress } from "./levels.ts";
import { withSideData } from "./sides.ts";

const KEYS = ["parts", "split", "flows", "definitions"];
const MAX_FLOWS = 100;

/** The flows that `split` comes to, with each composition and repeat written out. */
function flowsOf(scheme: Scheme): Flow[] {
  const { parts = {}, split = [], flows = {}, definitions = {} } = scheme.time;
  const heads = new Map(Object.keys(flows).map((key) => [splitCall(key)?.name, key]));
  const known: Record<string, Expr> = { dt: DT };
  for (const [name, text] of Object.entries(definitions))
    known[name] = within(["definitions", name], () => parse(text, schemeScope(scheme, known)));
  const found: Flow[] = [];
  let calls = 0;
  const read = (step: StepDeclaration, scope: Scope): void => {
    if (++calls > 4 * MAX_FLOWS || found.length > MAX_FLOWS)
      throw new InputError(`this comes to more than ${MAX_FLOWS} flows.`, "Use fewer, and let no flow call itself.");
    if (typeof step !== "string") {
      const count = "repeat" in step ? parse(step.repeat, scope) : ZERO;
      if (!isInteger(count) || count.value.compare(1) < 0)
        throw new InputError("a splitting takes only flows and repeats.", "Give `repeat` a positive whole number.");
      for (let round = 0; round < count.value.valueOf(); round++) for (const each of step.steps) read(each, scope);
      return;
    }
    const { name, args } = splitCall(step) ?? { name: step, args: [] };
    const key = heads.get(name);
    if (key === undefined && !Object.hasOwn(parts, name))
      throw new InputError(
        `"${name}" is no part and no flow.`,
        suggest(name, [...Object.keys(parts), ...Object.keys(flows)]),
      );
    const names = key === undefined ? ["span"] : (splitCall(key)?.args ?? []).map(checkedName);
    if (args.length !== names.length)
      throw new InputError(
        `${name} is given ${args.length} arguments.`,
        `Give it ${names.length}, as in ${name}(dt/2).`,
      );
    const values = args.map((arg) => parse(arg, scope));
    if (key !== undefined) {
      const inner = schemeScope(scheme, { ...known, ...Object.fromEntries(names.map((each, k) => [each, values[k]])) });
      for (const each of flows[key]) read(each, inner);
      return;
    }
    const share = simplify(div(values[0], DT));
    if (contains(share, DT))
      throw new InputError(`the span of ${name} is no multiple of dt.`, `Write it as in ${name}(dt/2).`);
    if (share !== ZERO) found.push({ part: name, share });
  };
  for (const [k, step] of split.entries()) within(["split", k], () => read(step, schemeScope(scheme, known)));
  for (const name of Object.keys(parts)) {
    const total = simplify(sum(found.filter(({ part }) => part === name).map(({ share }) => share)));
    if (!areEqual(total, ONE))
      throw new InputError(
        `the spans of ${name} add up to ${print(mul(total, DT))}.`,
        "Advance each part by dt in all.",
        ["split"],
      );
  }
  return found;
}

/** The scheme that a part has to itself. */
const schemeFor = (scheme: Scheme, { exact, ...time }: PartRule): Scheme => ({ ...scheme, time });
const isNumerical = ({ tableau, formula }: PartRule) => tableau !== undefined || formula !== undefined;

/** An error in a part's own rule belongs under that part. */
function inPart<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error.path[0] !== "time") throw error;
    throw error.with({ path: ["parts", name, ...error.path.slice(1)] });
  }
}

/** What can be known of a splitting without a problem. `readRule` reads any other rule. */
export function readSplitting(scheme: Scheme, readRule: (scheme: Scheme) => TimeRule): TimeRule {
  const { parts, split } = scheme.time;
  const stray = Object.entries(scheme.time).find(([key, given]) => given !== undefined && !KEYS.includes(key))?.[0];
  if (stray) throw new InputError("this does not go with a splitting.", "Remove it.", [stray]);
  if (!parts || !split)
    throw new InputError("this is missing.", "Give `parts: {A: {tableau: rk4}, ...}` and `split: [A(dt), ...]`.", [
      parts ? "split" : "parts",
    ]);
  const rules = Object.entries(parts).map(([name, rule]) => {
    within(["parts", name], () => checkedName(name));
    if (/\bn ?- ?\d/.test(JSON.stringify([rule.formula, rule.definitions])))
      throw new InputError(
        "the other parts change the levels between the flows of this one, so it cannot look back.",
        "Give it a rule of one step.",
        ["parts", name],
      );
    const numerical =
      rule.exact && !isNumerical(rule) ? [] : inPart(name, () => readRule(schemeFor(scheme, rule)).description);
    return `${name} by ${[rule.exact ? "its exact flow" : [], numerical].flat().join(", or else ")}`;
  });
  const flows = flowsOf(scheme);
  const order = flows.map(({ part, share }) => `${part}(${print(mul(share, DT))})`);
  return { description: `${order.join(", ")}; ${rules.join("; ")}`, tableaux: [], flows };
}

type Stepper = (posed: Posed) => Stepping;

/** The stages that take the laws of one part from level n to level n+1. */
function stagesOf(
  name: string,
  posed: Posed,
  modal: boolean,
  steppingOf: Stepper,
): { plans: StagePlan[]; rule: Flow["rule"] } {
  const rule = posed.scheme.time.parts?.[name] ?? {};
  const exact = rule.exact && exactFlow(posed, modal);
  if (exact) return { plans: [exact], rule: "exact" };
  if (!isNumerical(rule))
    throw new InputError(
      `the flow of ${name} has no closed form on this equation and this space.`,
      "Add a `tableau` to serve where it has none.",
      ["parts", name, "exact"],
    );
  const { step, time } = inPart(name, () => steppingOf({ ...posed, scheme: schemeFor(posed.scheme, rule) }));
  return { plans: step.filter((each) => each.kind === "solve"), rule: time.tableaux[0]?.[1] };
}

export function bySplitting(time: TimeRule, posed: Posed, kind: Semidiscrete["kind"], steppingOf: Stepper): Stepping {
  const { scheme, problem, form } = posed;
  const declared = Object.keys(scheme.time.parts ?? {});
  const pattern = within(["parts"], () => new Pattern(`u_t = ${declared.join(" + ")}`, problem.domain.length));
  const laws = evolutionsOf(form);
  const alone = (name: string) => (law: Evolution) => ({
    ...law,
    parts: undefined,
    rate: within(["parts"], () => pattern.match(law)).get(name) ?? ZERO,
  });
  const present = declared.filter((name) => laws.some((law) => alone(name)(law).rate !== ZERO));
  const names = present.length ? present : declared.slice(0, 1);
  const partsOf = (law: Evolution) => names.map((name) => alone(name)(law).rate);
  const bounded = form.boundary.some(Boolean);
  const modal = kind === "spectral" && !bounded;
  const stages = names.map((name) => {
    const own = form.laws.map((law) => (law.kind === "evolution" ? alone(name)(law) : law));
    return stagesOf(name, { ...posed, form: { ...form, laws: own } }, modal, steppingOf);
  });
  // Each part keeps its own time. A level has that of the part with most derivatives, which its conditions belong to.
  const ranks = names.map((_, p) =>
    Math.max(...laws.flatMap((law) => problem.domain.map((_, axis) => derivativesAlong(partsOf(law)[p], axis)))),
  );
  const main = ranks.indexOf(Math.max(...ranks));
  const flows = (time.flows ?? [])
    .filter(({ part }) => names.includes(part))
    .map((flow) => ({ ...flow, rule: stages[names.indexOf(flow.part)].rule }));
  const progress: Progress[] = [];
  let [start, clocks] = [OLD, names.map((): Expr => ZERO)];
  const step = flows.flatMap(({ part, share }, k) => {
    const p = names.indexOf(part);
    const [from, before] = [clocks[p], clocks];
    const reached = (level: Level) => before.with(p, simplify(add(from, mul(share, level.time))));
    const levels = new Map([[OLD.name, start]]);
    for (const inner of stages[p].plans.flatMap(({ unknowns }) => unknowns)) {
      const isLast = inner === NEW && k === flows.length - 1;
      const level = isLast ? NEW : { name: String(progress.length + 1), time: reached(inner)[main] };
      levels.set(inner.name, level);
      if (!isLast) progress.push({ level, first: reached(inner) });
    }
    [start, clocks] = [levels.get(NEW.name) ?? NEW, reached(NEW)];
    const timed = (e: Expr) =>
      mapSymbols(e, (symbol) => (symbol === DT ? mul(share, DT) : symbol === T ? add(T, mul(from, DT)) : undefined));
    return stages[p].plans.map((plan) => ({
      ...withLevels(
        mapEquations({ ...plan, advance: (law) => plan.advance(alone(part)(law)) }, (e) => throughReductions(e, timed)),
        levels,
      ),
      name: `${part}(${print(mul(share, DT))})${plan.name === "the step" ? "" : `, ${plan.name}`}`,
    }));
  });
  const sides = bounded && names.length > 1 ? withSideData(posed, partsOf, progress) : undefined;
  // A stage that has its own way with the conditions takes the problem's data as they are.
  const atSides = sides && (sides.matched && !step.some(({ constrain }) => constrain) ? 2 : 1);
  return { ...ONE_STEP, form: sides?.form ?? form, time: { ...time, flows, atSides }, step };
}
