/** Values that a user sets for the parameters of a scheme and of a problem. */
import { InputError, within } from "../numerics/errors.ts";
import { roundingOf } from "../symbolic/decimals.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import type { Expr } from "../symbolic/expr.ts";
import { parse } from "../symbolic/parse.ts";
import { plainName, suggest } from "../symbolic/spelling.ts";
import type { Owner, Parameter } from "./parameters.ts";

/** A number, or a constant expression such as "1/64". */
export type Numeric = number | string;
export type Setting = Numeric | readonly Numeric[];
/** By name; `scheme.name` and `problem.name` tell apart a name that both have. */
export type Settings = Readonly<Record<string, Setting>>;

export function constantOf(given: Setting): Expr {
  if (typeof given === "object") throw new InputError("this is a list.", "Give one number.");
  const finite = typeof given === "string" || Number.isFinite(given);
  const value = finite ? parse(given) : undefined;
  if (value && Number.isFinite(evaluate(value))) return value;
  throw new InputError(`${given} is not a finite number.`, "Give one that is.");
}

export const numberOf = (given: Setting): number =>
  typeof given === "number" && Number.isFinite(given) ? given : evaluate(constantOf(given));

/** The items of a list, which may be given as the text "[a, b]" or "a,b". Anything else is a list of one. */
export function itemsOf(given: Setting): readonly Numeric[] {
  if (typeof given !== "string") return typeof given === "number" ? [given] : given;
  const items = [""];
  let depth = 0;
  for (const character of given.trim().replace(/^\[(.*)\]$/s, "$1")) {
    depth += character === "(" ? 1 : character === ")" ? -1 : 0;
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  return items;
}

/** Gives each setting to the scheme or to the problem, whichever has that name. */
export function shareSettings(
  settings: Settings,
  names: Readonly<Record<Owner, readonly string[]>>,
): Record<Owner, Settings> {
  const shares: Record<Owner, Record<string, Setting>> = { scheme: {}, problem: {} };
  for (const [key, value] of Object.entries(settings)) {
    const [, scope, name] = /^(?:(scheme|problem)\.)?(.*)$/s.exec(plainName(key)) ?? [];
    const candidates = (["problem", "scheme"] as const).filter((owner) => !scope || owner === scope);
    const owners = candidates.filter((owner) => names[owner].includes(name));
    if (owners.length === 0) {
      const known = candidates.flatMap((owner) => names[owner]);
      throw new InputError(`there is no parameter "${key}".`, suggest(name, known), ["set"]);
    }
    if (owners.length > 1) {
      throw new InputError(
        `the scheme and the problem both have a parameter "${name}".`,
        `Write scheme.${name} or problem.${name}.`,
        ["set"],
      );
    }
    shares[owners[0]][name] = value;
  }
  return shares;
}

/** Parameters whose defaults are the settings. */
export const withSettings = (parameters: readonly Parameter[], settings: Settings): Parameter[] =>
  parameters.map((parameter) => {
    const { symbol } = parameter;
    if (!Object.hasOwn(settings, symbol.name)) return parameter;
    const value = within(["set", symbol.name], () => constantOf(settings[symbol.name]));
    return { symbol, value, rounding: roundingOf(String(settings[symbol.name]), parse) };
  });
