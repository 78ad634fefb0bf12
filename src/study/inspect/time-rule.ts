/** The properties of a time rule by itself: a tableau, several for different terms, a multistep formula or a recurrence. */
import { z } from "zod";
import { polynomialOfFormula } from "../../analyze/stability/test-equation.ts";
import { describeDeclared, describeTableau, type TableauReport } from "../../analyze/tableau/describe.ts";
import { describeMultistep, type MultistepReport } from "../../analyze/tableau/multistep.ts";
import { describeRecurrence, type RecurrenceReport } from "../../analyze/tableau/recurrence.ts";
import { type CouplingReport, describeCoupling, tableauAt } from "../../analyze/tableau/tableau.ts";
import { lastPlaceIn } from "../../analyze/truncation/rounding.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { FormulaRule } from "../../derive/time/formula/rule.ts";
import { readTimeRule } from "../../derive/time/rule.ts";
import { readTableau, type Tableau } from "../../derive/time/tableau.ts";
import type { SchemeDeclaration } from "../../model/declarations.ts";
import { readProblem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { type TableauDeclaration, tableauSchema } from "../../model/scheme/tableau-schema.ts";
import { validate } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { scopeOf } from "../../symbolic/parse.ts";
import { nearMiss } from "../../symbolic/spelling.ts";
import { host } from "../host.ts";
import { library, load, tableauLibrary } from "../load/catalogue.ts";
import { placed } from "../load/document.ts";
import { isSecondOrder, modelProblem } from "../load/model-problem.ts";
import { withScheme } from "../load/prepare.ts";

const labels = {
  name: z.string().optional(),
  description: z.string().optional(),
  source: z.string().optional(),
  order: z.int().min(0).optional(),
};
const pairSchema = z.strictObject({ ...labels, implicit: tableauSchema, explicit: tableauSchema });
const formulaSchema = z.strictObject({ ...labels, formula: z.string(), form: z.string().optional() });

/** Tableaux that act on different terms of one equation. `order` is that of them all together. */
export interface PairReport extends CouplingReport {
  name: string;
  tableaux: TableauReport[];
  warnings: string[];
}

export type TimeRuleReport =
  TableauReport | PairReport | MultistepReport | (RecurrenceReport & { name: string; warnings: string[] });

function describePair(name: string, tableaux: readonly Tableau[], claimed = 0): PairReport {
  if (tableaux.some(({ b, alpha }) => alpha || b.length !== tableaux[0].b.length))
    throw new InputError("these tableaux cannot share their stages.", "Give Runge-Kutta tableaux of one size.");
  const [parts, coupling] = [tableaux.map(describeTableau), describeCoupling(tableaux)];
  const { order, failedCondition } = coupling;
  const alone = Math.min(...parts.map((part) => part.order));
  const falls = failedCondition && order < Math.max(claimed, alone);
  const against = order < alone ? `its tableaux have order ${alone} or more alone` : `it claims order ${claimed}`;
  const warnings = parts.flatMap((part) => part.warnings);
  if (falls) warnings.push(`${name} has order ${order}, though ${against}: ${failedCondition}.`);
  return { name, ...coupling, tableaux: parts, warnings };
}

/** A formula is read on a linear equation of its own order in time, whose rate it then takes for a number. */
function describeFormula(scheme: Scheme): MultistepReport {
  const { formula } = scheme.time;
  const second = isSecondOrder(scheme);
  const problem = readProblem(modelProblem([2], second));
  const rule = within(["time"], () => new FormulaRule(scheme, scheme.time, problem, firstOrderForm(problem)));
  const polynomial = rule.requiredStep() ? undefined : polynomialOfFormula(rule);
  if (polynomial)
    return describeMultistep(
      { name: scheme.name, formula: String(formula), claimed: scheme.order?.time },
      polynomial,
      second ? 2 : 1,
      lastPlaceIn(scheme),
    );
  throw new InputError("this is not one formula that treats all terms and nodes alike.", WITH_PROBLEM, ["time"]);
}

const WITH_PROBLEM = "Analyze it with a problem, by `schemegen inspect`.";

function describeRule(scheme: Scheme): TimeRuleReport {
  const { name, parameters, order, time } = scheme;
  const [{ tableaux }, recurrence] = [readTimeRule(scheme), describeRecurrence(scheme)];
  if (recurrence) return { name, ...recurrence, warnings: [] };
  if (time.formula) return describeFormula(scheme);
  if (scheme.dependent?.length && time.tableau && !tableaux.length)
    throw new InputError("the entries depend on the grid or the problem.", WITH_PROBLEM, ["time"]);
  if (!time.tableau) throw new InputError("this is no tableau, formula or recurrence.", WITH_PROBLEM, ["time"]);
  const all = tableaux.map(([, each]) => tableauAt(each, parameters));
  return all.length > 1 ? describePair(name, all, order?.time) : describeDeclared(tableaux[0][1], parameters);
}

/** A name may be that of a tableau or of a scheme. */
async function loadRule(input: string | object) {
  const schemes = host.catalogue("scheme");
  if (typeof input === "string" && schemes.has(input)) return load("scheme", input);
  return load("tableau", input).catch((error) => {
    const meant =
      error.code === "not-found" && nearMiss(String(input), [...host.catalogue("tableau").keys(), ...schemes.keys()]);
    throw meant && schemes.has(meant) ? error.with({ remedy: `Did you mean "${meant}"?` }) : error;
  });
}

/** The order and stability of a time rule: a catalogue name, a file, or the declaration itself. A scheme stands for its own rule. */
export function tableau(input: Exclude<TableauDeclaration, string>): Promise<TableauReport>;
export function tableau<Report extends TimeRuleReport = TableauReport>(input: string): Promise<Report>;
export function tableau(input: z.input<typeof pairSchema>): Promise<PairReport>;
export function tableau(input: z.input<typeof formulaSchema>): Promise<MultistepReport>;
export function tableau(input: TableauDeclaration): Promise<TableauReport>;
export function tableau(input: SchemeDeclaration): Promise<TimeRuleReport>;
export async function tableau(input: string | object): Promise<TimeRuleReport> {
  const document = await loadRule(input);
  const { data } = document;
  const has = (...keys: string[]) => typeof data === "object" && data !== null && keys.some((key) => key in data);
  if (has("time", "extends")) return withScheme(input as string, {}, describeRule);
  const read = (declared: TableauDeclaration) => readTableau(declared, scopeOf([]), tableauLibrary());
  return placed(document, () => {
    if (has("formula")) {
      const { name = "the formula", order, formula, form } = validate(formulaSchema, data);
      const alone = { name, order: { time: order }, space: {}, time: { formula, form } };
      return describeFormula({ ...alone, parameters: [], choices: new Map(), library: library() });
    }
    if (has("implicit", "explicit")) {
      const { name = "the pair", order, ...halves } = validate(pairSchema, data);
      return describePair(
        name,
        (["implicit", "explicit"] as const).map((key) => within([key], () => read(halves[key]))),
        order,
      );
    }
    const single = read(validate(tableauSchema, data));
    return describeTableau(
      typeof input === "string" && tableauLibrary().has(input) ? { ...single, name: input } : single,
    );
  });
}
