/** What the names in a problem's formulas mean. */

import { InputError } from "../../numerics/errors.ts";
import { complexOperations, isReal } from "../../symbolic/complex.ts";
import { add, type Expr, I, isInteger, mul, ONE, pow, type Sym, sqrt, sub, sum } from "../../symbolic/expr.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { contains, dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { Definitions } from "../definitions.ts";
import {
  AXES,
  COORDINATES,
  checkedJet,
  hasJets,
  isFractional,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  MAX_DERIVATIVE,
  rankOf,
  readJetName,
  show,
  T,
  totalDerivative,
  type Variable,
} from "../jets.ts";
import type { Parameter } from "../parameters.ts";
import { hasNonlocal, isNonlocal, isScalar, reaches, scalarOf, valueAtPoint } from "../scalars.ts";
import { caputo } from "./caputo.ts";
import { jumpsIn } from "./jumps.ts";
import { nonlocalFunctions } from "./nonlocal.ts";
import { withPlainDerivatives } from "./notation.ts";
import { axisNames, CARTESIAN, readPolarJetName } from "./polar.ts";
import { areaOf } from "./radial.ts";
import { isVector, requireScalar, vectorCalculus } from "./vectors.ts";

const isVarying = (symbol: Sym) => isJet(symbol) || symbol.scope === T.scope;

/** What follows the expression in `diff(e, x)` or `diff(e, x, n)`. */
export function readDerivative([given, times = ONE, ...rest]: Expr[]): { variable: Sym; times: number; sign: number } {
  // In a problem with an epoch, the name t stands for a constant plus T, or less T if time runs backwards.
  const direction = given && [1, -1].find((each) => !dependsOn(sub(given, mul(each, T)), isVarying));
  const variable = direction ? T : given;
  const count = isInteger(times) ? times.value.valueOf() : -1;
  if (variable?.kind === "sym" && variable.scope === T.scope && count >= 0 && count <= MAX_DERIVATIVE && !rest.length)
    return { variable, times: count, sign: (direction ?? 1) ** count };
  throw new InputError(
    "diff cannot read these arguments.",
    `Write diff(e, x), diff(e, t) or diff(e, x, n) with n up to ${MAX_DERIVATIVE}.`,
  );
}

function requireContinuous(e: Expr, variable: Sym): void {
  if (!jumpsIn(e).some((test) => hasJets(test) || contains(test, variable) || (variable === T && hasNonlocal(test))))
    return;
  const whole = "Keep the flux whole, with `differences: {order: 2, conservative: true}` in the scheme.";
  const smooth = "A jump can be smoothed with tanh, and a continuous kink written with min, max or abs.";
  throw new InputError(
    `this differentiates something that may jump in ${variable.name}, and the spike at the jump would be lost.`,
    variable !== T && hasJets(e) ? `${whole} ${smooth}` : smooth,
  );
}

/** `diff(e, x)` and `diff(e, x, n)`, in any variable. */
export function diff([e, ...rest]: Expr[]): Expr {
  const { variable, times, sign } = readDerivative(rest);
  requireScalar(e);
  if (times > 0) requireContinuous(e, variable);
  if (variable === T && isFractional(e))
    throw new InputError("Caputo's derivative cannot be differentiated in t.", "Name it as a field of its own.");
  return mul(sign, totalDerivative(e, variable.name as Variable, times));
}

export const laplacian = (e: Expr, dimensions: number): Expr =>
  sum(AXES.slice(0, dimensions).map((axis) => totalDerivative(e, axis, 2)));

/** Parses a formula that may use no fields, and only the given variables. Initial values may use given fields, and integrals of data. */
export function parseData(text: string | number, scope: Scope, variables: readonly Sym[], isInitial = false): Expr {
  const e = parse(text, scope);
  const stray = symbolsOf(e).find(
    (s) =>
      (isJet(s) && !(isInitial && isGiven(s))) ||
      (s.scope === T.scope && !variables.includes(s)) ||
      (isScalar(s) && (!isInitial || reaches(s, isJet))),
  );
  if (variables.length === 0 && contains(e, I)) throw new InputError("this is complex.", "Give a real number.");
  if (!stray) return e;
  const allowed = [...variables.map(show), "numbers"].join(", ");
  throw new InputError(`this cannot depend on ${show(stray)}.`, `Use only ${allowed} and parameters.`);
}

/** A function of a scope that takes a fixed number of arguments. */
export const withArity = (
  name: string,
  arity: number,
  apply: (...args: Expr[]) => Expr,
): [string, (args: Expr[]) => Expr] => [
  name,
  (args) => {
    if (args.length === arity) return apply(...args);
    throw new InputError(`${name} is given ${args.length} arguments.`, `Give it ${arity}.`);
  },
];

export type Operators = readonly (readonly [string, (args: Expr[]) => Expr])[];

/** What a scope must know beside the names that the problem declares. */
interface ScopeOptions {
  dimensions: number;
  polar: boolean;
  /** The power of the radius in an area, for a cylinder or a sphere. */
  radial: number;
  /** The fields, own or given, that are complex. */
  complex: readonly string[];
  /** The fields of the result that the problem starts from. */
  given: readonly string[];
  /** These take the place of the usual ones. */
  operators: Operators;
  /** The unknowns that depend on t alone, and a point of the domain at which to read them. */
  lumped?: { names: readonly string[]; point: readonly Expr[] };
  /** T is the time since this. */
  epoch?: Expr;
  /** With -1, T is the time before the epoch. */
  direction: number;
}

/** A field of the result that a problem starts from. It is data: a function of space that is known at the nodes. */
export const GIVEN = "given";
const isGiven = (symbol: Sym): boolean => jetOf(symbol)?.level === GIVEN;

/** Tells the symbols of complex fields. */
export const complexAmong =
  (complex: readonly string[]) =>
  (symbol: Sym): boolean =>
    isNonlocal(symbol)
      ? !isReal(scalarOf(symbol).of, complexAmong(complex))
      : complex.includes(jetOf(symbol)?.field ?? "");

/** `conj`, `re`, `im`, `arg` and `abs`, for a scope. */
export const complexFunctions = (isComplex: (symbol: Sym) => boolean) =>
  Object.entries(complexOperations(isComplex)).map(([name, apply]) => withArity(name, 1, apply));

/** The operators of a problem's formulas. */
function operatorsOf(parameters: readonly Parameter[], options: ScopeOptions): Scope["functions"] {
  const { dimensions, polar, radial, complex, operators } = options;
  const along = (e: Expr, variable: Sym) => (new Map(operators).get("diff") ?? diff)([e, variable]);
  const vectors = vectorCalculus(options, along);
  const { abs } = complexOperations(complexAmong(complex));
  const length = (e: Expr) =>
    isVector(e) ? sqrt(sum(vectors.components(e).map((part) => pow(abs(part), 2)))) : abs(e);
  return new Map([
    ["diff", diff],
    withArity("laplacian", 1, (e) => {
      for (const variable of COORDINATES.slice(0, dimensions)) requireContinuous(requireScalar(e), variable);
      return laplacian(e, dimensions);
    }),
    ...complexFunctions(complexAmong(complex)),
    withArity("caputo", 2, (e, order) => caputo(e, order, parameters)),
    withArity("grad", 1, vectors.grad),
    withArity("div", 1, vectors.div),
    withArity("dot", 2, vectors.dot),
    withArity("abs", 1, length),
    ...nonlocalFunctions(axisNames(options).slice(0, dimensions), areaOf(radial)),
    ...operators,
    ...(polar || radial ? [withArity("laplacian", 1, (e) => vectors.div(vectors.grad(e)))] : []),
  ]);
}

/** What a field or one of its derivatives is in a formula. A lumped unknown is a number there. */
function valueOfJet(jet: Jet, { lumped }: ScopeOptions): Expr {
  if (!lumped?.names.includes(jet.field)) return jetSymbol(checkedJet(jet));
  if (rankOf(jet) === 0) return valueAtPoint(jetSymbol(checkedJet(jet)), lumped.point, true);
  throw new InputError(
    `${jet.field} is lumped, so it has no derivative in space.`,
    "Remove this, or the name from `lumped`.",
  );
}

export function problemScope(
  fields: readonly string[],
  parameters: readonly Parameter[],
  declared: Record<string, string | number>,
  chosen: Partial<ScopeOptions> = {},
): Scope {
  const options = {
    dimensions: 1,
    polar: false,
    radial: 0,
    complex: [],
    given: [],
    operators: [],
    direction: 1,
    ...chosen,
  };
  const { dimensions, polar, radial, given, epoch, direction } = options;
  const axes = axisNames(options);
  const values = new Map<string, Expr>([
    ...COORDINATES.slice(0, dimensions).map((variable, axis) => [axes[axis], variable] as const),
    [T.name, add(mul(direction, T), epoch ?? 0)],
  ]);
  const claim = (section: string, name: string) => {
    if (!values.has(name)) return name;
    const reason = `the name "${name}" is already a variable, field or parameter.`;
    throw new InputError(reason, "Rename one of them.", [section, name]);
  };
  for (const field of fields) values.set(claim("initial", field), valueOfJet({ field, x: 0, t: 0 }, options));
  for (const field of given.filter((name) => !fields.includes(name)))
    values.set(field, jetSymbol({ field, x: 0, t: 0, level: GIVEN }));
  for (const { symbol } of parameters) values.set(claim("parameters", symbol.name), symbol);
  // A definition may be a vector, which a whole formula may not.
  const definitions = new Definitions(declared, (text) => parse(text, { ...scope, check: undefined }));
  for (const name of definitions.names) claim("definitions", name);

  const scope: Scope = {
    respell: (text) => withPlainDerivatives(text, (word) => definitions.has(word) || Boolean(scope.lookup(word))),
    check: requireScalar,
    names: [
      ...values.keys(),
      ...definitions.names,
      ...fields.flatMap((field) => ["t", axes[0], axes[0].repeat(2)].map((by) => `${field}_${by}`)),
    ],
    functions: operatorsOf(parameters, options),
    lookup(name) {
      const value = values.get(name) ?? definitions.get(name);
      if (value) return value;
      if (name === I.name) return I;
      if (polar && CARTESIAN.has(name)) return CARTESIAN.get(name);
      const jet = polar || radial ? readPolarJetName(name) : readJetName(name, dimensions);
      if (!fields.includes(jet.field) || (radial && jet.y)) return undefined;
      return mul(direction ** jet.t, valueOfJet(jet, options));
    },
  };
  definitions.check();
  return scope;
}

/** A scope with some more names, which do not hide its own. */
export function extend(scope: Scope, extra: Record<string, () => Expr>): Scope {
  return {
    ...scope,
    names: [...scope.names, ...Object.keys(extra)],
    lookup: (name) => scope.lookup(name) ?? (Object.hasOwn(extra, name) ? extra[name]() : undefined),
  };
}
