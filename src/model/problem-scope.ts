/** What the names in a problem's formulas mean. */
import { InputError, within } from "../numerics/errors.ts";
import { type Expr, isInteger, ONE } from "../symbolic/expr.ts";
import { parse, type Scope } from "../symbolic/parse.ts";
import { fieldSymbol, jetSymbol, readJetName, T, totalDerivative, X } from "./jets.ts";
import type { Parameter } from "./parameters.ts";
import { checkedName } from "./validate.ts";

const MAX_DERIVATIVE = 12;

/** `diff(e, x)`, `diff(e, t)` and `diff(e, x, n)`. */
export function diff([e, variable, times = ONE, ...rest]: Expr[]): Expr {
  const count = isInteger(times) ? times.value.valueOf() : -1;
  if ((variable !== X && variable !== T) || count < 0 || count > MAX_DERIVATIVE || rest.length) {
    throw new InputError(
      "diff cannot read these arguments.",
      `Write diff(e, x), diff(e, t) or diff(e, x, n) with n up to ${MAX_DERIVATIVE}.`,
    );
  }
  return totalDerivative(e, variable === X ? "x" : "t", count);
}

export function problemScope(
  fields: readonly string[],
  parameters: readonly Parameter[],
  declared: Record<string, string | number>,
): Scope {
  const values = new Map<string, Expr>(Object.entries({ x: X, t: T }));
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
    functions: new Map([["diff", diff]]),
    lookup(name) {
      const key = definitions.get(name);
      if (values.has(name) || key !== undefined) return values.get(name) ?? define(name, key ?? name);
      const jet = readJetName(name);
      if (jet.x > MAX_DERIVATIVE)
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
