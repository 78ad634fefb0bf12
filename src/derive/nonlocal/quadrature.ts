/** How a space takes the integrals and the values at a point that a problem states. */

import { COORDINATES, hasJets, isCoordinate, show } from "../../model/jets.ts";
import { formulasOf } from "../../model/problem/formulas.ts";
import { interfacesIn, isCall, isCurved, isStill, jumpsIn } from "../../model/problem/jumps.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { hasNonlocal, isNonlocal, jetsReached, scalarOf, scalarsIn } from "../../model/scalars.ts";
import { linearIn, zeroIn } from "../../symbolic/expand.ts";
import { type Expr, sub, ZERO } from "../../symbolic/expr.ts";
import { breaksBelow } from "../../symbolic/supplied.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import type { LocalProgram } from "../program/program.ts";

/** The highest order in space that a program may have. */
export function orderToKeep({ space, scheme, averages }: LocalProgram): number {
  const { stencils = {}, cancel, basis } = scheme.space;
  const widths = Object.values(stencils).map(
    (each) => (each?.offsets?.length ?? 0) + ((each?.compact ?? each?.compactWeights)?.length ?? 1) - 2,
  );
  const { degree = 0, continuity = -1 } = space.elements ?? {};
  return Math.max(
    2,
    space.order + (cancel && !basis ? 2 : 0),
    ...widths,
    // Continuous elements have twice their degree at the knots.
    continuity >= 0 && continuity < degree - 1 ? 2 * degree : 0,
    averages?.order ?? 0,
    Number(scheme.order?.space) || 0,
  );
}

/** For each axis, the places across it where an integrand switches from one formula to another. `all` says that it has no others. */
export function cutsOf(integrand: Expr, dimensions: number): { cuts: Expr[][]; all: boolean } {
  const cuts = COORDINATES.slice(0, dimensions).map((): Expr[] => []);
  const placed = interfacesIn(integrand).map((test) => {
    const gap = sub(test.args[0], test.args[1] ?? 0);
    const axis = COORDINATES.findIndex((coordinate) => linearIn(gap, coordinate)?.slope !== ZERO);
    const isFlat = !isCurved(test) && !hasNonlocal(test) && !breaksBelow(test, 2) && !isCall(test, "floor", "ceil");
    const place = isFlat && axis >= 0 && zeroIn(gap, COORDINATES[axis]);
    return place && cuts[axis].push(place);
  });
  const moves = jumpsIn(integrand).some((test) => dependsOn(test, isCoordinate) && !isStill(test));
  return { cuts, all: placed.every(Boolean) && !moves };
}

/** The integrals in some formulas that lose their order. A `global` basis integrates at its nodes, and cannot part a cell at a jump. */
export function jumpWarnings(formulas: readonly Expr[], { domain }: Problem, global: boolean): string[] {
  return scalarsIn(...formulas).flatMap((symbol) => {
    const { kind, of } = scalarOf(symbol);
    const jumps = kind === "integral" && jumpsIn(of).some((test) => dependsOn(test, isCoordinate));
    return jumps && (global || !cutsOf(of, domain.length).all)
      ? `${show(symbol)} has a jump that the quadrature cannot follow, so it is of first order in h.`
      : [];
  });
}

/** What costs a nonlocal problem its order. */
export function roughnessWarnings(problem: Problem, global: boolean): string[] {
  const formulas = formulasOf(problem);
  const ofFields = scalarsIn(...formulas).filter((symbol) => hasJets(scalarOf(symbol).of));
  const [switched] = symbolsOf(...formulas.flatMap(jumpsIn)).filter(
    (each) => isNonlocal(each) && jetsReached(each).length,
  );
  return [
    ...jumpWarnings(ofFields, problem, global),
    ...(switched
      ? [
          `a term switches on ${show(switched)}, and a step that holds a switch is of first order. Use a tolerance, or smooth it with tanh.`,
        ]
      : []),
  ];
}
