/** Start values for a multistep formula, as functions of space and time. */

import {
  COORDINATES,
  DT,
  fieldSymbol,
  hasJets,
  isCoordinate,
  type Jet,
  mapJets,
  ordersOf,
  readJetName,
  SPACINGS,
  shiftInSpace,
  shiftOf,
  spaceDerivative,
  T,
  totalDerivative,
} from "../../../model/jets.ts";
import { parameterValues } from "../../../model/parameters.ts";
import type { Problem } from "../../../model/problem/problem.ts";
import { throughNonlocal } from "../../../model/scalars.ts";
import { type Scheme, schemeScope } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import {
  baseOf,
  childrenOf,
  div,
  type Expr,
  exponentOf,
  factorial,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  pow,
  sub,
  sum,
  termsOf,
} from "../../../symbolic/expr.ts";
import { TESTS } from "../../../symbolic/functions.ts";
import { combinations, range } from "../../../symbolic/lists.ts";
import { parse } from "../../../symbolic/parse.ts";
import { dependsOn, memoized, substitute } from "../../../symbolic/traverse.ts";
import { hasMeans } from "../../layered/means.ts";
import { type Evolution, type Form, partsOf } from "../../rewrite/form.ts";
import { interpolated } from "../formula/operators.ts";
import type { Parts } from "../pattern.ts";

const SAMPLES = 16;

/** The arguments at whose zeros e has a jump, a kink or a cusp. */
const breakPoints = memoized<Expr[]>((e, recurse) => {
  const own = (): Expr[] => {
    if (e.kind === "power") return isInteger(e.exponent) ? [] : [e.base];
    if (e.kind !== "call") return [];
    if (TESTS.has(e.name)) return /[<>]/.test(e.name) ? [sub(e.args[0], e.args[1])] : [];
    return e.name === "floor" || e.name === "ceil"
      ? [sub(e.args[0], e)]
      : e.name === "abs" || e.name === "sign"
        ? [e.args[0]]
        : [];
  };
  return [...new Set([...own(), ...childrenOf(e).flatMap(recurse)])].filter(
    (each) => dependsOn(each, isCoordinate) && !hasJets(each),
  );
});

/** A positive constant plus squares and exponentials, or an exponential alone. */
function isPlainlyPositive(e: Expr): boolean {
  const grows = (factor: Expr) =>
    baseOf(factor).kind === "call" && /^(exp|cosh|sech)$/.test((baseOf(factor) as { name: string }).name);
  const squared = (factor: Expr) => isInteger(div(exponentOf(factor), 2));
  const terms = termsOf(e);
  return (
    terms.every((term) => !looksNegative(term) && factorsOf(term).every((f) => grows(f) || squared(f))) &&
    terms.some((term) => factorsOf(term).every(grows))
  );
}

/** Whether the initial data and the coefficients have derivatives everywhere in the domain. */
export function isSmooth(form: Form, problem: Problem): boolean {
  const parameters = parameterValues(problem.parameters);
  const lines = problem.domain.map((ends) => {
    const [from, to] = ends.map((end) => evaluate(end, parameters));
    return range(0, SAMPLES).map((i) => from + ((to - from) * i) / SAMPLES);
  });
  const points = combinations(lines);
  const data = [
    ...form.fields.flatMap(({ initial, velocity }) => [initial, velocity ?? initial]),
    ...form.laws.flatMap(partsOf),
  ];
  if (data.some((e) => hasMeans(e))) return false;
  return data.flatMap(breakPoints).every((argument) => {
    if (isPlainlyPositive(argument)) return true;
    const atStart = substitute(argument, T, problem.time[0]);
    const values = points.map((point) =>
      evaluate(atStart, (symbol) => point[COORDINATES.indexOf(symbol)] ?? parameters(symbol)),
    );
    const largest = Math.max(...values.map(Math.abs));
    return values.every((value) => value * Math.sign(values[0]) > 0.01 * largest);
  });
}

/** The exact solution for a field of the form, which may stand for a derivative of one of the problem's. */
export function exactValue(problem: Problem, form: Form, field: string): Expr | undefined {
  const jet = form.fields.find(({ name }) => name === field)?.standsFor;
  const parent = jet && exactValue(problem, form, jet.field);
  return parent ? spaceDerivative(totalDerivative(parent, "t", jet.t), jet) : problem.exact.get(field);
}

/** The time derivatives of the fields at the start, from the equations (the rule of Cauchy and Kovalevskaya). */
export class InitialDerivatives {
  private readonly known = new Map<string, Expr>();

  /** Data that are not `smooth` are differenced, in place of being differentiated. */
  constructor(
    private readonly form: Form,
    private readonly start: Expr,
    private readonly smooth: boolean,
  ) {}

  of(field: string, order: number): Expr {
    const key = `${field} ${order}`;
    const value = this.known.get(key) ?? throughNonlocal(this.find(field, order), (e) => substitute(e, T, this.start));
    this.known.set(key, value);
    return value;
  }

  taylor({ field, secondOrder }: Evolution, degree: number): Expr {
    // Past the equation's own order, differences of rough data would only grow.
    const reach = this.smooth ? degree : Math.min(degree, secondOrder ? 2 : 1);
    return sum(range(0, reach).map((k) => div(mul(this.of(field, k), pow(sub(T, this.start), k)), factorial(k))));
  }

  /** A scheme's own expression in u, u_t, ... at the start, the form's constants, and the time dt since. */
  declared(text: string, scheme: Scheme, { field }: Evolution, parts: Parts): Expr {
    const constants = schemeScope(
      scheme,
      {
        ...Object.fromEntries([...parts].filter(([, value]) => !hasJets(value))),
        dt: DT,
      },
      "step",
    );
    const lookup = (name: string) =>
      readJetName(name).field === "u" ? this.inSpace({ ...readJetName(name), field }) : constants.lookup(name);
    return substitute(parse(text, { names: ["u", "u_t", "u_tt", ...constants.names], lookup }), DT, sub(T, this.start));
  }

  private find(field: string, order: number): Expr {
    const unknown = this.form.fields.find(({ name }) => name === field);
    const given = [unknown?.initial, unknown?.velocity][order];
    if (given) return given;
    const law = this.form.laws.find((each) => each.field === field);
    if (law?.kind !== "evolution" || law.quantity !== fieldSymbol(field)) {
      throw new InputError(
        `the start values need ${field}_t outright, and the equations do not give it so.`,
        "Start with a one-step `formula`.",
      );
    }
    const rate = totalDerivative(law.rate, "t", order - (law.secondOrder ? 2 : 1));
    return throughNonlocal(rate, (e) => mapJets(e, (jet) => this.inSpace(jet)));
  }

  private inSpace(jet: Jet): Expr {
    const value = shiftInSpace(this.of(jet.field, jet.t), shiftOf(jet));
    if (this.smooth) return spaceDerivative(value, jet);
    return ordersOf(jet).reduce(
      (e, order, axis) =>
        div(interpolated(e, axis, -((order + 1) >> 1), (order + 1) >> 1, order), pow(SPACINGS[axis], order)),
      value,
    );
  }
}
