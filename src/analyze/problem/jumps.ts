/** What the jumps and the thin layers of a problem's data do to a scheme's order in space. */

import { averagesData, Layering } from "../../derive/layered/layered.ts";
import type { Untreated } from "../../derive/layered/medium.ts";
import { hasJets, highestDerivative, isLinear, jetsIn, T } from "../../model/jets.ts";
import { hasContacts } from "../../model/problem/interfaces.ts";
import { isCurved, isStill, jumpsIn, switchesIn } from "../../model/problem/jumps.ts";
import { type Problem, residualsOf } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { type Expr, termsOf } from "../../symbolic/expr.ts";
import { SUPPLIED } from "../../symbolic/supplied.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { jumpIn, positionText, withData } from "./features/breaks.ts";
import { type Feature, featuresOf } from "./features/features.ts";

const CAUSES: Record<Untreated["cause"], string> = {
  undiffused: "in an equation with no diffusion across the jump",
  arrangement: "in a term that cannot be averaged over a cell",
  capacity: "and what the equation conserves is not linear in the field",
  corner: "in a corner of a material, where the solution is singular",
};

type Pairing = { scheme: Scheme; problem: Problem };

const fluxesOf = (problem: Problem): Expr[] =>
  problem.jump ? [...problem.fluxForm().divergences.values()].map(({ flux }) => flux) : [];

const coefficientsOf = (problem: Problem): Expr[] => [...residualsOf(problem), ...fluxesOf(problem)];

/** The initial data of a problem with diffusion. A jump that is carried along instead is the concern of transport.ts. */
function diffusingData({ equations, initial, time, complex }: Problem): Expr[] {
  const evenOrder = equations
    .map(({ residual }) => jetsIn(residual))
    .filter((jets) => highestDerivative(jets) % 2 === 0);
  const diffuses =
    evenOrder.some(highestDerivative) && evenOrder.flat().every(({ t }) => t < 2) && complex.length === 0;
  const data = diffuses ? evenOrder.flat().flatMap(({ field, t }) => (t && initial.get(field)) || []) : [];
  return data.map((e) => substitute(e, T, time[0]));
}

/** The first jump that averaging does not keep at second order, with its cause. */
function beyondAveraging(problem: Problem, layering?: Layering): string | undefined {
  const data = coefficientsOf(problem);
  if (fluxesOf(problem).some((flux) => jumpsIn(flux).some(hasJets)))
    return "a flux jumps where the solution passes some value";
  const moving = jumpIn(problem, data, { at: (each) => !isStill(each) });
  if (moving) return `the data jump at a place that moves, and passes ${moving}`;
  const curved = jumpIn(problem, data, { at: isCurved });
  if (curved) return `the data jump across a curved or slanted interface, which passes ${curved}`;
  for (const { datum, axis, cause } of layering?.untreated ?? []) {
    const at = jumpIn(problem, [datum], { at: isStill, axis });
    if (at) return `the data jump at ${at}, ${CAUSES[cause]}`;
  }
  return undefined;
}

/** The order that a scheme which averages data keeps at their jumps; undefined if it too misplaces one that stands still. */
export function orderOfAverages(problem: Problem): 1 | 2 | undefined {
  if (!Layering.suits(problem)) return undefined;
  const layering = Layering.of(problem);
  const diffusing = diffusingData(problem);
  const initial = [...problem.initial.values()].map((e) => substitute(e, T, problem.time[0]));
  const carried = initial.filter((e) => !diffusing.includes(e));
  const sampled = (layering?.untreated ?? []).filter(({ cause }) => cause !== "corner");
  if (jumpIn(problem, carried) || sampled.some(({ datum, axis }) => jumpIn(problem, [datum], { at: isStill, axis })))
    return undefined;
  return beyondAveraging(problem, layering) ? 1 : 2;
}

/** A table in a field whose slope an equation holds, once its derivatives are written out, and which has corners. */
export function corneredTable(problem: Problem): string | undefined {
  const slopes = problem.tables.length ? residualsOf(problem).flatMap((e) => switchesIn(e).filter(hasJets)) : [];
  const tables = slopes.flatMap(({ name }) => (SUPPLIED.get(name)?.by.length && SUPPLIED.get(name)?.table) || []);
  return tables.find(({ curve }) => curve.breaks(1e-9).length > 0)?.name;
}

export const keepsFluxes = ({ differences, volumes, galerkin }: Scheme["space"]): boolean =>
  Boolean(differences?.conservative || volumes || galerkin);

/** The warning, if a jump of the data lowers the order in space of this scheme to 1. */
export function jumpFault({ scheme, problem }: Pairing): string | undefined {
  const data = coefficientsOf(problem);
  // With no derivative in space, each node is a problem of its own.
  if (highestDerivative(jetsIn(...data)) === 0) return undefined;
  const lowers = "The order in space can then be 1 or less, so check the result with `converge`.";
  const cornered = !keepsFluxes(scheme.space) && corneredTable(problem);
  if (cornered)
    return `this scheme takes the slope of the table ${cornered}, which jumps at its rows. Its order in space is then 1, and an implicit step may have no solution. Keep the flux whole, with \`differences: {order: 2, conservative: true}\`, or give the table \`between: spline\`.`;
  if (scheme.space.volumes) {
    // The initial data and the sources are averaged.
    const at = jumpIn(problem, data.flatMap(termsOf).filter(hasJets));
    return at && `a coefficient jumps at ${at}, and finite volumes take it at faces and centres. ${lowers}`;
  }
  const canAverage = Layering.suits(problem);
  const beyond = () => beyondAveraging(problem, Layering.of(problem));
  if (canAverage && averagesData(scheme)) {
    const across = hasContacts(problem) && scheme.space.mesh !== "interfaces" && !fluxesOf(problem).every(isLinear);
    const cause = across
      ? "the conductivity depends on the solution, which jumps within a cell unless the scheme has `mesh: interfaces`"
      : beyond();
    return cause && `${cause}. ${lowers}`;
  }
  const [inEquation, atStart] = [jumpIn(problem, data), jumpIn(problem, diffusingData(problem))];
  const cause = (inEquation || atStart || problem.jump) && beyond();
  if (cause) return `${cause}. ${lowers}`;
  if (!inEquation && !atStart) return undefined;
  const what = inEquation ? `a coefficient or a source jumps at ${inEquation}` : `the initial data jump at ${atStart}`;
  const remedy = canAverage
    ? "A scheme with `differences: {order: 2, conservative: true}` averages the data over the cell."
    : "Smooth the jump with tanh, over several cells.";
  return `${what}. This scheme takes the data at points, so it misplaces the jump by up to half a cell, and its order in space is in general 1. ${remedy}`;
}

/** The remark that the equations shown do not hold in every cell, if this scheme averages a jump of this problem. */
export function averagingRemarks({ scheme, problem }: Pairing): string[] {
  const at =
    averagesData(scheme) && Layering.suits(problem) && jumpIn(problem, coefficientsOf(problem), { at: isStill });
  return at
    ? [
        `the data jump, as at ${at}. They are averaged in each cell that holds a jump, and the equations shown are those of the other cells.`,
      ]
    : [];
}

/** The warning, if a coefficient or a source has a layer that these cells are too wide to sample. */
export function thinLayerWarnings({ scheme, problem }: Pairing, grid: Pick<Grid, "cells" | "cellsNear">): string[] {
  const excess = ({ axis, at, count }: Feature) => count / (grid.cellsNear?.(axis, at) ?? grid.cells[axis]);
  const averaged = averagesData(scheme) && Layering.suits(problem);
  // A piece between two breaks is averaged, or else has a jump that `jumpFault` tells of, unless it is a steep ramp.
  const [thinnest] = featuresOf(withData(problem, residualsOf(problem)), undefined, 1)
    .filter(({ axis }) => axis < problem.domain.length)
    .filter((each) => excess(each) > 1 && (each.jump === undefined || (each.jump === 0 && !averaged)))
    .sort((a, b) => excess(b) - excess(a));
  if (!thinnest) return [];
  const { axis, at } = thinnest;
  const other = Layering.suits(problem)
    ? " A thin layer that is written with conditionals is averaged by `conservative` differences of order 2, on any grid."
    : "";
  return [
    `near ${positionText(problem, axis, at)} a coefficient or a source changes within less than a cell, so the run may miss a layer or misplace it. Use at least ${brief(2 * excess(thinnest) * grid.cells[axis], 2)} cells.${other}`,
  ];
}
