/**
 * The places where layers meet. A contact resistance is held as a film with that resistance, far thinner than any cell, so a
 * scheme that adds up the resistances in a cell has the jump with nothing more.
 */

import { InputError, within } from "../../numerics/errors.ts";
import { FILM } from "../../numerics/mesh/through.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { expand, linearIn } from "../../symbolic/expand.ts";
import { add, call, decimal, div, type Expr, mul, num, ONE, pow, sub, sum, ZERO } from "../../symbolic/expr.ts";
import type { Scope } from "../../symbolic/parse.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Jet } from "../jets.ts";
import { COORDINATES, jetSymbol, jetsIn, ordersOf, T, withOrders, X } from "../jets.ts";
import { parameterValues } from "../parameters.ts";
import { type Divergence, expanded } from "./fluxes.ts";
import { signOf } from "./inside.ts";
import { axisNames } from "./polar.ts";
import { poleOf } from "./radial.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { parseData } from "./scope.ts";
import type { Interface, Problem } from "./stated.ts";

/** The thickness of a layer that stands for a surface. */
export const filmOn = (ends: readonly Expr[]): Expr =>
  mul(decimal(FILM), num(1, 10), sum(ends.map((end) => call("abs", end))));

/** Where a mesh needs knots along an axis: on each interface, or where the solution jumps, on either side of it. */
export const placesOn = ({ interfaces, domain }: Problem, along: number): Expr[] =>
  interfaces.flatMap(({ axis, at, resistances }) =>
    axis !== along ? [] : resistances.size ? [-1, 1].map((side) => add(at, mul(side, filmOn(domain[axis])))) : at,
  );

export const hasContacts = ({ interfaces }: Pick<Problem, "interfaces">): boolean =>
  interfaces.some(({ resistances }) => resistances.size > 0);

type Declared = NonNullable<ProblemDeclaration["interfaces"]>[number];

function readInterface({ resistance, ...place }: Declared, problem: Problem, scope: Scope): Interface {
  const { domain, fields, lumped } = problem;
  const names = axisNames(problem).slice(0, domain.length);
  const [[name, text] = [], ...others] = Object.entries(place);
  const axis = names.indexOf(name ?? "");
  if (axis < 0 || others.length || text === undefined)
    throw new InputError(
      "this must give its place on one axis.",
      `Write it as in \`{${names[0]}: 0.3, resistance: 0.01}\`.`,
    );
  const values = parameterValues(problem.parameters);
  const at = within([names[axis]], () => parseData(text, scope, []));
  const [value, lo, hi] = [at, ...domain[axis]].map((e) => evaluate(e, values));
  if (!(value > lo && value < hi))
    throw new InputError(
      `${value} is not inside [${lo}, ${hi}].`,
      "For a resistance at a side, write a condition such as -k*u_x = (u - 20)/R.",
      [names[axis]],
    );
  const spread = fields.filter((field) => !lumped.includes(field));
  if (resistance !== undefined && typeof resistance !== "object" && spread.length > 1)
    throw new InputError(
      "the problem has several fields.",
      `Say whose it is, as in \`{${spread[0]}: ${resistance}}\`.`,
      ["resistance"],
    );
  const given =
    typeof resistance === "object" ? resistance : resistance === undefined ? {} : { [spread[0]]: resistance };
  const resistances = Object.entries(given).map(([field, formula]) =>
    within(["resistance"], () => {
      if (!spread.includes(field)) throw new InputError(`"${field}" is not a field in space.`, suggest(field, spread));
      const e = parseData(formula, scope, [...COORDINATES.slice(0, domain.length).toSpliced(axis, 1), T]);
      if (evaluate(e, values) < 0) throw new InputError("a resistance cannot be negative.", "Give 0 or more.");
      return [field, e] as const;
    }),
  );
  return { axis, at, resistances: new Map(resistances.filter(([, e]) => e !== ZERO)) };
}

/** A flux with the film of each contact that it crosses. */
function throughFilms(divergence: Divergence, problem: Problem, met: Set<string>): Divergence {
  const { axis, times } = divergence;
  const x = COORDINATES[axis];
  const thickness = filmOn(problem.domain[axis]);
  const area =
    problem.radial && !poleOf(div(expand(divergence.flux), pow(X, problem.radial))) ? pow(X, problem.radial) : ONE;
  let { flux } = divergence;
  for (const field of times === 1 ? problem.fields : []) {
    const slope = jetSymbol(withOrders({ field, x: 0, t: 0 }, [0, 0, 0].with(axis, 1)));
    const form = linearIn(flux, slope);
    if (!form || form.slope === ZERO) continue;
    const conductivity = mul(signOf(form.slope, problem), div(form.slope, area));
    // In a film the resistance of the contact is added to that of the material, so that it may be set to 0.
    const factor = problem.interfaces.reduce((outside: Expr, { axis: across, at, resistances }, i) => {
      const resistance = across === axis && resistances.get(field);
      if (!resistance) return outside;
      met.add(`${i} ${field}`);
      const inside = call("&&", call(">", x, sub(at, thickness)), call("<", x, at));
      return call("if", inside, div(thickness, add(thickness, mul(resistance, conductivity))), outside);
    }, ONE);
    if (factor !== ONE) flux = add(mul(factor, form.slope, slope), mul(factor, form.rest));
  }
  return { ...divergence, flux };
}

export function withInterfaces(stated: Problem, declared: ProblemDeclaration["interfaces"], scope: Scope): Problem {
  if (!declared?.length) return stated;
  if (stated.polar || stated.complex.length || stated.movingBoundary)
    throw new InputError("these are for real fields on a fixed box, cylinder or sphere.", "Remove this key.");
  const interfaces = declared.map((each, i) => within([i], () => readInterface(each, stated, scope)));
  const problem = { ...stated, interfaces };
  const places = interfaces.map(({ axis, at }) => `${axis} ${evaluate(at, parameterValues(stated.parameters))}`);
  const twice = places.findIndex((place, i) => places.indexOf(place) < i);
  if (twice >= 0)
    throw new InputError("an earlier one lies at the same place.", "Join them, and add their resistances.", [twice]);
  if (!hasContacts(problem)) return problem;
  const [plain, met] = [stated.fluxForm(), new Set<string>()];
  const divergences = new Map([...plain.divergences].map(([key, each]) => [key, throughFilms(each, problem, met)]));
  for (const [i, { axis, resistances }] of interfaces.entries()) {
    const field = [...resistances.keys()].find((each) => !met.has(`${i} ${each}`));
    const x = axisNames(problem)[axis];
    if (field)
      throw new InputError(
        `no equation has a flux of ${field} across this, so the resistance has nothing to act on.`,
        `Write its conduction as div(k*grad(${field})) or diff(k*${field}_${x}, ${x}), with the conductivity inside.`,
        [i, "resistance"],
      );
  }
  const equations = stated.equations.map((equation, i) => {
    const [before, after] = [plain.divergences, divergences].map((each) => expanded(plain.written[i], each));
    return before === after ? equation : { ...equation, residual: add(expand(sub(equation.residual, before)), after) };
  });
  const jump = new InputError(
    "the solution jumps at a contact resistance.",
    "Keep the flux whole, with `differences: {order: 2, conservative: true}` in the scheme.",
    ["interfaces"],
    "problem",
  );
  return { ...problem, equations, fluxForm: () => ({ ...plain, divergences }), jump };
}

/**
 * A slope that stands outside every flux sees no contact. So what it carries into one side of a contact, at the value there,
 * is not what it carries out of the other.
 */
export function contactWarnings(problem: Problem): string[] {
  if (!hasContacts(problem)) return [];
  const values = parameterValues(problem.parameters);
  const crossesContact = (residual: Expr, jet: Jet) =>
    problem.interfaces.some(({ axis, at, resistances }) => {
      if (!resistances.has(jet.field) || jet.t || ordersOf(jet)[axis] !== 1) return false;
      // A flow that is confined to one side of the contact does not cross it.
      const speed = differentiate(residual, jetSymbol(jet));
      const beside = (side: number) => add(at, mul(side, filmOn(problem.domain[axis])));
      return [-1, 1].every((side) => evaluate(substitute(speed, COORDINATES[axis], beside(side)), values) !== 0);
    });
  const slopes = problem.fluxForm().written.flatMap((e) => jetsIn(e).filter((jet) => crossesContact(e, jet)));
  return slopes.map((jet) => {
    const [slope, field] = [`${jet.field}_${axisNames(problem)[ordersOf(jet).indexOf(1)]}`, jet.field];
    return `${slope} stands outside the flux, so it leaves out the jump of ${field} at a contact, and the flow through that is not conserved. Write the advection inside, as in diff(k*${field}_x - a*${field}, x).`;
  });
}
