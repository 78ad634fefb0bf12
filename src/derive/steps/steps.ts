/** A time rule that is written as steps: statements on whole fields, flows that group them, and loops. */

import { jetOf, T } from "../../model/jets.ts";
import type { FormulaDeclaration, StepDeclaration } from "../../model/scheme/schema.ts";
import { itemsOf } from "../../model/settings.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, call, type Expr, mul, type Sym, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { splitEquation } from "../../symbolic/parse.ts";
import { plainText, suggest } from "../../symbolic/spelling.ts";
import { contains, dependsOn } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import type { Landing, Statement } from "../program/statements.ts";
import { hasWaves, RUNNING, valueBehind } from "../spectral/statements.ts";
import { DEFAULT_FORM } from "../time/pattern.ts";
import { atLevel, NEW, OLD, valueAt } from "../time/plan.ts";
import type { Stepping, TimeRule } from "../time/stepping.ts";
import { CARRIER, HARMONIC } from "./harmonics.ts";
import { NeedsDiagonal } from "./multipliers.ts";
import { constantNumber, isField, knownNumber, oneNumber } from "./numbers.ts";
import { Semilinear } from "./semilinear.ts";
import { Vocabulary } from "./vocabulary.ts";

const KEYS = [
  "form",
  "definitions",
  "flows",
  "steps",
  "whole",
  "steady",
  "requires",
  "start",
  "otherwise",
  "exponential",
];
const MAX_STATEMENTS = 400;

type Arguments = ReadonlyMap<string, Expr>;
const NONE: Arguments = new Map();

/** "kick(s, c)" as its name and its arguments. */
export function splitCall(text: string): { name: string; args: string[] } | undefined {
  const [, name, inside] = /^(\w+) ?(?:\((.*)\))?$/.exec(plainText(text)) ?? [];
  return name ? { name, args: inside?.trim() ? itemsOf(inside).map((arg) => String(arg).trim()) : [] } : undefined;
}

class StepsReader {
  private readonly words: Vocabulary;
  private readonly flows = new Map<string, { key: string; names: string[] }>();
  private readonly active: string[] = [];
  private statements = 0;
  private loops = 0;

  constructor(
    private readonly posed: Posed,
    private readonly declared: FormulaDeclaration,
    private readonly equations: Semilinear,
  ) {
    this.words = new Vocabulary(posed, declared, equations);
    for (const key of Object.keys(declared.flows ?? {})) {
      const head = splitCall(key);
      if (!head)
        throw new InputError("this is no flow.", "Write a name with its arguments, as in kick(s).", ["flows", key]);
      this.flows.set(head.name, { key, names: within(["flows", key], () => head.args.map(checkedName)) });
    }
  }

  read(time: TimeRule): Stepping<Statement> {
    const { declared, words, equations } = this;
    const { steps = [], start, steady, whole = false, requires = {} } = declared;
    const first = steady?.first && within(["steady", "first"], () => this.list(steady.first ?? []));
    const startSteps = typeof start === "object" ? start.steps : undefined;
    const opening = startSteps && within(["start", "steps"], () => this.list(startSteps));
    if (words.depth)
      throw new InputError("these steps cannot read a level before n.", "Write a one-step rule.", [
        first ? "steady" : "start",
      ]);
    const step = within(["steps"], () => this.list(steps));
    if (Boolean(words.depth) !== Boolean(start) || (start && !opening) || (words.depth && (whole || steady)))
      throw new InputError(
        "steps that read u[n-1] need a fixed dt and `start: {steps: ...}`, and no others take a start.",
        "Add or remove it.",
        ["start"],
      );
    const { fields } = equations;
    const forAll = (text: string) => words.components(this.test(text, NONE));
    const findings = (name: string) =>
      (words.variables.get(name) ?? [])
        .filter((held) => !jetOf(held))
        .map((held, i) => [fields.length > 1 ? `${name}(${fields[i]})` : name, held] as const);
    const missing = steady?.report?.find((name) => findings(name).length === 0);
    if (missing)
      throw new InputError(`the steps find no number "${missing}".`, "Report one that they do.", ["steady", "report"]);
    const back = this.posed.form.fields.map(({ name }) => [valueAt(name, OLD.name), valueAt(name, NEW.name)] as const);
    return {
      form: this.posed.form,
      time: { ...time, equations },
      substeps: 1,
      fit: first ? [...first, { kind: "assign", text: "the first iterate", values: new Map(back) }] : [],
      startup: opening ? range(1, words.depth).map(() => opening) : [],
      step,
      depth: words.depth,
      plansSteps: whole || Boolean(steady),
      steady:
        steady &&
        within(["steady"], () => ({
          until: within(["until"], () =>
            forAll(steady.until)
              .map((each) => knownNumber(each))
              .reduce((a, b) => call("&&", a, b)),
          ),
          limit: within(["limit"], () => this.shared(words.read(steady.limit, NONE))),
          report: new Map((steady.report ?? []).flatMap(findings)),
        })),
      requirements: new Map(
        Object.entries(requires).flatMap(([text, reason]) =>
          within(["requires", text], () => forAll(text).map((each) => [constantNumber(each), reason] as const)),
        ),
      ),
    };
  }

  /** A whole step, from level n to level n+1. */
  private list(steps: readonly StepDeclaration[]): Statement[] {
    const { words } = this;
    words.variables.clear();
    words.clock = T;
    for (const name of ["u", "u_t"]) {
      const fields = words.stateOf(name);
      if (fields)
        words.variables.set(
          name,
          fields.map((field) => valueAt(field, OLD.name)),
        );
    }
    return [...this.block(steps, NONE), ...this.detach(), ...this.derived()];
  }

  /** The fields that the others give outright, at level n+1. */
  private derived(): Statement[] {
    return this.equations.derived.map(
      ([field, value]): Statement => ({
        kind: "assign",
        text: `${field}, from its equation`,
        values: new Map([[valueAt(field, NEW.name), atLevel(value, NEW)]]),
      }),
    );
  }

  /** Until a field is first assigned its name means level n. A loop or the step's end needs it at level n+1. */
  private detach(): Statement[] {
    const values = new Map<Sym, Expr>();
    for (const name of ["u", "u_t"]) {
      const [held, targets] = [
        this.words.variables.get(name) ?? [],
        this.words.stateOf(name)?.map((field) => valueAt(field, NEW.name)),
      ];
      if (!targets || held[0] === targets[0]) continue;
      for (const [i, target] of targets.entries()) values.set(target, held[i]);
      this.words.variables.set(name, targets);
    }
    return values.size ? [{ kind: "assign", text: "a copy to work on", values }] : [];
  }

  private block(steps: readonly StepDeclaration[], given: Arguments): Statement[] {
    return steps.flatMap((step, k) =>
      within([k], () => {
        if (++this.statements > MAX_STATEMENTS)
          throw new InputError(`the flows come to more than ${MAX_STATEMENTS} statements.`, "Use `repeat`.");
        if (typeof step !== "string")
          return [...this.detach(), "repeat" in step ? this.loop(step, given) : this.branch(step, given)];
        return /(?<![<>=!])=(?!=)/.test(step) ? this.assignment(step, given) : this.flow(step, given);
      }),
    );
  }

  /** Reads a block that may not run. What it names first is therefore its own. */
  private inner(steps: readonly StepDeclaration[], given: Arguments, clock: Expr, ...path: string[]) {
    const { words } = this;
    const known = new Set(words.variables.keys());
    words.clock = clock;
    const body = within(path, () => this.block(steps, given));
    for (const name of [...words.variables.keys()]) if (!known.has(name)) words.variables.delete(name);
    return { body, end: words.clock };
  }

  private loop(
    { repeat, steps, stop }: Extract<Exclude<StepDeclaration, string>, { repeat: unknown }>,
    given: Arguments,
  ): Statement {
    const { words } = this;
    const count = within(["repeat"], () => this.shared(words.read(repeat, given)));
    const counter = sym(`round$${++this.loops}`, RUNNING);
    // One reading shows how far a round moves the clock, and a second puts that in.
    const { clock } = words;
    const stride = expand(sub(this.inner(steps, given, clock, "steps").end, clock));
    const { body } = this.inner(steps, given, add(clock, mul(counter, stride)), "steps");
    const landing = stop && within(["stop"], () => this.landing(stop, given, add(clock, mul(add(counter, 1), stride))));
    if (landing && stride === ZERO)
      throw new InputError("the loop does not say how far a round gets.", "Add `t = t + ...` to its steps.", ["stop"]);
    words.clock = add(clock, mul(count, stride));
    return { kind: "repeat", count, counter, body, stop: landing };
  }

  private landing(steps: readonly StepDeclaration[], given: Arguments, clock: Expr): Landing<Statement> {
    if (!this.declared.whole)
      throw new InputError("only steps that cover the whole span are stopped within.", "Remove this key.");
    const { body, end } = this.inner(steps, given, clock);
    return { body: [...body, ...this.derived()], time: end };
  }

  private branch(step: Extract<StepDeclaration, { if: unknown }>, given: Arguments): Statement {
    const { clock } = this.words;
    const test = within(["if"], () => this.shared(this.test(step.if, given)));
    const [taken, other] = [
      this.inner(step.steps, given, clock, "steps"),
      this.inner(step.else ?? [], given, clock, "else"),
    ];
    this.words.clock = call("if", test, taken.end, other.end);
    return { kind: "if", test, body: taken.body, otherwise: other.body };
  }

  private flow(text: string, given: Arguments): Statement[] {
    const { name, args } = splitCall(text) ?? { name: text, args: [] };
    const flow = this.flows.get(name);
    if (!flow) throw new InputError(`"${name}" is no assignment and no flow.`, suggest(name, [...this.flows.keys()]));
    if (args.length !== flow.names.length)
      throw new InputError(`${name} is given ${args.length} arguments.`, `Give it ${flow.names.length}.`);
    if (this.active.includes(name)) throw new InputError(`${name} calls itself.`, "Use `repeat`.");
    const values = new Map(args.map((arg, k) => [flow.names[k], this.words.read(arg, given)]));
    this.active.push(name);
    try {
      return this.block(this.declared.flows?.[flow.key] ?? [], values);
    } catch (error) {
      // The fault is in the flow's own text, wherever it was called from.
      if (!(error instanceof InputError) || error.source) throw error;
      throw error.with({ path: ["time", "flows", flow.key, ...error.path], source: "scheme" });
    } finally {
      this.active.pop();
    }
  }

  private assignment(text: string, given: Arguments): Statement[] {
    const { words, equations } = this;
    const found = text.split(";").map((each) => {
      const [name, right] = splitEquation(each);
      return { name: checkedName(name), value: words.read(right, given) };
    });
    const [values, onTest] = [new Map<Sym, Expr>(), new Map<Sym, Expr>()];
    const named = found
      .filter(({ name }) => name !== "t")
      .map(({ name, value }) => {
        const parts = words.components(value);
        if (parts.some((e) => contains(e, CARRIER) || contains(e, HARMONIC)))
          throw new InputError("`carrier` and `m` stand outside `harmonics`.", "Use them in it alone.");
        if (parts.some((e) => hasWaves(e) && !isField(e)))
          throw new InputError(`${name} would be a multiplier.`, "Put it under `definitions`.");
        if (
          given.has(name) ||
          Object.hasOwn(this.declared.definitions ?? {}, name) ||
          (!words.variables.has(name) && /^(n|given|any|L|dt)$|_[xyz]+$/.test(name))
        )
          throw new InputError(`the name "${name}" is taken.`, "Choose another.");
        const before = words.variables.get(name);
        const isNumber = before ? !jetOf(before[0]) : !parts.some(isField) && !words.namesField(value);
        const targets =
          words.stateOf(name)?.map((field) => valueAt(field, NEW.name)) ??
          equations.fields.map((field) =>
            isNumber ? sym(equations.fields.length > 1 ? `${name}_${field}` : name, RUNNING) : valueAt(field, name),
          );
        for (const [i, target] of targets.entries()) values.set(target, isNumber ? oneNumber(parts[i]) : parts[i]);
        if (equations.operator === "stencils")
          for (const [i, e] of words.onTest(value).entries()) onTest.set(targets[i], e);
        return [name, targets] as const;
      });
    const time = found.find(({ name }) => name === "t");
    if (time) words.clock = this.shared(time.value);
    for (const [name, targets] of named) words.variables.set(name, targets);
    return [...this.constraints(), ...(values.size ? [{ kind: "assign", text, values, onTest } as const] : [])];
  }

  /** Solves the constraints at the values that have just been read. */
  private constraints(): Statement[] {
    const all = [...this.words.pending];
    this.words.pending.clear();
    return all.map(([value, held]) => ({
      kind: "assign",
      text: `${jetOf(held)?.field}, from its equation`,
      values: new Map([[held, value]]),
    }));
  }

  /** A comparison is read as 1 or 0; this is the comparison itself. */
  private test(text: string, given: Arguments): Expr {
    const e = this.words.read(text, given);
    if (e.kind === "call" && e.name === "if") return e.args[0];
    throw new InputError("this is no test.", "Compare two numbers, as in a > 1.");
  }

  /** A number that steers all the fields together. */
  private shared(e: Expr): Expr {
    const [first, ...others] = new Set(this.words.components(e));
    if (dependsOn(first, (s) => [...this.words.pending.values()].includes(valueBehind(s))))
      throw new InputError("this needs the solution of a constraint.", "Give the number a name first.");
    if (others.length === 0) return knownNumber(first);
    throw new InputError("this is not one number for all the equations.", "Use a scheme with a free step.");
  }
}

/** The statements of a scheme's steps. `operator` says how the stiff part is held. */
export function readSteps(time: TimeRule, posed: Posed, operator: Semilinear["operator"]): Stepping<Statement> {
  const { scheme, problem, form } = posed;
  const stray = Object.entries(scheme.time).find(([key, given]) => given !== undefined && !KEYS.includes(key))?.[0];
  if (stray) throw new InputError("this does not go with steps.", "Remove it.", [stray]);
  if (scheme.linearize) throw new InputError("steps linearize nothing.", "Remove this key.", ["linearize"], "scheme");
  const text = scheme.time.form ?? DEFAULT_FORM;
  try {
    const equations = within(["form"], () => new Semilinear(text, form, problem.domain.length, operator));
    return new StepsReader(posed, scheme.time, equations).read(time);
  } catch (error) {
    if (error instanceof NeedsDiagonal) return readSteps(time, posed, "diagonal");
    throw error;
  }
}
