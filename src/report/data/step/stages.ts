/** The stages of a tableau, in the right side L of the equations that are discrete in space. */
import type { LocalProgram } from "../../../derive/program/program.ts";
import { partsOf } from "../../../derive/rewrite/form.ts";
import { isWhole, NEW, OLD } from "../../../derive/time/plan.ts";
import { stageLevels } from "../../../derive/time/runge-kutta.ts";
import type { Tableau } from "../../../derive/time/tableau.ts";
import { DT, fieldSymbol, isLinear, show } from "../../../model/jets.ts";
import { type Expr, ONE, sub, sum, ZERO } from "../../../symbolic/expr.ts";
import { simplify } from "../../../symbolic/simplify.ts";
import { joined } from "../notation/formulas.ts";
import { isNodal, type Nodes } from "./nodes.ts";
import type { StepReport } from "./report.ts";

/** Whether each equation gives the derivative of one unknown outright. */
const isExplicitSystem = ({ form, step, space }: LocalProgram): boolean =>
  isNodal(space) &&
  form.laws.every((law) => law.kind === "evolution" && law.quantity === fieldSymbol(law.field)) &&
  Object.values(step[0].layout.ends).every((ends) =>
    ends.every(({ law }) => law.kind === "evolution" || isLinear(partsOf(law)[0])),
  );

/** Whether a step is a rule of several stages, applied as it stands to a system of ordinary equations. */
export function isMethodOfLines(program: LocalProgram): boolean {
  const { time, step, form, scheme } = program;
  const [[, tableau] = []] = time.tableaux;
  if (time.recurrence) return true;
  if (!tableau || time.flows || time.formula || time.equations || (step.length === 1 && step[0].unknowns.length === 1))
    return false;
  const conditions = form.boundary.flatMap((ends) => Object.values(ends ?? {}).flat());
  if (conditions.some(({ discrete, atLevels }) => discrete || atLevels)) return false;
  if (tableau.alpha) return isExplicitSystem(program) && !step.some(({ scalars }) => scalars) && !scheme.time.terms;
  return step.every(
    ({ linear, solves, combination }) => combination && (solves === "converge" || (linear && solves === ONE)),
  );
}

/** `vector` names the unknowns, and `stored` what the equations give the derivative of. */
function stageFormulas(nodes: Nodes, vector: string, stored: string): string[] {
  const { L, J, S: slope } = nodes.letters;
  const tableaux = nodes.program.time.tableaux.map(([, tableau]) => tableau);
  const terms = (weights: readonly Expr[], name: (k: number) => string) =>
    weights.flatMap((weight, k) => (simplify(weight) === ZERO ? [] : nodes.term(weight, name(k))));
  const times = (factor: string, all: readonly string[]) => (all.length ? [`${factor}*(${joined(all)})`] : []);
  const rosenbrock = ({ A, b }: Tableau, alpha: Tableau["A"]) => {
    const k = (i: number) => `${slope}[(${i + 1})]`;
    const stages = alpha.map((row, i) => {
      const gammas = row.map((entry, j) => sub(A[i][j], entry));
      const time = joined(["t[n]", ...terms([sum(row)], () => show(DT))]);
      const rate = `${show(DT)}*${L}(${time}, ${joined([`${vector}[n]`, ...terms(row, k)])})`;
      const drift = terms([sum(gammas)], () => `${show(DT)}^2*${L}_t`);
      return `${k(i)} = ${joined([rate, ...drift, ...times(`${show(DT)}*${J}`, terms(gammas, k))])}`;
    });
    return [...stages, `${vector}[n+1] = ${joined([`${vector}[n]`, ...terms(b, k)])}`];
  };
  if (!tableaux.length) return [];
  if (tableaux[0].alpha) return rosenbrock(tableaux[0], tableaux[0].alpha);
  const levels = stageLevels(tableaux);
  const level = (i: number) => (isWhole(levels[i].name) ? levels[i].name : `(${levels[i].name})`);
  const line = (to: string, row: (tableau: Tableau) => readonly Expr[]) => {
    const rates = tableaux.flatMap((tableau, part) =>
      terms(row(tableau), (k) => `${L}${tableaux.length > 1 ? `_${part + 1}` : ""}[${level(k)}]`),
    );
    const [lone] = tableaux.flatMap(row).filter((weight) => simplify(weight) !== ZERO);
    const gain =
      rates.length === 1
        ? [nodes.term(lone, `${show(DT)}*${rates[0].replace(/^.*[*]|^-/, "")}`)]
        : times(show(DT), rates);
    return `${stored}[${to}] = ${joined([`${stored}[n]`, ...gain])}`;
  };
  const stages = levels.flatMap((each, i) => (each === OLD ? [] : line(level(i), ({ A }) => A[i])));
  return levels.includes(NEW) ? stages : [...stages, line("n+1", ({ b }) => b)];
}

export function describeStages(nodes: Nodes): StepReport["stages"] {
  const { program, letters } = nodes;
  const { form, time, step } = program;
  const vector = form.fields.length > 1 ? letters.w : nodes.nameOf(form.fields[0].name);
  const stored = isExplicitSystem(program) ? vector : letters.Q;
  const [[, tableau] = []] = time.tableaux;
  const split = time.tableaux.length > 1 ? step[0].combination?.split : undefined;
  const parts = form.laws.flatMap((law) => {
    const suffix = form.laws.length > 1 ? `_${law.field}` : "";
    const terms = law.kind === "evolution" && split ? split(law.rate) : [];
    return terms.map((part, k) => `${letters.L}_${k + 1}${suffix} = ${show(nodes.at(part))}`);
  });
  const formulas = stageFormulas(nodes, vector, stored);
  return { formulas, vector, stored, times: (tableau?.c ?? []).map(show), parts, jacobian: Boolean(tableau?.alpha) };
}
