/** A time rule that is written as steps: statements on whole fields, flows that group them, and loops. */

import { isJet, jetOf, T } from "../../model/jets.ts";
import type { FormulaDeclaration, StepDeclaration } from "../../model/scheme/schema.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, call, type Expr, mul, type Sym, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { splitEquation } from "../../symbolic/parse.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { contains, dependsOn } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import type { Landing, Statement } from "../program/statements.ts";
import { hasWaves, RUNNING, valueBehind } from "../spectral/statements.ts";
import { DEFAULT_FORM } from "../time/pattern.ts";
import { atLevel, NEW, OLD, valueAt } from "../time/plan.ts";
import type { Steady, Stepping, TimeRule } from "../time/stepping.ts";
import { ONE_STEP } from "../time/stepping.ts";
import { Components } from "./components.ts";
import type { Arguments } from "./flows.ts";
import { Flows, readCall } from "./flows.ts";
import { CARRIER, HARMONIC } from "./harmonics.ts";
import { NeedsDiagonal } from "./multipliers.ts";
import { constantNumber, isField, knownNumber, oneNumber } from "./numbers.ts";
import { Semilinear } from "./semilinear.ts";
import { Vocabulary } from "./vocabulary.ts";

const MAX_STATEMENTS = 400;
/** Names that a variable cannot take: those of levels, those that formulas know, and those that read as derivatives. */
const RESERVED = /^(n|given|any|L|dt)$|_[xyz]+$/;

const NONE: Arguments = new Map();

class StepsReader {
  private readonly vocabulary: Vocabulary;
  private readonly components: Components;
  private readonly flows: Flows;
  private statements = 0;
  private loops = 0;

  constructor(
    private readonly posed: Posed,
    private readonly declared: FormulaDeclaration,
    private readonly equations: Semilinear,
  ) {
    this.vocabulary = new Vocabulary(posed, declared, equations);
    this.components = new Components(posed, equations, this.vocabulary);
    this.flows = new Flows(declared.flows);
  }

  read(time: TimeRule): Stepping<Statement> {
    const { declared, vocabulary, equations } = this;
    const { steps = [], start, steady, whole = false } = declared;
    const first = steady?.first && within(["steady", "first"], () => this.list(steady.first ?? []));
    const startSteps = typeof start === "object" ? start.steps : undefined;
    const opening = startSteps && within(["start", "steps"], () => this.list(startSteps));
    if (vocabulary.depth)
      throw new InputError("these steps cannot read a level before n.", "Write a one-step rule.", [
        first ? "steady" : "start",
      ]);
    const step = within(["steps"], () => this.list(steps));
    const { depth } = vocabulary;
    if (Boolean(depth) !== Boolean(start) || (start && !opening) || (depth && (whole || steady)))
      throw new InputError(
        "steps that read u[n-1] need a fixed dt and `start: {steps: ...}`, and no others take a start.",
        "Add or remove it.",
        ["start"],
      );
    const { form } = this.posed;
    const back = form.fields.map(({ name }) => [valueAt(name, OLD.name), valueAt(name, NEW.name)] as const);
    return {
      ...ONE_STEP,
      form,
      time: { ...time, equations },
      fit: first ? [...first, { kind: "assign", text: "the first iterate", values: new Map(back) }] : [],
      startup: opening ? range(1, depth).map(() => opening) : [],
      step,
      depth,
      plansSteps: whole || Boolean(steady),
      steady: steady && within(["steady"], () => this.steady(steady)),
      requirements: this.requirements(),
    };
  }

  /** When the search for a steady state ends, and which of the step's numbers it reports. */
  private steady({ until, limit, report = [] }: NonNullable<FormulaDeclaration["steady"]>): Steady {
    const { fields } = this.equations;
    const findings = report.flatMap((name) => {
      const numbers = (this.vocabulary.variables.get(name) ?? []).filter((symbol) => !isJet(symbol));
      if (numbers.length === 0)
        throw new InputError(`the steps find no number "${name}".`, "Report one that they do.", ["report"]);
      return numbers.map((symbol, i) => [fields.length > 1 ? `${name}(${fields[i]})` : name, symbol] as const);
    });
    const tests = within(["until"], () => this.testsOf(until).map((test) => knownNumber(test)));
    return {
      until: tests.reduce((a, b) => call("&&", a, b)),
      limit: within(["limit"], () => this.shared(this.vocabulary.read(limit, NONE))),
      report: new Map(findings),
    };
  }

  private requirements(): Map<Expr, string> {
    return new Map(
      Object.entries(this.declared.requires ?? {}).flatMap(([text, reason]) =>
        within(["requires", text], () => this.testsOf(text).map((test) => [constantNumber(test), reason] as const)),
      ),
    );
  }

  /** A test, for each field. */
  private testsOf(text: string): Expr[] {
    return this.components.of(this.test(text, NONE));
  }

  /** A whole step, from level n to level n+1. */
  private list(steps: readonly StepDeclaration[]): Statement[] {
    const { vocabulary } = this;
    vocabulary.variables.clear();
    vocabulary.clock = T;
    for (const name of ["u", "u_t"]) {
      const fields = vocabulary.stateOf(name);
      if (fields)
        vocabulary.variables.set(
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
      const symbols = this.vocabulary.variables.get(name) ?? [];
      const targets = this.vocabulary.stateOf(name)?.map((field) => valueAt(field, NEW.name));
      if (!targets || symbols[0] === targets[0]) continue;
      for (const [i, target] of targets.entries()) values.set(target, symbols[i]);
      this.vocabulary.variables.set(name, targets);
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

  /** Reads a block that may not run. So a variable that it brings in is not known after it. */
  private inner(steps: readonly StepDeclaration[], given: Arguments, clock: Expr, ...path: string[]) {
    const { vocabulary } = this;
    const known = new Set(vocabulary.variables.keys());
    vocabulary.clock = clock;
    const body = within(path, () => this.block(steps, given));
    for (const name of [...vocabulary.variables.keys()]) if (!known.has(name)) vocabulary.variables.delete(name);
    return { body, end: vocabulary.clock };
  }

  private loop(
    { repeat, steps, stop }: Extract<Exclude<StepDeclaration, string>, { repeat: unknown }>,
    given: Arguments,
  ): Statement {
    const { vocabulary } = this;
    const count = within(["repeat"], () => this.shared(vocabulary.read(repeat, given)));
    const counter = sym(`round$${++this.loops}`, RUNNING);
    // One reading shows how far a round moves the clock, and a second puts that in.
    const { clock } = vocabulary;
    const stride = expand(sub(this.inner(steps, given, clock, "steps").end, clock));
    const { body } = this.inner(steps, given, add(clock, mul(counter, stride)), "steps");
    const landing = stop && within(["stop"], () => this.landing(stop, given, add(clock, mul(add(counter, 1), stride))));
    if (landing && stride === ZERO)
      throw new InputError("the loop does not say how far a round gets.", "Add `t = t + ...` to its steps.", ["stop"]);
    vocabulary.clock = add(clock, mul(count, stride));
    return { kind: "repeat", count, counter, body, stop: landing };
  }

  private landing(steps: readonly StepDeclaration[], given: Arguments, clock: Expr): Landing<Statement> {
    if (!this.declared.whole)
      throw new InputError("only steps that cover the whole span are stopped within.", "Remove this key.");
    const { body, end } = this.inner(steps, given, clock);
    return { body: [...body, ...this.derived()], time: end };
  }

  private branch(step: Extract<StepDeclaration, { if: unknown }>, given: Arguments): Statement {
    const { clock } = this.vocabulary;
    const test = within(["if"], () => this.shared(this.test(step.if, given)));
    const [taken, other] = [
      this.inner(step.steps, given, clock, "steps"),
      this.inner(step.else ?? [], given, clock, "else"),
    ];
    this.vocabulary.clock = call("if", test, taken.end, other.end);
    return { kind: "if", test, body: taken.body, otherwise: other.body };
  }

  private flow(text: string, given: Arguments): Statement[] {
    const { name, args } = readCall(text);
    const values = () => args.map((arg) => this.vocabulary.read(arg, given));
    const statements = this.flows.call(name, values, (steps, inner) => this.block(steps, inner));
    if (statements) return statements;
    throw new InputError(`"${name}" is no assignment and no flow.`, suggest(name, this.flows.names));
  }

  /** The symbols that are to hold a variable, one for each field. It holds numbers or fields, as its first value does. */
  private targetsOf(name: string, value: Expr, components: readonly Expr[], given: Arguments): Sym[] {
    const { vocabulary } = this;
    const { fields } = this.equations;
    if (components.some((e) => contains(e, CARRIER) || contains(e, HARMONIC)))
      throw new InputError("`carrier` and `m` stand outside `harmonics`.", "Use them in it alone.");
    if (components.some((e) => hasWaves(e) && !isField(e)))
      throw new InputError(`${name} would be a multiplier.`, "Put it under `definitions`.");
    const before = vocabulary.variables.get(name);
    if (given.has(name) || Object.hasOwn(this.declared.definitions ?? {}, name) || (!before && RESERVED.test(name)))
      throw new InputError(`the name "${name}" is taken.`, "Choose another.");
    const state = vocabulary.stateOf(name);
    if (state) return state.map((field) => valueAt(field, NEW.name));
    const isNumber = before ? !isJet(before[0]) : !components.some(isField) && !vocabulary.namesField(value);
    return fields.map((field) =>
      isNumber ? sym(fields.length > 1 ? `${name}_${field}` : name, RUNNING) : valueAt(field, name),
    );
  }

  /** "a = ...; b = ...", in which every right side is read before any variable changes. */
  private assignment(text: string, given: Arguments): Statement[] {
    const { vocabulary, equations } = this;
    const assigned = text.split(";").map((each) => {
      const [name, right] = splitEquation(each);
      return { name: checkedName(name), value: vocabulary.read(right, given) };
    });
    const [values, onTest] = [new Map<Sym, Expr>(), new Map<Sym, Expr>()];
    const variables = new Map<string, Sym[]>();
    for (const { name, value } of assigned.filter(({ name }) => name !== "t")) {
      const components = this.components.of(value);
      const targets = this.targetsOf(name, value, components, given);
      variables.set(name, targets);
      for (const [i, target] of targets.entries())
        values.set(target, isJet(target) ? components[i] : oneNumber(components[i]));
      if (equations.operator === "stencils")
        for (const [i, e] of this.components.onTest(value).entries()) onTest.set(targets[i], e);
    }
    const time = assigned.find(({ name }) => name === "t");
    if (time) vocabulary.clock = this.shared(time.value);
    for (const [name, targets] of variables) vocabulary.variables.set(name, targets);
    return [...this.constraints(), ...(values.size ? [{ kind: "assign", text, values, onTest } as const] : [])];
  }

  /** Solves the constraints at the values that have just been read. */
  private constraints(): Statement[] {
    const all = [...this.components.pending];
    this.components.pending.clear();
    return all.map(([value, target]) => ({
      kind: "assign",
      text: `${jetOf(target)?.field}, from its equation`,
      values: new Map([[target, value]]),
    }));
  }

  /** A comparison is read as 1 or 0; this is the comparison itself. */
  private test(text: string, given: Arguments): Expr {
    const e = this.vocabulary.read(text, given);
    if (e.kind === "call" && e.name === "if") return e.args[0];
    throw new InputError("this is no test.", "Compare two numbers, as in a > 1.");
  }

  /** A number that steers all the fields together. */
  private shared(e: Expr): Expr {
    const [first, ...others] = new Set(this.components.of(e));
    if (dependsOn(first, (s) => [...this.components.pending.values()].includes(valueBehind(s))))
      throw new InputError("this needs the solution of a constraint.", "Give the number a name first.");
    if (others.length === 0) return knownNumber(first);
    throw new InputError("this is not one number for all the equations.", "Use a scheme with a free step.");
  }
}

/** The statements of a scheme's steps. `operator` says how the stiff part is held. */
export function readSteps(time: TimeRule, posed: Posed, operator: Semilinear["operator"]): Stepping<Statement> {
  const { scheme, problem, form } = posed;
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
