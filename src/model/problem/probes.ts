/** What a solver reads from each level: its probes, and the condition on which it stops. */

import { InputError, within } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { call, childrenOf, type Expr, neg, ONE, sub, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { isCoordinate, isJet, show } from "../jets.ts";
import { reduced, scalarOf, scalarsIn, throughReductions } from "../scalars.ts";
import { checkedName } from "../validate.ts";
import { isCall } from "./jumps.ts";
import { Rates } from "./rates.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { complexAmong, extend, withArity } from "./scope.ts";
import { requireScalar } from "./vectors.ts";

export interface Probes {
  /** Each is a formula in t, the parameters and reductions. Their only derivatives in time are velocities. */
  probes: ReadonlyMap<string, Expr>;
  /** The margin is such a formula too, which rises through 0 as the condition comes to hold. */
  stop?: { text: string; margin: Expr };
}

interface Stated {
  residuals: readonly Expr[];
  complex: readonly string[];
  lumped: readonly string[];
}

function asNumber(e: Expr, { residuals, complex }: Stated): Expr {
  const stray = symbolsOf(e).find((symbol) => isJet(symbol) || isCoordinate(symbol));
  if (stray) {
    const remedy = "Take it at a point, as in at(u, 0.5), or over the domain, with integral, largest or least.";
    throw new InputError(`${show(stray)} varies in space, and this must be one number.`, remedy);
  }
  if (![e, ...scalarsIn(e).map((symbol) => scalarOf(symbol).of)].every((part) => isReal(part, complexAmong(complex))))
    throw new InputError("this is complex.", "Take re, im or abs first, as in at(abs(u), 0).");
  return throughReductions(e, (part) => new Rates(residuals).replaced(part));
}

function marginOf(test: Expr): Expr {
  const [name, [a, b, c]] = [test.kind === "call" ? test.name : "", childrenOf(test)];
  if (name === "if" && b === ONE && c === ZERO) return marginOf(a);
  if (name === "&&" || name === "||") {
    const margins = [a, b].map(marginOf);
    return call("if", call(name === "&&" ? "<" : ">", ...margins), ...margins);
  }
  // An equality is read as a test of an absolute value against 0, and no step would meet it.
  if (/^[<>]/.test(name) && !(isCall(a, "abs") && b === ZERO)) return name.startsWith(">") ? sub(a, b) : sub(b, a);
  throw new InputError("this is no inequality.", 'Write it as in `stop: "centre >= 75"`, with any `and` or `or`.');
}

/** A probe may use those before it. */
export function readProbes({ probes: declared = {}, stop }: ProblemDeclaration, outer: Scope, stated: Stated): Probes {
  const largest = (e: Expr) =>
    dependsOn(e, (each) => isJet(each) || isCoordinate(each)) ? reduced({ kind: "largest", of: e }, e) : e;
  const extremes = [
    withArity("largest", 1, (e) => largest(requireScalar(e))),
    withArity("least", 1, (e) => neg(largest(neg(requireScalar(e))))),
  ];
  const scope = { ...outer, functions: new Map([...extremes, ...(outer.functions ?? [])]) };
  const probes = new Map<string, Expr>();
  const read = (text: string | number) =>
    parse(text, extend(scope, Object.fromEntries([...probes].map(([name, e]) => [name, () => e]))));
  for (const [key, text] of Object.entries(declared))
    within(["probes", key], () => {
      const name = checkedName(key);
      const [meant, e] = [outer.lookup(name), read(text)];
      if (name === "t" || (meant && meant !== e && name !== "i"))
        throw new InputError(`the name "${name}" has another meaning here.`, "Rename the probe.");
      probes.set(name, asNumber(e, stated));
    });
  // A lumped unknown is recorded under its own name.
  for (const name of stated.lumped.filter((each) => !stated.complex.includes(each))) probes.set(name, read(name));
  if (stop === undefined) return { probes };
  return { probes, stop: { text: stop, margin: within(["stop"], () => asNumber(marginOf(read(stop)), stated)) } };
}
