/** The start-up of a multistep formula: the first sub-steps, in which its past levels do not yet exist. */

import { DT, fieldSymbol, hasJets, readJetName, spaceDerivative, totalDerivative } from "../../../model/jets.ts";
import { atValues } from "../../../model/parameters.ts";
import type { Problem } from "../../../model/problem/stated.ts";
import type { FormulaDeclaration } from "../../../model/scheme/schema.ts";
import { isSpectral, oneOf, readScheme, schemeScope } from "../../../model/scheme/scheme.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import { add, div, factorial, mul, ONE, pow, sub, sum, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { parse } from "../../../symbolic/parse.ts";
import { substitute } from "../../../symbolic/traverse.ts";
import type { Statement } from "../../program/statements.ts";
import { inFluxForm } from "../../rewrite/conservative.ts";
import { firstOrderForm } from "../../rewrite/first-order.ts";
import type { Evolution, Form } from "../../rewrite/form.ts";
import { whereItLies } from "../../staggered/places.ts";
import { FormulaRule } from "../formula/rule.ts";
import type { StagePlan } from "../plan.ts";
import { atLevel, atTime, imposing, mapEquations, NEW, OLD } from "../plan.ts";
import type { Stepping } from "../stepping.ts";
import type { Derivatives } from "./derivatives.ts";
import { discreteDerivatives, symbolicDerivatives } from "./derivatives.ts";
import { isSmooth } from "./smoothness.ts";
import { startTableauOf, tableauSteps } from "./tableau.ts";

type Start = Exclude<FormulaDeclaration["start"], "exact" | undefined>;

/** The statements of a sub-step, and what is doubtful about them. */
interface Opening {
  statements: Statement<StagePlan>[];
  warnings?: string[];
}

const NAME = "the start-up";
const ROUGH =
  "the data are not smooth, so the start values take differences of them in place of derivatives, and stop at the equation's own order.";

/** The exact solution for a field of the form, which may stand for a derivative of one of the problem's. */
function exactValue(problem: Problem, form: Form, field: string): Expr | undefined {
  const jet = form.fields.find(({ name }) => name === field)?.standsFor;
  const parent = jet && exactValue(problem, form, jet.field);
  return parent ? spaceDerivative(totalDerivative(parent, "t", jet.t), jet) : problem.exact.get(field);
}

/** The stage that sets the fields to these values, in which T is the time of the new level. */
function imposed({ scheme, evolving }: FormulaRule, values: readonly Expr[]): StagePlan {
  const byField = new Map(
    evolving.map(({ field }, k) => {
      // A basis fits the initial data by other rows than those of a step. A formula for u_tt would take the difference
      // between the two fits for a velocity, so only the change since level n is fitted here.
      const misfit = scheme.space.basis ? atLevel(sub(fieldSymbol(field), values[k]), OLD) : ZERO;
      return [field, add(atTime(values[k], ONE), misfit)];
    }),
  );
  return imposing(NAME, NEW, (field) => byField.get(field) ?? ZERO);
}

function fromExact(rule: FormulaRule): StagePlan {
  const { scheme, problem, form, evolving } = rule;
  const values = evolving.map(({ field }) => {
    const value = whereItLies(scheme, form, field, exactValue(problem, form, field));
    if (value) return value;
    throw new InputError(
      `an exact start needs the exact solution for ${field}.`,
      "Give it under `exact`, or choose another start.",
    );
  });
  return imposed(rule, values);
}

function fromFormula(rule: FormulaRule, text: string): StagePlan {
  const plan = rule.plan(NAME, { text, level: NEW });
  if (Math.min(...rule.levelsOf(plan)) >= 0) return plan;
  throw new InputError("a start-up formula cannot use a level before n.", "Write a one-step formula.");
}

/** A scheme's own expression in u, u_t, ... at the start, the form's constants, and the time dt since. */
function declaredValue({ scheme, pattern }: FormulaRule, law: Evolution, text: string, derivatives: Derivatives): Expr {
  const data = [...(pattern?.match(law) ?? [])].filter(([, value]) => !hasJets(value));
  const constants = schemeScope(scheme, { ...Object.fromEntries(data), dt: DT }, "step");
  const lookup = (name: string) => {
    const jet = readJetName(name);
    return jet.field === "u" ? derivatives.at({ ...jet, field: law.field }) : constants.lookup(name);
  };
  return substitute(parse(text, { names: ["u", "u_t", "u_tt", ...constants.names], lookup }), DT, derivatives.elapsed);
}

/** A start from a Taylor polynomial, or from a `value` in the same derivatives. */
function fromDerivatives(rule: FormulaRule, { taylor = 0, value }: Start): Opening {
  const { scheme, problem, form, evolving } = rule;
  const rough = !isSpectral(scheme) && !isSmooth(form, problem);
  const derivatives = isSpectral(scheme)
    ? discreteDerivatives(form)
    : symbolicDerivatives(form, problem.time[0], !rough);
  const polynomial = ({ field, secondOrder }: Evolution) => {
    // Past the equation's own order, differences of rough data would only grow.
    const degree = rough ? Math.min(taylor, secondOrder ? 2 : 1) : taylor;
    const term = (t: number) => div(mul(derivatives.at({ field, x: 0, t }), pow(derivatives.elapsed, t)), factorial(t));
    return sum(range(0, degree).map(term));
  };
  const values = evolving.map((law) =>
    value === undefined ? polynomial(law) : within(["value"], () => declaredValue(rule, law, value, derivatives)),
  );
  return { statements: [...derivatives.neededBy(values), imposed(rule, values)], warnings: rough ? [ROUGH] : [] };
}

/** The step of a scheme of the catalogue, with its parameters at their defaults. It goes on from the first start value. */
function stepOfScheme({ scheme, problem, pattern }: FormulaRule, name: string): StagePlan {
  const other = readScheme(scheme.library.scheme(name), scheme.library);
  const rule =
    other.time.formula && new FormulaRule(other, other.time, problem, firstOrderForm(inFluxForm(scheme, problem)));
  if (
    !rule ||
    rule.depth > 1 ||
    rule.sweeps ||
    rule.stages.length > 1 ||
    rule.pattern?.secondOrder !== pattern?.secondOrder
  )
    throw new InputError(
      `${name} cannot go on from one start value.`,
      "Name a formula of up to three levels, for the same order in time.",
    );
  return { ...mapEquations(rule.stages[0], (e) => atValues(e, other.parameters)), name: `${NAME} by ${name}` };
}

/** The first of `count` sub-steps, and each later one. */
function openingsOf(rule: FormulaRule, start: Start | "exact", count: number): [first: Opening, later?: Opening] {
  if (start === "exact") return [{ statements: [fromExact(rule)] }];
  const { formula, next } = start;
  const first =
    oneOf(start, ["tableau", "taylor", "value", "formula"]) === "formula"
      ? { statements: [within(["formula"], () => fromFormula(rule, formula ?? ""))] }
      : fromDerivatives(rule, start);
  if (count < 2) return [first];
  if (next !== undefined) return [first, { statements: [within(["next"], () => stepOfScheme(rule, next))] }];
  // Discrete derivatives are taken anew at each level, and the velocity is known only at the first.
  if (isSpectral(rule.scheme) && rule.pattern?.secondOrder && formula === undefined)
    throw new InputError(
      "on a global basis, this gives a formula in u_tt only its first start value.",
      "Name a scheme under `next` for the others, or start with a `tableau`.",
    );
  return [first];
}

export function startupOf(rule: FormulaRule): Pick<Stepping, "startup" | "warnings"> {
  const { depth, substeps, declared } = rule;
  const { start } = declared;
  const count = substeps * Math.ceil(depth / substeps);
  const repeated = <List>(first: List, later = first) => range(1, count).map((k) => (k === 1 ? first : later));
  const tableau = startTableauOf(rule);
  if (count === 0) return { startup: [], warnings: [] };
  if (tableau) return { startup: repeated(...tableauSteps(rule, tableau)), warnings: [] };
  if (!start)
    throw new InputError(
      `the formula uses level n-${depth}, so it needs start values.`,
      "Add `start: {tableau: rk4}` or `start: {taylor: 2}`, say.",
    );
  const [first, later] = within(["start"], () => openingsOf(rule, start, count));
  return { startup: repeated(first.statements, later?.statements), warnings: first.warnings ?? [] };
}
