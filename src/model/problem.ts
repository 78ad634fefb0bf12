/** A problem: a PDE with its domain and data, read into exact expressions. */
import { InputError, within } from "../numerics/errors.ts";
import { linearIn } from "../symbolic/expand.ts";
import { div, type Expr, neg, type Sym, sub, sym, ZERO } from "../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../symbolic/parse.ts";
import { plainText, suggest } from "../symbolic/spelling.ts";
import { contains, symbolsOf } from "../symbolic/traverse.ts";
import { applyTo, hasJets, isJet, jetName, jetSymbol, jetsIn, readJetName, show, T, X } from "./jets.ts";
import { type Parameter, readParameters } from "./parameters.ts";
import { type ProblemDeclaration, problemSchema } from "./problem-schema.ts";
import { diff, extend, problemScope } from "./problem-scope.ts";
import { asList, checkedName, validate } from "./validate.ts";

export type Side = "left" | "right";
export const SIDES: readonly Side[] = ["left", "right"];

export interface Equation {
  text: string;
  /** Left side minus right side. */
  residual: Expr;
  /** Where it was written as diff(quantity, t) = rate, that form, which a scheme then keeps. */
  balance?: { quantity: Expr; rate: Expr };
}

export interface Condition {
  text: string;
  residual: Expr;
}

export interface MovingBoundary {
  side: Side;
  initial: Expr;
  /** The front's speed, from its law; its position is x. */
  speed: Expr;
  exact?: Expr;
}

export interface Problem {
  name: string;
  description?: string;
  fields: readonly string[];
  parameters: readonly Parameter[];
  equations: readonly Equation[];
  domain: readonly [Expr, Expr];
  time: readonly [Expr, Expr];
  /** By the name of a field or of its time derivative. In these, t is the initial time. */
  initial: ReadonlyMap<string, Expr>;
  /** Absent if the problem is periodic. */
  boundary?: Readonly<Record<Side, readonly Condition[]>>;
  exact: ReadonlyMap<string, Expr>;
  invariants: ReadonlyMap<string, Expr>;
  movingBoundary?: MovingBoundary;
}

type Named = Record<string, string | number>;

function readNamed(key: string, entries: Named | undefined, read: (text: string | number, name: string) => Expr) {
  return new Map(
    Object.entries(entries ?? {}).map(([name, text]) =>
      within([key, name], () => [checkedName(name), read(text, checkedName(name))] as const),
    ),
  );
}

/** Parses a formula that may use no fields, and only the given variables. */
function parseData(text: string | number, scope: Scope, variables: readonly Sym[]): Expr {
  const e = parse(text, scope);
  const stray = symbolsOf(e).find((s) => isJet(s) || (s.scope === X.scope && !variables.includes(s)));
  if (!stray) return e;
  const allowed = [...variables.map(show), "numbers"].join(", ");
  throw new InputError(`this cannot depend on ${show(stray)}.`, `Use only ${allowed} and parameters.`);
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
  const kept = { ...scope, functions: new Map([["diff", keepRates]]) };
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

function readMovingBoundary(moving: NonNullable<ProblemDeclaration["movingBoundary"]>, scope: Scope): MovingBoundary {
  const position = within(["position"], () => checkedName(moving.position));
  if (scope.lookup(position))
    throw new InputError(`the name "${position}" is taken.`, "Rename the front.", ["position"]);
  const speed = sym("speed", "placeholder");
  const atFront = extend(scope, { [position]: () => X, [`${position}_t`]: () => speed });
  const law = within(["condition"], () => {
    const [left, right] = splitEquation(moving.condition).map((side) => parse(side, atFront));
    const form = linearIn(sub(left, right), speed);
    if (form && form.slope !== ZERO) return neg(div(form.rest, form.slope));
    throw new InputError(`this does not give ${position}_t.`, `Write a law that is linear in ${position}_t.`);
  });
  const { exact } = moving;
  return {
    side: moving.side,
    initial: within(["initial"], () => parseData(moving.initial, scope, [])),
    speed: law,
    exact: exact === undefined ? undefined : within(["exact"], () => parseData(exact, scope, [T])),
  };
}

function refuseMoreDimensions(data: unknown): void {
  const domain = (data as { domain?: Record<string, unknown> } | undefined)?.domain;
  if (domain?.y === undefined && domain?.z === undefined) return;
  throw new InputError("only one space dimension is supported.", "Give a problem in x alone.", ["domain"]);
}

export function readProblem(data: unknown): Problem {
  refuseMoreDimensions(data);
  const declaration = validate(problemSchema, data);
  const fields = findFields(declaration);
  const parameters = readParameters(declaration.parameters ?? {}, "problem");
  const scope = problemScope(fields, parameters, declaration.definitions ?? {});

  const exact = readNamed("exact", declaration.exact, (text, name) => {
    if (!fields.includes(name)) throw new InputError("this is not a field.", suggest(name, fields));
    return parseData(text, scope, [X, T]);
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
    const rate = balance && sub(balance.rate, onExact(sub(balance.rate, diff([balance.quantity, T]))));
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
    return parseData(text, extend(scope, { exact: () => onExact(jetSymbol(jet)) }), [X, T]);
  });

  const readConditions = (key: "all" | Side, texts: string | string[] | undefined) =>
    asList(texts).map((text, i) =>
      within(["boundary", key, i], (): Condition => {
        const [leftText, rightText] = splitEquation(text);
        const left = parse(leftText, scope);
        const residual = sub(left, parse(rightText, extend(scope, { exact: () => onExact(left) })));
        if (!hasJets(residual))
          throw new InputError(`"${text}" has no field in it.`, 'Write a condition such as "u = 0".');
        return { text, residual };
      }),
    );
  const { boundary, movingBoundary } = declaration;
  const readSide = (sides: Exclude<typeof boundary, string>, side: Side) => {
    if (!sides.all && !sides[side]) {
      throw new InputError(`the ${side} end is not mentioned.`, `Give its conditions, or \`${side}: []\` for none.`, [
        "boundary",
      ]);
    }
    return [...readConditions("all", sides.all), ...readConditions(side, sides[side])];
  };
  const readInterval = (path: string[], ends: (string | number)[]) =>
    ends.map((end, i) => within([...path, i], () => parseData(end, scope, []))) as [Expr, Expr];

  return {
    name: declaration.name,
    description: declaration.description,
    fields,
    parameters,
    equations,
    domain: readInterval(["domain", "x"], declaration.domain.x),
    time: readInterval(["time"], declaration.time),
    initial,
    boundary:
      boundary === "periodic" ? undefined : { left: readSide(boundary, "left"), right: readSide(boundary, "right") },
    exact,
    invariants: readNamed("invariants", declaration.invariants, (text) => parse(text, scope)),
    movingBoundary: movingBoundary && within(["movingBoundary"], () => readMovingBoundary(movingBoundary, scope)),
  };
}
