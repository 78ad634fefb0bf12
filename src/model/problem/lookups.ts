/** The places where a problem reads its tables, which must have rows there. */

import type { Expr } from "../../symbolic/expr.ts";
import { childrenOf, ZERO } from "../../symbolic/expr.ts";
import { hasSupplied, SUPPLIED } from "../../symbolic/supplied.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { isScalar, scalarOf } from "../scalars.ts";
import type { Equation } from "./equations.ts";
import type { Condition } from "./sides.ts";
import { SIDES } from "./sides.ts";
import type { Problem } from "./stated.ts";
import type { Lookup } from "./tables.ts";

/** Each place in some formulas where a table must have a row on either side. A branch that is not taken asks for nothing. */
function lookupsIn(formulas: readonly Expr[], pinned: Lookup["pinned"] = []): Lookup[] {
  const found = new Map<string, Lookup>();
  const seen = new Set<string>();
  const visit = (node: Expr, tests: Lookup["tests"]): void => {
    const path = tests.map(([test, holds]) => `${test.id}${holds}`).join();
    if (seen.size === seen.add(`${node.id} ${path}`).size) return;
    const [first, ...others] = childrenOf(node);
    const table = node.kind === "call" ? SUPPLIED.get(node.name)?.table : undefined;
    if (table && (table.interpolation.outside ?? "refuse") === "refuse")
      found.set(`${table.name} ${first.id} ${path}`, { table, argument: first, tests, pinned });
    if (first) visit(first, tests);
    const forks = node.kind === "call" && node.name === "if";
    for (const [k, child] of others.entries())
      if (hasSupplied(child)) visit(child, forks ? [...tests, [first, !k]] : tests);
  };
  for (const e of formulas.filter((each) => hasSupplied(each))) visit(e, []);
  const inner = symbolsOf(...formulas)
    .filter(isScalar)
    .map(scalarOf);
  return [...found.values(), ...inner.flatMap((each) => lookupsIn([each.of], each.kind === "at" ? each.point : []))];
}

export function lookupsOf(problem: Problem): Lookup[] {
  const { equations, boundary, domain, initial, exact, invariants, pointSources, probes, stop } = problem;
  const residuals = (stated: readonly Condition[] | readonly Equation[]) => stated.map(({ residual }) => residual);
  const onSides = boundary.flatMap((ends, axis) =>
    SIDES.flatMap((side, k) => {
      const pinned = domain.map((interval, each) => (each === axis ? interval[k] : undefined));
      return lookupsIn(residuals(ends?.[side] ?? []), pinned);
    }),
  );
  const named = [exact, invariants, probes].flatMap((formulas) => [...formulas.values()]);
  return [
    ...lookupsIn([
      ...residuals(equations),
      ...named,
      ...pointSources.map(({ amplitude }) => amplitude),
      stop?.margin ?? ZERO,
    ]),
    ...onSides,
    ...lookupsIn([...initial.values()]).map((lookup) => ({ ...lookup, initial: true })),
  ];
}
