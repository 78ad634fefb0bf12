/** A space: how the derivatives of a field at a point follow from its coefficients. */

import { H, highestDerivative, type Jet, jetName, ordersOf, readJetName } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import type { Problem } from "../../model/problem/stated.ts";
import { oneOf, type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, refuseIf, within } from "../../numerics/errors.ts";
import { type Num, sub, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse } from "../../symbolic/parse.ts";
import { type Elements, NO_FLUX, onElements, readElements } from "../elements/space.ts";
import { type EndBlock, endBlock } from "../summation/operators.ts";
import { compactTable } from "./compact.ts";
import { type Knots, readKnots } from "./knots.ts";
import { onOffsets, readWeights, requireDistinct } from "./operators.ts";
import { DEFAULT_ORDER, type OwnStencils, ownStencils } from "./own-stencils.ts";
import {
  bsplineShapes,
  S,
  type Shapes,
  shapesAt,
  shapesOfPieces,
  smoothnessOf,
  trigonometricShapes,
} from "./shapes.ts";
import { centralGhosts, centralStencil, inCells, lastOf, type Stencil, shifted, stencilOf } from "./stencil.ts";

export interface Space {
  kind: "bspline" | "elements" | "pieces" | "table" | "differences" | "volumes";
  description: string;
  /** A field has this many coefficients more than there are cells. */
  extra: number;
  /** The index at which c[0] is stored. For differences, this is the number of ghosts at each end. */
  centre: number;
  /** Entries added at each end of a periodic array, for stencils that are wider than the basis. */
  padding: number;
  /** The highest derivative at a knot, and inside a cell. */
  smoothness: number;
  derivatives: number;
  /** Where in a cell the equation is collocated, and where the solution is fitted and reported. */
  phase: 0 | 0.5;
  outputPhase: 0 | 0.5;
  /** The order of differences; for a basis, the number of cells that one function covers. */
  order: number;
  /** The derivatives that a table skips. */
  missing?: readonly number[];
  /** Present if the basis can be evaluated anywhere. */
  shapes?: Shapes;
  /** Present where a cell has several unknowns. There are then no stencils. */
  elements?: Elements;
  /** Present on an uneven mesh, where the stencils here give only the pattern and the weights are found at run time. */
  knots?: Knots;
  /** Present where the equations take the scheme's own stencils. Conditions and readers still take `stencil`. */
  own?: OwnStencils;
  /** Present where differences sum by parts. */
  block?: EndBlock;
  /** A derivative at a position, in cells from knot 0. At a knot, it is the limit from inside for that side's end. */
  stencil(position: Num, derivative: number, side?: Side): Stencil;
}

type Declared = Scheme["space"];
type Basis = NonNullable<Declared["basis"]>;

const DEGREES = ["constant", "linear", "quadratic", "cubic", "quartic", "quintic", "sextic", "septic"];
const degreeName = (degree: number) => DEGREES[degree] ?? `degree-${degree}`;

/** The space of the translates of one piecewise function. */
function translates(
  kind: Space["kind"],
  description: string,
  shapes: Shapes,
  smoothness: number,
  declared: Declared,
): Space {
  const extra = shapes.length - 1;
  const centre = extra >> 1;
  // Interpolation is well posed where the basis functions peak: at knots for odd degree, at midpoints for even.
  const natural = extra % 2 ? 0 : 0.5;
  const phase = declared.collocate ? (declared.collocate === "knots" ? 0 : 0.5) : natural;
  return {
    kind,
    description,
    extra,
    centre,
    padding: 0,
    smoothness,
    derivatives: smoothness + 1,
    phase,
    outputPhase: phase && natural,
    order: shapes.length,
    shapes,
    stencil(position, derivative, side) {
      const cell = (side === "right" ? position.value.ceil().sub(1) : position.value.floor()).valueOf();
      return stencilOf(cell - centre, shapesAt(shapes, derivative, sub(position, cell)));
    },
  };
}

/**
 * What the spaces of one value at each node have in common. `rowOf` gives a derivative's stencil at node 0, and a node lies
 * `phase` past its knot.
 */
export const onNodes = (
  ghosts: number,
  highest: number,
  rowOf: (derivative: number) => Stencil,
  phase: Space["phase"] = 0,
) => ({
  extra: 2 * ghosts + (phase ? 0 : 1),
  centre: ghosts,
  padding: 0,
  smoothness: highest,
  derivatives: highest,
  phase,
  outputPhase: phase,
  stencil: (position: Num, derivative: number) => shifted(rowOf(derivative), position.value.floor().valueOf()),
});

function knotTable({ offsets, ...rows }: NonNullable<Basis["knots"]>, scheme: Scheme): Space {
  requireDistinct(offsets, "offsets");
  const scope = schemeScope(scheme, { h: H }, "grid");
  const table: Stencil[] = [];
  for (const [key, entries] of Object.entries(rows)) {
    const jet = readJetName(key);
    if (jet.field !== "u" || jet.t)
      throw new InputError("unknown row.", "Name the rows u, u_x, u_xx and so on.", [key]);
    const { first, weights } = onOffsets(offsets, readWeights(entries, offsets, scope, key));
    table[jet.x] = stencilOf(first, weights);
  }
  return tableSpace("a basis given by its values at the knots", table);
}

function tableSpace(description: string, table: readonly Stencil[]): Space {
  const rows = table.filter(Boolean);
  const [first, last] = [Math.min(...rows.map((each) => each.first)), Math.max(...rows.map(lastOf))];
  const row = (derivative: number) => {
    if (table[derivative]?.weights.some((weight) => weight !== ZERO)) return table[derivative];
    throw new InputError(
      `the knot table has no weights for ${jetName({ field: "u", x: derivative, t: 0 })}.`,
      "Add that row.",
    );
  };
  row(0);
  return {
    kind: "table",
    description,
    missing: range(0, table.length - 1).filter((derivative) => !table[derivative]),
    ...onNodes(-first, table.length - 1, row),
    extra: last - first + 1,
    order: last - first + 2,
  };
}

/** Central differences everywhere. The jets in use set the number of ghosts. */
function differences(declared: NonNullable<Declared["differences"]>, jets: readonly Jet[]): Space {
  const { order = 0, compact, staggered, summationByParts } = declared;
  if ([compact, staggered, summationByParts].filter(Boolean).length > 1)
    oneOf(declared, ["compact", "staggered", "summationByParts"]);
  if (compact)
    return within(["compact"], () =>
      tableSpace(
        `compact differences on the offsets ${compact.join(", ")}`,
        compactTable(compact, jets.flatMap(ordersOf)),
      ),
    );
  if (order % 2)
    throw new InputError("central differences have even order.", `Use ${order - 1} or ${order + 1}.`, ["order"]);

  return {
    kind: "differences",
    description: `${staggered ? "staggered" : "central"} differences of order ${order}`,
    block: summationByParts ? endBlock(order) : undefined,
    order,
    ...onNodes(centralGhosts(order, jets), highestDerivative(jets), (derivative) => centralStencil(order, derivative)),
  };
}

function onOwnStencils(scheme: Scheme, jets: readonly Jet[]): Space {
  const { order = DEFAULT_ORDER } = scheme.space.differences ?? {};
  const central = within(["differences"], () => differences({ order }, jets));
  const { ghosts, plain, ...rest } = ownStencils(scheme, jets);
  return { ...central, ...rest, ...onNodes(ghosts, central.derivatives, plain) };
}

function basisSpace(basis: Basis, scheme: Scheme): Space {
  const { bspline, trigonometric, pieces, knots, mirror = false } = basis;
  oneOf(basis, ["bspline", "trigonometric", "pieces", "knots"]);
  if (mirror && !pieces) throw new InputError("only pieces can be mirrored.", "Remove this key.", ["mirror"]);
  if (knots) return within(["knots"], () => knotTable(knots, scheme));
  if (bspline)
    return translates("bspline", `${degreeName(bspline)} B-splines`, bsplineShapes(bspline), bspline - 1, scheme.space);
  if (trigonometric) {
    const description = `trigonometric ${degreeName(trigonometric)} B-splines`;
    return translates("pieces", description, trigonometricShapes(trigonometric), trigonometric - 1, scheme.space);
  }
  const scope = schemeScope(scheme, { h: H, s: S }, "grid");
  const shapes = shapesOfPieces(
    (pieces ?? []).map((piece, i) => within(["pieces", i], () => parse(piece, scope))),
    mirror,
  );
  const smoothness = within(["pieces"], () => smoothnessOf(shapes));
  return translates("pieces", `a basis of ${shapes.length} pieces`, shapes, smoothness, scheme.space);
}

function checkCombination(space: Space, declared: Declared): void {
  const refuse = (key: keyof Declared, reason: string, remedy: string) =>
    refuseIf(declared[key], reason, remedy, [key]);
  refuse("flux", NO_FLUX, "Remove it, or give B-splines `continuity: -1`.");
  if (declared.collocate === "gauss")
    refuse(
      "collocate",
      "Gauss points are for B-splines of a given continuity.",
      "Collocate at the knots or the midpoints.",
    );
  if (!space.shapes) {
    const reason = `this needs values between the knots, which ${space.description} cannot give.`;
    refuse("galerkin", reason, "Give the basis as B-splines or as pieces.");
    if (declared.collocate === "midpoints") refuse("collocate", reason, "Collocate at the knots.");
  }
  if (declared.galerkin) {
    for (const key of ["collocate", "cancel", "nodal"] as const)
      refuse(key, "this is for collocation, not for Galerkin weights.", "Remove one of the two.");
  }
  if (space.phase || space.kind === "differences")
    refuse("nodal", "this is for a basis collocated at the knots.", "Remove it.");
  if (space.kind !== "bspline" && space.kind !== "differences") {
    refuse("mesh", `the weights of ${space.description} hold on a uniform mesh only.`, "Use B-splines or differences.");
  }
  if (declared.cancel || declared.nodal) {
    refuse(
      "mesh",
      "corrections and the nodal form are derived for a uniform mesh.",
      "Use plain collocation of higher degree.",
    );
  }
}

function declaredSpace(scheme: Scheme, jets: readonly Jet[], problem?: Problem): Space {
  const { basis, stencils, differences: declared = {} } = scheme.space;
  if (stencils) return onOwnStencils(scheme, jets);
  oneOf(scheme.space, ["basis", "differences"]);
  if (basis) return within(["basis"], () => basisSpace(basis, scheme));
  const space = within(["differences"], () => oneOf(declared, ["order", "compact"]) && differences(declared, jets));
  // The end rows of a knot table do not join in a corner. Those of a scheme's own stencils do, and take the same formulas.
  const hasSides = problem && problem.domain.length > 1 && problem.boundary.some(Boolean);
  return declared.compact && hasSides ? { ...onOwnStencils(scheme, jets), description: space.description } : space;
}

/** `jets` are those that the space must give. A mesh may use the parameters of the `problem`. */
export function readSpace(scheme: Scheme, jets: readonly Jet[], problem?: Problem): Space {
  return within(["space"], () => {
    const space: Space = onElements(scheme) ? readElements(scheme, degreeName) : declaredSpace(scheme, jets, problem);
    if (!space.elements) checkCombination(space, scheme.space);
    return { ...space, knots: within(["mesh"], () => readKnots(scheme, problem)) };
  });
}

/** The position of collocation point j. */
export const pointAt = (j: number, phase: number): Num => inCells(j + phase);
