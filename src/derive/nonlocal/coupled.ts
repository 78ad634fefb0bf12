/**
 * A nonlocal problem as a local one in which some numbers come from the whole grid. Every condition then sets a field at its own
 * side, and every time derivative stands in an equation, so that closures and time rules need to know nothing of the rest.
 */

import {
  hasJets,
  type Jet,
  jetName,
  jetSymbol,
  jetsIn,
  rankOf,
  show,
  spaceDerivative,
  withOrders,
} from "../../model/jets.ts";
import { formulasOf, mapFormulas } from "../../model/problem/formulas.ts";
import { extentOf, type Problem, residualsOf } from "../../model/problem/problem.ts";
import { Rates } from "../../model/problem/rates.ts";
import { atEnds, type Condition, type Side, sideName } from "../../model/problem/sides.ts";
import { namesOf, unusedName } from "../../model/problem/stated.ts";
import { hasNonlocal, isNonlocal, jetsReached, scalarOf, scalarsIn, valueAtPoint } from "../../model/scalars.ts";
import { firstGiven } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, type Expr, sub } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { mapSides } from "../rewrite/form.ts";

/** Whether a problem needs this rewrite. */
export const isCoupled = (problem: Problem): boolean =>
  formulasOf(problem).some(hasNonlocal) ||
  atEnds(problem.boundary).some(({ residual }) => jetsIn(residual).some(new Rates(residualsOf(problem)).isRate));

function requireSupported(problem: Problem): void {
  const { movingBoundary, hamiltonian, boundState, rotatingFrame } = problem;
  const key = firstGiven({ movingBoundary, hamiltonian, boundState, rotatingFrame });
  if (key)
    throw new InputError(
      "this goes with no integral, value at a point, lumped unknown or time derivative in a condition.",
      "Remove it. A front can be mapped to a fixed domain, with its position as a lumped unknown.",
      [key],
    );
  const { parameters, box } = extentOf(problem);
  for (const symbol of scalarsIn(...formulasOf(problem))) {
    const scalar = scalarOf(symbol);
    for (const [axis, coordinate] of scalar.kind === "at" ? scalar.point.entries() : []) {
      const [[left, right], x] = [box[axis], evaluate(coordinate, parameters)];
      const slack = problem.boundary[axis] ? 1e-12 * (right - left) : Number.POSITIVE_INFINITY;
      if (!(x >= left - slack && x <= right + slack))
        throw new InputError(`${show(symbol)} lies outside the domain.`, `Choose a point of [${left}, ${right}].`);
    }
  }
}

/** In a condition, a value at its own end is just the field. */
const atOwnEnd = (e: Expr, end: Expr): Expr =>
  mapSymbols(e, (symbol) => {
    const scalar = isNonlocal(symbol) ? scalarOf(symbol) : undefined;
    return scalar?.kind === "at" && !scalar.lumped && areEqual(scalar.point[0], end) ? scalar.of : undefined;
  });

/**
 * A condition such as integral(u) = 1 would leave its row empty. So u - at(u, end) is added, which is 0: the row then sets the
 * value at the end, and the solve for the numbers finds the one that meets the condition.
 */
function anchored({ residual, text }: Condition, others: readonly Condition[], problem: Problem, end: Expr): Expr {
  if (hasJets(residual)) return residual;
  if (problem.domain.length > 1)
    throw new InputError(`"${text}" is one equation for a whole side.`, "Give a condition for each of its points.");
  const [{ field }] = jetsReached(residual).filter((jet) => !problem.lumped.includes(jet.field));
  const taken = others.map((other) =>
    Math.max(...jetsIn(other.residual).map((jet) => (jet.field === field ? jet.x : -1))),
  );
  const atEnd = jetSymbol({ field, x: [0, 1, 2, 3].find((x) => !taken.includes(x)) ?? 0, t: 0 });
  return add(residual, sub(atEnd, valueAtPoint(atEnd, [end])));
}

/** The problem with a lumped unknown for the value at an end whose rate a condition gives. The condition becomes its equation. */
function withEndValue(problem: Problem, rate: Jet, { residual, text }: Condition, side: Side, end: Expr) {
  const value = { ...rate, t: 0 };
  const field = unusedName(jetName(value).replace("_", "") + (side === "left" ? "Left" : "Right"), namesOf(problem));
  const unknown = (t: number) => jetSymbol({ field, x: 0, t });
  const equation = mapSymbols(residual, (symbol) =>
    symbol === jetSymbol(rate) ? unknown(rate.t) : valueAtPoint(symbol, [end]),
  );
  const carried = (values: ReadonlyMap<string, Expr>, suffixes: readonly string[]) =>
    new Map([
      ...values,
      ...suffixes.flatMap((suffix) => {
        const given = values.get(rate.field + suffix);
        return given ? [[field + suffix, valueAtPoint(spaceDerivative(given, value), [end])] as const] : [];
      }),
    ]);
  const extended = (each: Problem): Problem => ({
    ...each,
    fields: [...each.fields, field],
    lumped: [...each.lumped, field],
    complex: [...each.complex, ...(each.complex.includes(rate.field) ? [field] : [])],
    equations: [...each.equations, { text: `${text} at the ${side} end`, residual: equation }],
    fluxForm: () => ({ ...each.fluxForm(), written: [...each.fluxForm().written, equation] }),
    initial: carried(each.initial, rate.t > 1 ? ["", "_t"] : [""]),
    exact: carried(each.exact, [""]),
    parts: each.parts && { ...each.parts, marked: extended(each.parts.marked) },
  });
  return { problem: extended(problem), residual: sub(jetSymbol(value), valueAtPoint(unknown(0), [end], true)) };
}

/** What a space can hold at its sides. Without a space, everything. */
interface Abilities {
  /** The space has values on the ends themselves, and not only cells beside them. */
  endValues: boolean;
  /** The space takes the whole equation as a condition on a side, with its derivatives along that side. */
  equationOnSide: boolean;
}

export function withLocalConditions(
  stated: Problem,
  abilities: Abilities = { endValues: true, equationOnSide: true },
): Problem {
  requireSupported(stated);
  const rates = new Rates(residualsOf(stated));
  const onLine = stated.domain.length === 1;
  let problem = stated;
  const local = (given: Condition, all: readonly Condition[], side: Side, axis: number): Expr => {
    const end = stated.domain[axis][Number(side === "right")];
    const condition = { ...given, residual: onLine ? atOwnEnd(given.residual, end) : given.residual };
    const [rate, ...others] = jetsIn(condition.residual).filter(rates.isRate);
    if (!hasJets(condition.residual) && !abilities.endValues)
      throw new InputError(
        `"${given.text}" has no value at its own end, which cells need in order to meet it.`,
        "Use differences or splines; or differentiate it in t, and put the equation in.",
      );
    if (!rate) return anchored(condition, all, stated, end);
    // A side has no single value, and a field whose equation has no derivative in space needs no condition.
    const inside = unlessRefused(() => rates.replaced(jetSymbol(withOrders(rate, []))));
    const isPointwise = inside && !jetsIn(inside).some(rankOf);
    if (!onLine && !isPointwise && !abilities.equationOnSide)
      throw new InputError(
        `in more than one dimension, ${jetName(rate)} in a condition needs plain differences or a Chebyshev basis.`,
        "Use a scheme with one of those.",
      );
    if (!onLine || others.length || isPointwise) return rates.replaced(condition.residual);
    const found = withEndValue(problem, rate, condition, side, end);
    problem = found.problem;
    return found.residual;
  };
  const boundary = stated.boundary.map(
    (ends, axis) =>
      ends &&
      mapSides(ends, (all, side) =>
        all.map((each, i) => ({
          ...each,
          residual: within(["boundary", sideName(axis, side), i], () => local(each, all, side, axis)),
        })),
      ),
  );
  const { parts } = problem;
  const whole = { ...problem, boundary, parts: parts && { ...parts, marked: { ...parts.marked, boundary } } };
  const later = new Rates(residualsOf(whole));
  return mapFormulas(whole, (e) =>
    mapSymbols(e, (symbol) => (isNonlocal(symbol) ? later.replaced(symbol) : undefined)),
  );
}
