/** A problem: a PDE with its domain and data, read into exact expressions. */
import { InputError, within } from "../numerics/errors.ts";
import { linearIn } from "../symbolic/expand.ts";
import { div, type Expr, neg, sub, sym, ZERO } from "../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../symbolic/parse.ts";
import { plainText, suggest } from "../symbolic/spelling.ts";
import { contains } from "../symbolic/traverse.ts";
import {
  AXES,
  applyTo,
  COORDINATES,
  hasJets,
  jetName,
  jetSymbol,
  jetsIn,
  readJetName,
  T,
  totalDerivative,
} from "./jets.ts";
import { type Parameter, readParameters } from "./parameters.ts";
import { type Extras, readExtras } from "./problem-extras.ts";
import { type ProblemDeclaration, problemSchema } from "./problem-schema.ts";
import { diff, extend, parseData, problemScope } from "./problem-scope.ts";
import { type Condition, type Ends, readBoundary } from "./sides.ts";
import { asList, checkedName, validate } from "./validate.ts";

export interface Equation {
  text: string;
  /** Left side minus right side. */
  residual: Expr;
  /** Where it was written as diff(quantity, t) = rate, that form, which a scheme then keeps. */
  balance?: { quantity: Expr; rate: Expr };
}

export interface Problem extends Extras {
  name: string;
  description?: string;
  fields: readonly string[];
  parameters: readonly Parameter[];
  equations: readonly Equation[];
  /** An interval for each axis. */
  domain: readonly (readonly [Expr, Expr])[];
  time: readonly [Expr, Expr];
  /** By the name of a field or of its time derivative. In these, t is the initial time. */
  initial: ReadonlyMap<string, Expr>;
  /** For each axis. */
  boundary: readonly Ends<Condition>[];
  /** The domain is a window on an unbounded one, and the scheme is to let waves out. */
  absorbing: boolean;
  exact: ReadonlyMap<string, Expr>;
  invariants: ReadonlyMap<string, Expr>;
}

type Named = Record<string, string | number>;

function readNamed(key: string, entries: Named | undefined, read: (text: string | number, name: string) => Expr) {
  return new Map(
    Object.entries(entries ?? {}).map(([name, text]) =>
      within([key, name], () => [checkedName(name), read(text, checkedName(name))] as const),
    ),
  );
}

/** The fields are those with initial values, and those that an equation differentiates. */
function findFields(declaration: ProblemDeclaration): string[] {
  const taken = Object.keys({ ...declaration.parameters, ...declaration.definitions }).map(plainText);
  const given = Object.keys(declaration.initial).map((key) => within(["initial", key], () => checkedName(key)));
  const differentiated = asList(declaration.equations)
    .flatMap((text) => plainText(text).match(/[A-Za-z]\w*_[xt]+\b/g) ?? [])
    .filter((name) => !taken.includes(name) && !taken.includes(readJetName(name).field));
  const fields = [...new Set(given.map((name) => readJetName(name).field))];
  const others = [...new Set(differentiated.map((name) => readJetName(name).field))].filter((f) => !fields.includes(f));
  // With as many fields as equations already, another name is a slip, and the parser will say so.
  return [...fields, ...others].slice(0, Math.max(fields.length, asList(declaration.equations).length));
}

function readEquation(text: string, scope: Scope): Equation {
  const [left, right] = splitEquation(text);
  const residual = sub(parse(left, scope), parse(right, scope));
  if (!hasJets(residual)) throw new InputError(`"${text}" has no field in it.`, "Write an equation for the fields.");

  const rate = sym("rate", "placeholder");
  const quantities = new Set<Expr>();
  const keepRates = (args: Expr[]) => {
    if (contains(args[0], rate)) quantities.add(ZERO);
    return args[1] === T && args.length === 2 && hasJets(args[0]) && quantities.add(args[0]) ? rate : diff(args);
  };
  const kept = { ...scope, functions: new Map([...(scope.functions ?? []), ["diff", keepRates]]) };
  const form = linearIn(sub(parse(left, kept), parse(right, kept)), rate);
  const [quantity] = quantities;
  if (
    quantities.size !== 1 ||
    !form ||
    form.slope === ZERO ||
    jetsIn(quantity, form.slope, form.rest).some((j) => j.t)
  ) {
    return { text, residual };
  }
  return { text, residual, balance: { quantity, rate: neg(div(form.rest, form.slope)) } };
}

export function readProblem(data: unknown): Problem {
  const declaration = validate(problemSchema, data);
  const { x, y, z } = declaration.domain;
  if (z && !y) throw new InputError("there is a z but no y.", "Call the second axis y.", ["domain"]);
  const intervals = [x, y, z].filter((interval) => interval !== undefined);
  const variables = [...COORDINATES.slice(0, intervals.length), T];
  const fields = findFields(declaration);
  const parameters = readParameters(declaration.parameters ?? {}, "problem");
  const scope = problemScope(fields, parameters, declaration.definitions ?? {}, intervals.length);

  const exact = readNamed("exact", declaration.exact, (text, name) => {
    if (!fields.includes(name)) throw new InputError("this is not a field.", suggest(name, fields));
    return parseData(text, scope, variables);
  });
  const onExact = (e: Expr) => {
    const missing = jetsIn(e).find((jet) => !exact.has(jet.field));
    if (missing) throw new InputError(`this needs the exact solution for ${missing.field}.`, "Give it under `exact`.");
    return applyTo(e, (field) => exact.get(field));
  };

  const equations = asList(declaration.equations).map((text, i): Equation => {
    const equation = within(["equations", i], () => readEquation(text, scope));
    if (!declaration.manufactured) return equation;
    const { residual, balance } = equation;
    const source = within(["manufactured"], () => onExact(residual));
    const rate = balance && sub(balance.rate, onExact(sub(balance.rate, totalDerivative(balance.quantity, "t"))));
    return { text: `${text} + source`, residual: sub(residual, source), balance: rate && { ...balance, rate } };
  });
  if (equations.length !== fields.length || fields.length === 0) {
    const counts = `there are ${equations.length} equations for the ${fields.length} fields (${fields.join(", ")}).`;
    throw new InputError(counts, "Give one equation, and initial values, for each field.", ["equations"]);
  }

  const initial = readNamed("initial", declaration.initial, (text, name) => {
    const jet = readJetName(name);
    if (jet.x || jet.t > 1)
      throw new InputError("this takes no initial value.", `Give ${jet.field}, or ${jetName({ ...jet, x: 0, t: 1 })}.`);
    return parseData(text, extend(scope, { exact: () => onExact(jetSymbol(jet)) }), variables);
  });

  const readInterval = (path: string[], ends: (string | number)[]) =>
    ends.map((end, i) => within([...path, i], () => parseData(end, scope, []))) as [Expr, Expr];

  return {
    name: declaration.name,
    description: declaration.description,
    fields,
    parameters,
    equations,
    domain: intervals.map((interval, axis) => readInterval(["domain", AXES[axis]], interval)),
    time: readInterval(["time"], declaration.time),
    initial,
    boundary: within(["boundary"], () => readBoundary(declaration.boundary, intervals.length, scope, onExact)),
    absorbing: declaration.boundary === "absorbing",
    exact,
    invariants: readNamed("invariants", declaration.invariants, (text) => parse(text, scope)),
    ...readExtras(declaration, fields, intervals.length, scope),
  };
}
