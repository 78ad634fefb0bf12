/** From equations in any arrangement to laws that are first order in t. */

import {
  applyTo,
  fieldSymbol,
  hasJets,
  isJet,
  type Jet,
  jetName,
  jetOf,
  jetSymbol,
  jetsIn,
  rankOf,
  show,
  T,
  totalDerivative,
} from "../../model/jets.ts";
import { matching } from "../../model/matching.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import { type Condition, sideName } from "../../model/problem/sides.ts";
import { hasNonlocal, reaches } from "../../model/scalars.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect, zeroIn } from "../../symbolic/expand.ts";
import { add, div, looksNegative, mul, neg, ONE, sum, ZERO } from "../../symbolic/expr.ts";
import { withDegenerateEnds } from "../boundary/degenerate.ts";
import { withPartners } from "../boundary/partners.ts";
import {
  constraint,
  type EndCondition,
  type Form,
  freshName,
  type Law,
  mapSides,
  type Unknown,
  velocityOf,
  withRatesPutIn,
  withVelocities,
} from "./form.ts";
import { requireSize } from "./size.ts";

/** Reads sum(a_k * d(jet_k)/dt) + rest = 0 as d(quantity)/dt = rate. */
function lawFor(field: string, { residual, balance }: Equation): Law {
  if (balance) return { kind: "evolution", field, ...balance };
  const terms = collect(residual, (symbol) => Boolean(jetOf(symbol)?.t));
  const rest = terms.get(ONE) ?? ZERO;
  terms.delete(ONE);
  if (terms.size === 0) return constraint(field, residual);
  const rates = [...terms].map(([monomial, coefficient]) => {
    const jet = jetOf(monomial);
    if (jet) return { jet, coefficient };
    throw new InputError(
      `${show(monomial)} is not linear in the highest time derivative.`,
      "Solve the equation for it.",
    );
  });
  const [lead] = rates.filter(({ jet }) => jet.field === field).sort((a, b) => rankOf(a.jet) - rankOf(b.jet));
  const stored = rates.map(({ jet, coefficient }) => {
    const weight = div(coefficient, lead.coefficient);
    if (!hasJets(weight) && !hasNonlocal(weight)) return mul(weight, jetSymbol({ ...jet, t: 0 }));
    throw new InputError(
      `${jetName(jet)} and ${jetName(lead.jet)} have coefficients whose ratio depends on the solution.`,
      "Write the equation as diff(quantity, t) = ...",
    );
  });
  const quantity = sum(stored);
  return {
    kind: "evolution",
    field,
    quantity,
    rate: add(neg(div(rest, lead.coefficient)), differentiate(quantity, T)),
    lead: looksNegative(lead.coefficient) ? neg(lead.coefficient) : lead.coefficient,
  };
}

function timeOrder(problem: Problem, field: string): number {
  const jets = jetsIn(...problem.equations.map(({ residual }) => residual));
  const order = Math.max(0, ...jets.filter((jet) => jet.field === field).map((jet) => jet.t));
  if (order <= 2) return order;
  throw new InputError(`${field} is of order ${order} in time.`, `Name ${field}_t as a field of its own.`, [
    "equations",
  ]);
}

/** A field with no time derivative may go without initial values, if its equation gives it outright or can be solved. */
function initialValues(problem: Problem, name: string, canSolve = false): Pick<Unknown, "initial" | "solved"> {
  const given = problem.initial.get(name);
  if (given) return { initial: given };
  for (const { residual } of problem.fields.includes(name) ? problem.equations : []) {
    const formula = jetsIn(residual).some((jet) => jet.t) ? undefined : zeroIn(residual, fieldSymbol(name));
    const value = formula && applyTo(formula, (field) => problem.initial.get(field));
    if (value && !reaches(value, isJet)) return { initial: value };
  }
  const solvable = problem.fields.includes(name) && timeOrder(problem, name) === 0;
  if (solvable && canSolve) return { initial: ZERO, solved: true };
  const other = solvable ? "; or use a scheme with a tableau and no `rewrite`, which solves for them" : "";
  throw new InputError(`the initial values of ${name} are missing.`, `Add \`${name}: ...\`${other}.`, ["initial"]);
}

/** Gives each condition to the field of its highest derivative; among equals, to the field with the fewest so far. */
function assignedConditions(form: Pick<Form, "fields" | "laws">, given: readonly Condition[]): EndCondition[] {
  const { fields } = form;
  const conditions: EndCondition[] = [];
  const count = (jet: Jet) => conditions.filter(({ field }) => field === jet.field).length;
  const hasOneField = ({ residual }: Condition) => Number(new Set(jetsIn(residual).map((jet) => jet.field)).size === 1);
  for (const { text, residual: written } of [...given].sort((a, b) => hasOneField(b) - hasOneField(a))) {
    const residual = withVelocities({ fields }, written);
    const jets = jetsIn(residual).sort((a, b) => rankOf(b) - rankOf(a) || count(a) - count(b));
    const dynamic = jets.find((jet) => jet.t);
    if (dynamic) {
      throw new InputError(
        `"${text}" has the time derivative ${jetName(dynamic)}.`,
        "Integrate it in time, or use the equation to remove it.",
      );
    }
    if (conditions.some((other) => other.residual === residual)) {
      throw new InputError(`"${text}" is given twice for one end.`, "Remove one.");
    }
    conditions.push({ ...constraint(jets[0].field, residual), text });
  }
  // A condition on a second-order field also holds, differentiated in time, for its velocity.
  for (const { field, residual, text } of [...conditions]) {
    const velocity = velocityOf({ fields }, field);
    const rate = unlessRefused(() => withRatesPutIn(withVelocities(form, totalDerivative(residual, "t")), form));
    if (!velocity || !rate || jetsIn(rate).some((jet) => jet.t)) continue;
    conditions.push({ ...constraint(velocity.name, rate), text: `d/dt of ${text}`, implied: true });
  }
  return conditions;
}

/** The problem's fields, with a velocity after each that is of second order in time. */
function unknownsOf(problem: Problem, canSolve: boolean): Unknown[] {
  const fields: Unknown[] = [];
  const taken = [...problem.fields, ...problem.parameters.map(({ symbol }) => symbol.name)];
  const stated = jetsIn(...problem.equations.flatMap(({ continuous }) => continuous ?? []));
  for (const name of problem.fields) {
    const differenced = stated.filter(({ field }) => field === name);
    fields.push({ name, ...initialValues(problem, name, canSolve), differenced });
    const rate = `${name}_t`;
    if (timeOrder(problem, name) === 2) {
      const velocity = freshName([...taken, ...fields.map((field) => field.name)]);
      fields.push({ name: velocity, ...initialValues(problem, rate), standsFor: { field: name, x: 0, t: 1 } });
    } else if (problem.initial.has(rate)) {
      throw new InputError(`no equation has ${name}_tt, so this would be ignored.`, "Remove it.", ["initial", rate]);
    }
  }
  return fields;
}

/** For each equation, the field whose law it is. One with time derivatives goes to a field that has one of them. */
function ownersOf(equations: readonly Equation[], fields: readonly Unknown[]): string[] {
  const lawless = fields.map(({ name }) => name).filter((name) => !velocityOf({ fields }, name));
  const matched = matching(
    equations.map(({ residual }) => {
      const jets = jetsIn(residual).filter((jet) => lawless.includes(jet.field));
      return (jets.some((jet) => jet.t) ? jets.filter((jet) => jet.t) : jets).map((jet) => jet.field);
    }),
  );
  if (matched.size < equations.length)
    throw new InputError("the equations do not determine every field.", "Give each field an equation.", ["equations"]);
  return [...matched].sort((a, b) => a[1] - b[1]).map(([field]) => field);
}

/** `scheme` is given where the form is for its stencils. */
export function firstOrderForm(problem: Problem, scheme?: Scheme): Form {
  if (scheme && problem.jump) throw problem.jump;
  requireSize(problem);
  // Order reduction and start values differentiate the initial data in symbols.
  const symbolic = ({ start }: Pick<Scheme["time"], "start">) =>
    typeof start === "object" && (start.taylor !== undefined || start.value !== undefined);
  const canSolve = !scheme || !(scheme.rewrite || symbolic(scheme.time) || symbolic(scheme.time.otherwise ?? {}));
  const fields = unknownsOf(problem, canSolve);
  const equations = problem.equations.map((equation): Equation => {
    const residual = withVelocities({ fields }, equation.residual);
    return residual === equation.residual ? equation : { text: equation.text, residual };
  });
  const owners = ownersOf(equations, fields);
  const laws = [
    ...fields.flatMap(({ name, standsFor }): Law[] =>
      standsFor
        ? [
            {
              kind: "evolution",
              field: standsFor.field,
              quantity: fieldSymbol(standsFor.field),
              rate: fieldSymbol(name),
            },
          ]
        : [],
    ),
    ...equations.map((equation, i) => within(["equations", i], () => lawFor(owners[i], equation))),
  ];
  if (laws.every((law) => law.kind === "constraint")) {
    throw new InputError("no equation has a time derivative.", "Give an evolution equation, such as u_t = u_xx.", [
      "equations",
    ]);
  }
  const form = {
    fields,
    laws: fields.flatMap(({ name }) => laws.filter((law) => law.field === name)),
    boundary: problem.boundary.map(
      (ends, axis) =>
        ends &&
        mapSides(ends, (given, side) =>
          within(["boundary", sideName(axis, side)], () => assignedConditions({ fields, laws }, given)),
        ),
    ),
  };
  const written = problem.equations.map(({ residual, continuous = residual }, i) => [owners[i], continuous] as const);
  return withDegenerateEnds(withPartners(form, new Map(written)), problem);
}
