/** What the names in a problem's formulas mean. */
import { InputError, within } from "../numerics/errors.ts";
import { childrenOf, type Expr, isInteger, ONE, type Sym, sum } from "../symbolic/expr.ts";
import { parse, type Scope } from "../symbolic/parse.ts";
import { contains, memoized, symbolsOf } from "../symbolic/traverse.ts";
import {
  AXES,
  COORDINATES,
  fieldSymbol,
  hasJets,
  isJet,
  jetSymbol,
  rankOf,
  readJetName,
  show,
  T,
  totalDerivative,
  type Variable,
} from "./jets.ts";
import type { Parameter } from "./parameters.ts";
import { checkedName } from "./validate.ts";

const MAX_DERIVATIVE = 12;

/** What decides each jump of e. A choice between the two sides of its own test is min or max, which is continuous. */
const jumpsIn = memoized<Expr[]>((e, recurse) => {
  const inner = childrenOf(e).flatMap(recurse);
  if (e.kind !== "call" || !["if", "sign", "floor", "ceil"].includes(e.name)) return inner;
  const [test, ...branches] = e.args;
  return branches.length && branches.every((branch) => childrenOf(test).includes(branch)) ? inner : [test, ...inner];
});

/** `diff(e, x)` and `diff(e, x, n)`, in any variable. */
export function diff([e, variable, times = ONE, ...rest]: Expr[]): Expr {
  const count = isInteger(times) ? times.value.valueOf() : -1;
  if (variable?.kind !== "sym" || variable.scope !== T.scope || count < 0 || count > MAX_DERIVATIVE || rest.length) {
    throw new InputError(
      "diff cannot read these arguments.",
      `Write diff(e, x), diff(e, t) or diff(e, x, n) with n up to ${MAX_DERIVATIVE}.`,
    );
  }
  if (count > 0 && jumpsIn(e).some((test) => hasJets(test) || contains(test, variable))) {
    throw new InputError(
      `diff is given something that may jump in ${variable.name}, and the spike at the jump would be lost.`,
      "Smooth the jump with tanh; write a continuous kink with min, max or abs.",
    );
  }
  return totalDerivative(e, variable.name as Variable, count);
}

export const laplacian = (e: Expr, dimensions: number): Expr =>
  sum(AXES.slice(0, dimensions).map((axis) => totalDerivative(e, axis, 2)));

/** Parses a formula that may use no fields, and only the given variables. */
export function parseData(text: string | number, scope: Scope, variables: readonly Sym[]): Expr {
  const e = parse(text, scope);
  const stray = symbolsOf(e).find((s) => isJet(s) || (s.scope === T.scope && !variables.includes(s)));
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

export function problemScope(
  fields: readonly string[],
  parameters: readonly Parameter[],
  declared: Record<string, string | number>,
  dimensions = 1,
): Scope {
  const values = new Map<string, Expr>(
    [...COORDINATES.slice(0, dimensions), T].map((variable) => [variable.name, variable]),
  );
  const definitions = new Map<string, string>();
  const claim = (name: string, path: string[]) => {
    if (!values.has(name) && !definitions.has(name)) return name;
    throw new InputError(`the name "${name}" is already a variable, field or parameter.`, "Rename one of them.", path);
  };
  for (const field of fields) values.set(claim(field, ["initial", field]), fieldSymbol(field));
  for (const { symbol } of parameters) values.set(claim(symbol.name, ["parameters", symbol.name]), symbol);
  for (const key of Object.keys(declared)) {
    definitions.set(
      claim(
        within(["definitions", key], () => checkedName(key)),
        ["definitions", key],
      ),
      key,
    );
  }

  const pending = new Set<string>();
  function define(name: string, key: string): Expr {
    if (pending.has(name)) throw new InputError(`"${name}" is defined by itself.`, "Break the circle.");
    pending.add(name);
    const value = parse(declared[key], scope);
    values.set(name, value);
    return value;
  }

  const scope: Scope = {
    names: [...values.keys(), ...definitions.keys(), ...fields.flatMap((f) => [`${f}_t`, `${f}_x`, `${f}_xx`])],
    functions: new Map([["diff", diff], withArity("laplacian", 1, (e) => laplacian(e, dimensions))]),
    lookup(name) {
      const key = definitions.get(name);
      if (values.has(name) || key !== undefined) return values.get(name) ?? define(name, key ?? name);
      const jet = readJetName(name, dimensions);
      if (rankOf(jet) > MAX_DERIVATIVE)
        throw new InputError(`${name} is too high a derivative.`, `The limit is ${MAX_DERIVATIVE}.`);
      return fields.includes(jet.field) ? jetSymbol(jet) : undefined;
    },
  };
  for (const [name, key] of definitions) within(["definitions", key], () => scope.lookup(name));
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
