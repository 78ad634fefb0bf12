/** Functions that the caller of a solver may supply. Each has a formula, which serves wherever no caller does. */
import { InputError, within } from "../../numerics/errors.ts";
import { evaluator } from "../../symbolic/evaluate.ts";
import { type Expr, sym } from "../../symbolic/expr.ts";
import { parse, scopeOf } from "../../symbolic/parse.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { suppliedCall } from "../../symbolic/supplied.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { type Parameter, parameterValues } from "../parameters.ts";
import { checkedName } from "../validate.ts";
import { type Operators, withArity } from "./scope.ts";

const HEAD = /^(\w+) *\((.+)\)$/;
/** The names of an emitted module's own functions, which are derivatives, have an underscore. */
const REMEDY = 'Write it as in `"g(t)": sin(t)` or `"f(x, t)": 0`, with no underscore in the name.';

/** The name and the arguments of each declared function. */
export function headsOf(declared: Record<string, unknown> = {}): [name: string, args: string[]][] {
  return Object.keys(declared).map((key) =>
    within(["functions", key], () => {
      const [, name, list] = HEAD.exec(plainText(key).trim()) ?? [];
      const args = list?.split(",").map((each) => checkedName(each.trim()));
      if (name && !name.includes("_") && new Set(args).size === args.length) return [checkedName(name), args];
      throw new InputError("this is no name with its arguments.", REMEDY);
    }),
  );
}

/** With `open`, a call stays a call, for a module that its caller can give another function. Otherwise it is the formula. */
export function readFunctions(
  declared: Record<string, string | number> = {},
  parameters: readonly Parameter[],
  taken: readonly string[],
  open: boolean,
): Operators {
  const defaults = parameterValues(parameters);
  return headsOf(declared).map(([name, names], k, heads) => {
    const [key, text] = Object.entries(declared)[k];
    if (taken.includes(name) || heads.findIndex(([other]) => other === name) < k)
      throw new InputError(`the name "${name}" is taken.`, "Rename one of them.", ["functions", key]);
    const args = names.map((each) => sym(each, "argument"));
    const scope = scopeOf([...parameters.map(({ symbol }) => symbol), ...args].map((each) => [each.name, each]));
    const formula = within(["functions", key], () => parse(text, scope));
    const value = (e: Expr, at: readonly number[]) =>
      evaluator((symbol) => at[args.indexOf(symbol)] ?? defaults(symbol))(e);
    return withArity(name, args.length, (...given) =>
      open
        ? suppliedCall({ name, args, formula, value, by: [] }, given)
        : mapSymbols(formula, (symbol) => given[args.indexOf(symbol)]),
    );
  });
}
