/** Operator splitting: each part of the equation advances alone by its own rule, for the spans and in the order that `split` gives. */

import { Definitions } from "../../model/definitions.ts";
import { DT, T } from "../../model/jets.ts";
import { throughReductions } from "../../model/scalars.ts";
import type { PartRule, StepDeclaration } from "../../model/scheme/schema.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { add, div, type Expr, isInteger, mul, ONE, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { contains, mapSymbols } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import type { Evolution } from "../rewrite/form.ts";
import { evolutionsOf } from "../rewrite/form.ts";
import type { Arguments } from "../steps/flows.ts";
import { Flows, readCall } from "../steps/flows.ts";
import { Pattern } from "../time/pattern.ts";
import { type Level, mapEquations, NEW, OLD, type StagePlan, withLevels } from "../time/plan.ts";
import { type Flow, ONE_STEP, type Stepping, type TimeRule } from "../time/stepping.ts";
import { derivativesAlong } from "./derivatives.ts";
import { exactFlow } from "./exact.ts";
import type { Progress } from "./levels.ts";
import { withSideData } from "./sides.ts";

const MAX_FLOWS = 100;

/** The flows of single parts that `split` comes to, with each composition and repeat written out. */
function flowsOf(scheme: Scheme): Flow[] {
  const { parts = {}, split = [] } = scheme.time;
  const compositions = new Flows(scheme.time.flows);
  const definitions = new Definitions(scheme.time.definitions, (text) => read(text, new Map()));
  const read = (text: string | number, given: Arguments): Expr => {
    const { names, lookup } = schemeScope(scheme, { dt: DT, ...Object.fromEntries(given) });
    return parse(text, {
      names: [...names, ...definitions.names],
      lookup: (name) => lookup(name) ?? definitions.get(name),
    });
  };
  definitions.check();
  const tooMany = () => new InputError(`this comes to more than ${MAX_FLOWS} flows.`, "Use fewer.");
  let calls = 0;
  const block = (steps: readonly StepDeclaration[], given: Arguments): Flow[] =>
    steps.flatMap((step, k) => within([k], () => flowsIn(step, given)));
  const flowsIn = (step: StepDeclaration, given: Arguments): Flow[] => {
    // Compositions and flows of no length count too, so that reading them comes to an end.
    if (++calls > 4 * MAX_FLOWS) throw tooMany();
    if (typeof step !== "string") {
      const count = "repeat" in step ? read(step.repeat, given) : ZERO;
      if (!isInteger(count) || count.value.compare(1) < 0)
        throw new InputError("a splitting takes only flows and repeats.", "Give `repeat` a positive whole number.");
      if (count.value.compare(MAX_FLOWS) > 0) throw tooMany();
      return range(1, count.value.valueOf()).flatMap(() => within(["steps"], () => block(step.steps, given)));
    }
    const { name, args } = readCall(step);
    const values = () => args.map((arg) => read(arg, given));
    const composed = compositions.call(name, values, block);
    if (composed) return composed;
    if (Object.hasOwn(parts, name)) return flowOf(name, values());
    const known = [...Object.keys(parts), ...compositions.names];
    throw new InputError(`"${name}" is no part and no flow.`, suggest(name, known));
  };
  const found = within(["split"], () => block(split, new Map()));
  if (found.length > MAX_FLOWS) throw tooMany().with({ path: ["split"] });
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

/** A part's flow over the one span that it is given. A span of no length needs none. */
function flowOf(part: string, spans: readonly Expr[]): Flow[] {
  const remedy = `Write it as in ${part}(dt/2).`;
  if (spans.length !== 1) throw new InputError(`${part} is given ${spans.length} arguments.`, remedy);
  const share = simplify(div(spans[0], DT));
  if (contains(share, DT)) throw new InputError(`the span of ${part} is no multiple of dt.`, remedy);
  return share === ZERO ? [] : [{ part, share }];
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

/** One part of the equations, with the stages that take it alone from level n to level n+1. */
interface Part {
  name: string;
  /** A law with only this part of its rate. */
  lawOf(law: Evolution): Evolution;
  plans: StagePlan[];
  rule: Flow["rule"];
}

/** `posed` has the laws of the part alone. */
function stagesOf(name: string, posed: Posed, steppingOf: Stepper): Pick<Part, "plans" | "rule"> {
  const rule = posed.scheme.time.parts?.[name] ?? {};
  const exact = rule.exact && exactFlow(posed);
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

/**
 * Joins the stages of the flows into one step. Each part keeps its own clock, so a level has a time for each part. Its own
 * time is that of the `main` part.
 */
function composed(flows: readonly Flow[], parts: readonly Part[], main: number) {
  const progress: Progress[] = [];
  let [start, clocks] = [OLD, parts.map((): Expr => ZERO)];
  const step = flows.flatMap(({ part, share }, k) => {
    const p = parts.findIndex(({ name }) => name === part);
    const { plans, lawOf } = parts[p];
    const before = clocks;
    const clocksAt = (level: Level) => before.with(p, simplify(add(before[p], mul(share, level.time))));
    // The part's rule leads from level n to level n+1, and each of its levels becomes one of the whole step.
    const levels = new Map([[OLD.name, start]]);
    for (const inner of plans.flatMap(({ unknowns }) => unknowns)) {
      const isLast = inner === NEW && k === flows.length - 1;
      const level = isLast ? NEW : { name: String(progress.length + 1), time: clocksAt(inner)[main] };
      levels.set(inner.name, level);
      if (!isLast) progress.push({ level, first: clocksAt(inner) });
    }
    [start, clocks] = [levels.get(NEW.name) ?? NEW, clocksAt(NEW)];
    const span = mul(share, DT);
    const onClock = (symbol: Sym) => (symbol === DT ? span : symbol === T ? add(T, mul(before[p], DT)) : undefined);
    return plans.map((plan): StagePlan => {
      const ofPart = { ...plan, advance: (law: Evolution) => plan.advance(lawOf(law)) };
      const timed = mapEquations(ofPart, (e) => throughReductions(e, (each) => mapSymbols(each, onClock)));
      const name = `${part}(${print(span)})${plan.name === "the step" ? "" : `, ${plan.name}`}`;
      return { ...withLevels(timed, levels), name };
    });
  });
  return { step, progress };
}

export function bySplitting(time: TimeRule, posed: Posed, steppingOf: Stepper): Stepping {
  const { scheme, problem, form } = posed;
  const declared = Object.keys(scheme.time.parts ?? {});
  const pattern = within(["parts"], () => new Pattern(`u_t = ${declared.join(" + ")}`, problem.domain.length));
  const laws = evolutionsOf(form);
  const rateOf = (name: string, law: Evolution) => within(["parts"], () => pattern.match(law)).get(name) ?? ZERO;
  const present = declared.filter((name) => laws.some((law) => rateOf(name, law) !== ZERO));
  const parts = (present.length ? present : declared.slice(0, 1)).map((name): Part => {
    const lawOf = (law: Evolution) => ({ ...law, parts: undefined, rate: rateOf(name, law) });
    const alone = { ...form, laws: form.laws.map((law) => (law.kind === "evolution" ? lawOf(law) : law)) };
    return { name, lawOf, ...stagesOf(name, { ...posed, form: alone }, steppingOf) };
  });
  const flows = (time.flows ?? []).flatMap((flow) =>
    parts.filter(({ name }) => name === flow.part).map(({ rule }) => ({ ...flow, rule })),
  );
  // The conditions belong to the part with most derivatives.
  const ranks = parts.map(({ name }) =>
    Math.max(...laws.flatMap((law) => problem.domain.map((_, axis) => derivativesAlong(rateOf(name, law), axis)))),
  );
  const { step, progress } = composed(flows, parts, ranks.indexOf(Math.max(...ranks)));
  const ratesOf = (law: Evolution) => parts.map(({ name }) => rateOf(name, law));
  const sides = form.boundary.some(Boolean) && parts.length > 1 ? withSideData(posed, ratesOf, progress) : undefined;
  // A stage that has its own way with the conditions takes the problem's data as they are.
  const atSides = sides && (sides.matched && !step.some(({ constrain }) => constrain) ? 2 : 1);
  return { ...ONE_STEP, form: sides?.form ?? form, time: { ...time, flows, atSides }, step };
}
