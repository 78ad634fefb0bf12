/**
 * Formulas for several quantities. A carried field joins the form, so every space and every analysis takes it as it takes any
 * field, and the formulas for one level make one stage. A carried number is written out where a stage reads its new value.
 */

import { fieldSymbol, type Jet, jetOf, jetSymbol, jetsIn, rankOf } from "../../model/jets.ts";
import { namesOf, unusedName } from "../../model/problem/stated.ts";
import { carriedNumber, jetsReached, reaches } from "../../model/scalars.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { zeroIn } from "../../symbolic/expand.ts";
import { type Expr, mul, neg, type Sym, sub, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { jetBehind } from "../program/band-pattern.ts";
import type { Posed } from "../program/program.ts";
import type { Assign } from "../program/statements.ts";
import { complexIn, conditionsOf, type Evolution, type Form, velocityOf, withVelocities } from "../rewrite/form.ts";
import type { CarriedNames } from "../time/formula/functions.ts";
import { type Line, POTENTIAL } from "../time/formula/levels.ts";
import { FormulaRule } from "../time/formula/rule.ts";
import {
  asBalance,
  atLevel,
  type Balance,
  isWhole,
  type Level,
  mapBalance,
  mapLevels,
  NEW,
  OLD,
  residualOf,
  stepOf,
  valueAt,
} from "../time/plan.ts";
import type { WrittenStage } from "./altered.ts";
import type { EnergyLaw } from "./laws.ts";
import {
  atNoLevel,
  type Entry,
  isNumber,
  isWrittenOut,
  readEntries,
  variesInSpace,
  WRITTEN_OUT,
  withCarried,
} from "./quantities.ts";

/** What an equation gives for a value, if it gives that outright. */
function solvedFor(equation: Expr, value: Sym): Expr | undefined {
  const solution = zeroIn(equation, value);
  const { field, level } = jetBehind(value);
  const isItself = (symbol: Sym) => jetOf(symbol)?.field === field && jetOf(symbol)?.level === level;
  return solution && !reaches(solution, isItself) ? solution : undefined;
}

export class Carrying implements CarriedNames {
  readonly rule: FormulaRule;
  /** The first-order form, with the carried fields. */
  form: Form;
  /** One for each level. A constraint that has no equation in it holds as it is. */
  readonly stages: WrittenStage[];
  readonly numbers?: { start: Assign; next: Assign };
  readonly laws: EnergyLaw[];
  private readonly entries: Entry[];
  /** For each name, its value in the equation of each field. */
  private readonly values = new Map<string, Map<string, Expr>>();
  /** The carried numbers, by the field that stands for each. */
  private readonly carriedNumbers = new Map<string, { symbol: Sym; start: Expr }>();
  /** What stands for a value that no stage solves for. */
  private readonly written = new Map<Sym, Expr>();

  constructor(private readonly posed: Posed) {
    const { scheme, problem, form } = posed;
    this.form = form;
    this.entries = readEntries(scheme, scheme.time);
    const stray = (["start", "velocity", "directions", "invariants"] as const).find((key) => scheme.time[key]);
    if (stray) throw new InputError("this does not go with carried quantities.", "Remove it.", [stray]);
    this.rule = new FormulaRule(scheme, scheme.time, problem, form, this);
    const found = this.entries.map((entry) => within(["carry", entry.key], () => this.enter(entry)));
    for (const [k, { name }] of this.entries.entries()) this.values.set(name, found[k]);
    if (this.rule.lines.some(({ quantity }) => quantity === POTENTIAL) && !this.values.has(POTENTIAL))
      this.enterPotential();
    this.requireFormulas();
    const solved = this.rule.lines.filter((line) => !within(line.path, () => this.writeOut(line)));
    const levels = [...new Set([...this.rule.levels.values(), NEW])];
    this.stages = levels.map((level) => ({
      name: levels.length > 1 ? `level ${level.name}` : "the step",
      unknowns: [level],
      equations: this.withoutExplicit(this.equationsAt(level, solved), level),
    }));
    this.numbers = this.carriedNumbers.size ? this.assignments() : undefined;
    this.laws = this.rule.laws().map((law) => ({ ...law, value: this.inValues(law.value) }));
  }

  get names(): string[] {
    return this.entries.map(({ name }) => name);
  }

  value(name: string, { field }: Evolution): Expr | undefined {
    return this.values.get(name)?.get(field);
  }

  offset(name: string): Expr {
    return this.entries.find((entry) => entry.name === name)?.offset ?? ZERO;
  }

  inFields(e: Expr): Expr {
    return withVelocities(this.posed.form, e);
  }

  /** Gives a quantity its fields, or its number. */
  private enter({ name, text }: Entry): Map<string, Expr> {
    const { evolving } = this.rule;
    const { problem, form } = this.posed;
    const starts = evolving.map((law) => atNoLevel(this.rule.reader(law).value(text)));
    if (starts.some(isNumber)) {
      if (new Set(starts).size > 1 || !isReal(starts[0], () => false))
        throw new InputError(
          "this is not one real number for all the equations.",
          "Put all that differs inside the integral.",
        );
      this.carriedNumbers.set(WRITTEN_OUT + name, { symbol: carriedNumber(name, starts[0]), start: starts[0] });
      return new Map(evolving.map(({ field }) => [field, fieldSymbol(WRITTEN_OUT + name)]));
    }
    const fields = evolving.map(({ field }, k) => {
      const velocity = velocityOf(form, field)?.name;
      if (velocity && starts[k] === fieldSymbol(velocity)) return velocity;
      if (jetsIn(starts[k]).some(rankOf) && conditionsOf(form).some(({ degenerate }) => degenerate === "equation"))
        throw new InputError(
          "the equation does not hold at a degenerate end, so this has no value there.",
          "Use a scheme with a tableau.",
        );
      const taken = [...this.form.fields.map((each) => each.name), ...namesOf(problem)];
      const holder = unusedName(evolving.length > 1 ? `${name}${k + 1}` : name, taken);
      this.form = withCarried(this.form, holder, starts[k], { complex: complexIn(form, problem) });
      return holder;
    });
    return new Map(evolving.map(({ field }, k) => [field, fieldSymbol(fields[k])]));
  }

  /** The chemical potential is the field that holds it. Where none does, the rate is its negative. */
  private enterPotential(): void {
    const values = this.rule.evolving.map(({ field }): [string, Expr] => {
      const { holder, value } = this.rule.flow.potential(field);
      if (holder) {
        this.form = {
          ...this.form,
          laws: this.form.laws.map((law) => (law === holder.law ? { ...law, hasFormula: true } : law)),
        };
        return [field, mul(holder.sign, fieldSymbol(holder.law.field))];
      }
      for (const level of [OLD, ...this.rule.levels.values(), NEW])
        this.written.set(valueAt(`${WRITTEN_OUT}mu ${field}`, level.name), atLevel(value, level));
      return [field, fieldSymbol(`${WRITTEN_OUT}mu ${field}`)];
    });
    this.values.set(POTENTIAL, new Map(values));
  }

  rate(law: Evolution): Expr {
    const potential = this.value(POTENTIAL, law);
    return potential && isWrittenOut(jetOf(potential)?.field ?? "") ? neg(potential) : law.rate;
  }

  private requireFormulas(): void {
    const { lines, evolving } = this.rule;
    const missing = ["u", ...this.names].find(
      (name) => !lines.some(({ quantity, level }) => quantity === name && level === NEW),
    );
    if (missing)
      throw new InputError(`no formula finds the new ${missing}.`, `Add one with ${missing} on its left side.`, [
        "formula",
      ]);
    const [law] = evolving;
    const velocity = law.secondOrder && fieldSymbol(velocityOf(this.form, law.field)?.name ?? "");
    if (velocity && this.names.filter((name) => this.value(name, law) === velocity).length !== 1)
      throw new InputError("a one-step formula for u_tt must carry the velocity, once.", "Add `v: u_t`.", ["carry"]);
  }

  private fieldOf({ quantity }: Line, law: Evolution): string {
    return quantity === "u" ? law.field : jetsIn(this.value(quantity, law) ?? ZERO)[0].field;
  }

  /** Notes what a formula gives for a value that has no field. False if the value has one, and so is solved for. */
  private writeOut(line: Line): boolean {
    const laws = this.rule.evolving.filter((law) => isWrittenOut(this.fieldOf(line, law)));
    const numbers = new Set<Expr>();
    for (const law of laws) {
      const field = this.fieldOf(line, law);
      const value = solvedFor(residualOf(this.rule.reader(law).equation(line.text)), valueAt(field, line.level.name));
      if (!value) throw new InputError(`this does not give ${line.quantity} outright.`, "Solve it for that.");
      this.written.set(valueAt(field, line.level.name), value);
      if (this.carriedNumbers.has(field)) numbers.add(value);
    }
    if (numbers.size > 1 || [...numbers].some((e) => dependsOn(e, variesInSpace) || !isReal(e, () => false)))
      throw new InputError(
        `this is not one real number, as ${line.quantity} is.`,
        "Put the fields inside integral(...).",
      );
    return laws.length === this.rule.evolving.length;
  }

  /** An expression with the values that no stage solves for written out. */
  private inValues(e: Expr, pending: readonly Sym[] = []): Expr {
    return mapLevels(e, (jet) => {
      if (!isWrittenOut(jet.field)) return undefined;
      const number = this.carriedNumbers.get(jet.field);
      if (number && rankOf(jet)) return ZERO;
      if (number && jet.level === OLD.name) return number.symbol;
      const symbol = jetSymbol({ field: jet.field, x: 0, t: 0, level: jet.level });
      const value = number || !(rankOf(jet) || jet.shift) ? this.written.get(symbol) : undefined;
      if (value && !pending.includes(symbol)) return this.inValues(value, [...pending, symbol]);
      const name = jet.field.slice(WRITTEN_OUT.length).split(" ")[0];
      throw new InputError(
        `the formulas do not give ${name} outright at level ${jet.level}, as it is read here.`,
        "Give it a formula that uses only known numbers.",
      );
    });
  }

  private equationsAt(level: Level, lines: readonly Line[]): Map<string, Balance> {
    const order = [...this.rule.levels.values(), NEW];
    const fieldsAt = (at: Level) =>
      lines
        .filter((line) => line.level === at)
        .flatMap((line) => this.rule.evolving.map((law) => this.fieldOf(line, law)));
    const isConstrained = (field: string) =>
      this.posed.form.laws.some((law) => law.field === field && law.kind === "constraint");
    const requireKnown = ({ field, level: name }: Jet) => {
      if (isWhole(name) && name !== NEW.name && stepOf(name) !== 0)
        throw new InputError(
          `a scheme that carries quantities cannot read level ${name}.`,
          "Write it without `carry`, and with `start`; or carry that value too.",
        );
      const at = order.find((each) => each.name === name);
      if (at && order.indexOf(at) > order.indexOf(level))
        throw new InputError(`level ${name} is read before it is found.`, "Put the formula that finds it first.");
      if (at && !isConstrained(field) && !fieldsAt(at).includes(field))
        throw new InputError(`no formula finds ${field} at level ${name}.`, "Add one, or read another level.");
    };
    const equations = new Map<string, Balance>();
    for (const line of lines.filter((each) => each.level === level)) {
      for (const law of this.rule.evolving.filter((each) => !isWrittenOut(this.fieldOf(line, each)))) {
        within(line.path, () => {
          const balance = mapBalance(this.rule.reader(law).equation(line.text), (e) => this.inValues(e));
          for (const jet of [...jetsIn(residualOf(balance)), ...jetsReached(residualOf(balance))]) requireKnown(jet);
          equations.set(this.fieldOf(line, law), balance);
        });
      }
    }
    for (const { name } of this.form.fields.filter((field) => !isConstrained(field.name) && !equations.has(field.name)))
      equations.set(name, asBalance(sub(valueAt(name, level.name), valueAt(name, OLD.name))));
    return equations;
  }

  /** A carried field that known values give is written out in the other equations, which may leave those linear. */
  private withoutExplicit(equations: Map<string, Balance>, level: Level): Map<string, Balance[]> {
    const known = new Map<Sym, Expr>();
    for (const { name } of this.form.fields.filter(({ carried }) => carried)) {
      const value = solvedFor(residualOf(equations.get(name) as Balance), valueAt(name, level.name));
      if (value && !reaches(value, (symbol) => jetOf(symbol)?.level === level.name))
        known.set(valueAt(name, level.name), value);
    }
    return new Map(
      [...equations].map(([field, balance]) => {
        const put = (e: Expr) => mapLevels(e, (jet) => (jet.field === field ? undefined : known.get(jetSymbol(jet))));
        return [field, [mapBalance(balance, put)]];
      }),
    );
  }

  private assignments(): { start: Assign; next: Assign } {
    const assign = (text: string, value: (field: string, start: Expr) => Expr): Assign => ({
      kind: "assign",
      text,
      values: new Map([...this.carriedNumbers].map(([field, { symbol, start }]) => [symbol, value(field, start)])),
    });
    return {
      start: assign("the start of the carried numbers", (_, start) => atLevel(start, OLD)),
      next: assign("the carried numbers", (field) =>
        within(["formula"], () => this.inValues(valueAt(field, NEW.name))),
      ),
    };
  }
}
