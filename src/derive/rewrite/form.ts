/** A problem in the form that time rules work on: first order in t, one law for each field. */

import {
  fieldSymbol,
  highestDerivative,
  isFractional,
  type Jet,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  shiftInSpace,
  shiftOf,
  spaceDerivative,
  swapAxes,
  totalDerivative,
} from "../../model/jets.ts";
import { atEnds, type Ends, type Side } from "../../model/problem/sides.ts";
import { isNonlocal, throughNonlocal } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { zeroIn } from "../../symbolic/expand.ts";
import { type Expr, sub } from "../../symbolic/expr.ts";
import { bounded } from "../../symbolic/size.ts";
import { mapSymbols, remembered } from "../../symbolic/traverse.ts";

/** d(quantity)/dt = rate; or, in a form that keeps the order in time, the second derivative. */
export interface Evolution {
  kind: "evolution";
  field: string;
  quantity: Expr;
  rate: Expr;
  /** Those terms of the rate that the problem has named, where the scheme asks for them. */
  parts?: ReadonlyMap<string, Expr>;
  secondOrder?: boolean;
  /** The coefficient that the highest time derivative had as written; 1 if absent. */
  lead?: Expr;
  /** For a row near an end, the number of cells between its node and that end. */
  room?: { side: Side; cells: number };
  /** Changes each equation that a stage has made of this law, for terms that the time rule must not take apart. */
  amend?(equation: Expr): Expr;
}

/** residual = 0, at every level. */
export interface Constraint {
  kind: "constraint";
  field: string;
  residual: Expr;
  /** The constraint is the law of a field for which the time rule has formulas of its own. */
  hasFormula?: boolean;
  /** The residual is a formula between levels already, such as an absorbing condition. */
  discrete?: boolean;
  /** The residuals that hold in place of this one at some levels inside a step, by their names. These keep their axes when a form is turned. */
  atLevels?: ReadonlyMap<string, Expr>;
  /** The constraint is a condition differentiated in time, with the equation put in. */
  throughEquation?: boolean;
}

export type Law = Evolution | Constraint;

export interface EndCondition extends Constraint {
  text: string;
  /** The condition follows from another, so a closure with no room may leave it out. */
  implied?: boolean;
  /** A field that lacks a condition at this side, where this one's field has one too many. */
  partner?: string;
  /** The condition's derivative can drop out; or the equation is singular at this end, or says nothing new there. */
  degenerate?: "condition" | "equation";
  /** On a staggered grid, the condition fixes a ghost and leaves the equation on the side in place. */
  fixesGhost?: boolean;
}

export interface Unknown {
  name: string;
  initial: Expr;
  /** The first values are solved for from the field's constraint, and `initial` is only a guess. */
  solved?: boolean;
  /** Derivatives of the field that the laws no longer show, since they have been differenced. */
  differenced?: readonly Jet[];
  /** The initial time derivative, where no field stands for it. */
  velocity?: Expr;
  /** For a field of the scheme's own, its first value. Its law says the same, and a step puts a formula in that law's place. */
  carried?: { start: Expr; complex: boolean };
  /** For a field that order reduction brought in, the derivative that it stands for. */
  standsFor?: Jet;
  /** On a staggered grid, how far the field lies past the nodes along each axis, in cells. Its initial values are those there. */
  at?: readonly number[];
}

export interface Form {
  fields: readonly Unknown[];
  /** In the order of the fields. */
  laws: readonly Law[];
  /** For each axis. A closure works on the first, and `facing` brings any other there. */
  boundary: readonly Ends<EndCondition>[];
}

export type Conditions = NonNullable<Ends<EndCondition>>;

export const evolutionsOf = ({ laws }: Pick<Form, "laws">): Evolution[] =>
  laws.filter((law) => law.kind === "evolution");

export const conditionsOf = (form: Form): EndCondition[] => atEnds(form.boundary);

export const mapConditions = (
  form: Form,
  map: (conditions: readonly EndCondition[], side: Side, axis: number) => readonly EndCondition[],
): Form => ({
  ...form,
  boundary: form.boundary.map(
    (ends, axis) => ends && mapSides(ends, (conditions, side) => map(conditions, side, axis)),
  ),
});

/** The form with one axis in the place of x, and the conditions of that axis alone. */
export function facing(form: Form, axis: number): Form {
  const turn = (e: Expr) => swapAxes(e, axis);
  const fields = form.fields.map(({ at, differenced, ...field }) => ({
    ...field,
    at: at?.with(0, at[axis]).with(axis, at[0]),
    differenced: differenced?.flatMap((jet) => jetsIn(turn(jetSymbol(jet)))),
  }));
  const turned = { ...form, fields, laws: form.laws.map((law) => mapLaw(law, turn)), boundary: [form.boundary[axis]] };
  return mapConditions(turned, (conditions) => conditions.map((each) => ({ ...each, residual: turn(each.residual) })));
}

export const constraint = (field: string, residual: Expr): Constraint => ({ kind: "constraint", field, residual });

/** The expressions of a law: its quantity and its rate, or its residual. */
export const partsOf = (law: Law): Expr[] => (law.kind === "evolution" ? [law.quantity, law.rate] : [law.residual]);

/** The rate of a law that evolves, or the residual of a constraint. */
export const rightSide = (law: Law): Expr => (law.kind === "evolution" ? law.rate : law.residual);

/** Whether a law has a fractional derivative in time. */
export const hasHistory = (law: Evolution) => partsOf(law).some(isFractional);

export function mapLaw(law: Law, map: (e: Expr) => Expr): Law {
  if (law.kind === "constraint") return { ...law, residual: map(law.residual) };
  const parts = law.parts && { parts: new Map([...law.parts].map(([name, part]) => [name, map(part)])) };
  return { ...law, quantity: map(law.quantity), rate: map(law.rate), ...parts };
}

export const mapSides = <A, B>(sides: Readonly<Record<Side, A>>, map: (item: A, side: Side) => B): Record<Side, B> => ({
  left: map(sides.left, "left"),
  right: map(sides.right, "right"),
});

/** The highest derivative that the laws take of a field along an axis, or else along any. */
export function orderOf(form: Form, field: string, axis?: number): number {
  const jets = [
    ...jetsIn(...form.laws.flatMap(partsOf)).filter((jet) => jet.field === field),
    ...(form.fields.find(({ name }) => name === field)?.differenced ?? []),
  ];
  return axis === undefined ? highestDerivative(jets) : Math.max(0, ...jets.map((jet) => ordersOf(jet)[axis]));
}

/** The laws of the problem itself. Those of the fields that a scheme carries come after them. */
export const statedLaws = ({ fields, laws }: Form): Law[] => laws.filter((_, k) => !fields[k].carried);

/** The laws of the initial fit. Each field equals its initial values, unless it is solved for from its own law. */
export const fitLaws = ({ fields, laws }: Pick<Form, "fields" | "laws">): Law[] =>
  fields.map(({ name, initial, solved }, k) => (solved ? laws[k] : constraint(name, sub(fieldSymbol(name), initial))));

export const hasSecondOrderLaw = ({ laws }: Form): boolean =>
  laws.some((law) => law.kind === "evolution" && law.secondOrder);

/** The field that stands for the time derivative of this one. */
export const velocityOf = (form: Pick<Form, "fields">, field: string): Unknown | undefined =>
  form.fields.find(({ standsFor }) => standsFor?.field === field && standsFor.t > 0);

/** The fields of a form that are complex: those of the problem, their velocities, and some that a scheme carries. */
export const complexIn = ({ fields }: Form, { complex }: { complex: readonly string[] }): string[] => [
  ...complex,
  ...fields.flatMap(({ name, standsFor, carried }) =>
    carried?.complex || (standsFor && complex.includes(standsFor.field)) ? [name] : [],
  ),
];

/** The field of which this one is a derivative in x, or else itself. */
export function familyOf(form: Form, field: string): string {
  const parent = form.fields.find(({ name }) => name === field)?.standsFor;
  return parent?.x ? familyOf(form, parent.field) : field;
}

/** A condition with no derivative in it, which may join several fields. */
export const bindsValues = ({ residual }: Constraint): boolean => jetsIn(residual).every((jet) => rankOf(jet) === 0);

/** A condition on the value of its field alone. */
export const isDirichlet = ({ field, residual }: Constraint): boolean =>
  jetsIn(residual).every((jet) => jet.field === field && rankOf(jet) === 0);

/** The value that a linear Dirichlet condition prescribes. */
export const prescribedValue = (condition: Constraint): Expr | undefined =>
  isDirichlet(condition) ? zeroIn(condition.residual, fieldSymbol(condition.field)) : undefined;

/** Writes time derivatives of second-order fields in the fields that stand for them. */
export const withVelocities = (form: Pick<Form, "fields">, e: Expr): Expr =>
  throughNonlocal(e, (each) =>
    mapJets(each, (jet) => {
      const velocity = jet.t > 0 && velocityOf(form, jet.field);
      return velocity ? jetSymbol({ ...jet, field: velocity.name, t: jet.t - 1 }) : undefined;
    }),
  );

/** Replaces each time derivative of a field by what its law gives. `remedy` is the way out if no law does. */
export function throughLaws(laws: readonly Law[], e: Expr, remedy: string): Expr {
  const inSpace = (given: Expr): Expr =>
    throughNonlocal(given, (each) => mapJets(each, (jet) => (jet.t ? replacement(jetSymbol(jet)) : undefined)));
  // The same jets turn up in every order, and finding each anew would take exponential time.
  const replacement = remembered((symbol: Expr): Expr => {
    const [jet] = jetsIn(symbol);
    const law = laws.find(({ field }) => field === jet.field);
    const order = law?.kind === "evolution" && law.secondOrder ? 2 : 1;
    if (jet.t < order) return symbol;
    if (law?.kind !== "evolution" || law.quantity !== fieldSymbol(jet.field)) {
      throw new InputError(`this needs ${jet.field}_t outright, and the equations do not give it so.`, remedy);
    }
    const rate = totalDerivative(spaceDerivative(law.rate, jet), "t", jet.t - order);
    return bounded(inSpace(shiftInSpace(rate, shiftOf(jet))));
  });
  return inSpace(e);
}

/** A condition that a closure has differentiated in t, with the laws in the place of the time derivatives in its nonlocal terms. */
export const withRatesPutIn = (e: Expr, form: Pick<Form, "fields" | "laws">): Expr =>
  mapSymbols(e, (symbol) =>
    isNonlocal(symbol) ? throughLaws(form.laws, withVelocities(form, symbol), "Use another closure.") : undefined,
  );

/** A short name for a new field. */
export function freshName(taken: readonly string[]): string {
  for (let i = 0; ; i++) {
    const name = ["v", "w", "q"][i] ?? `w${i - 1}`;
    if (!taken.includes(name)) return name;
  }
}
