/** Piecewise polynomials of any continuity, which have several unknowns in a cell. */

import { jetsIn } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { atEnds } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { type ElementSpace, outputPhaseOf } from "../../numerics/elements/elements.ts";
import { InputError, refuseIf } from "../../numerics/errors.ts";
import type { Form } from "../rewrite/form.ts";

export interface Elements extends ElementSpace {
  weighting: "galerkin" | "gauss";
}

/**
 * The scheme with `continuity` set if it is to run on elements, and without it otherwise. Ordinary B-splines run on
 * stencils, and their one Gauss point is the midpoint. With Galerkin weights they need elements in more dimensions, on
 * an uneven mesh with constrained test functions, and with a condition on a velocity, which is stable only if it enters
 * by parts.
 */
export function withContinuity(scheme: Scheme, problem?: Problem): Scheme {
  const { basis, galerkin, collocate, mesh } = scheme.space;
  if (!basis?.bspline || (basis.continuity ?? basis.bspline - 1) !== basis.bspline - 1) return scheme;
  const constrained = galerkin === true || (galerkin && galerkin.ends !== "dropped");
  const dimensions = problem?.domain.length ?? 1;
  const onVelocity = atEnds(problem?.boundary ?? []).some(({ residual }) => jetsIn(residual).some(({ t }) => t));
  const continuity =
    (galerkin && dimensions > 1) || (constrained && (mesh || onVelocity)) ? basis.bspline - 1 : undefined;
  const place = collocate === "gauss" ? "midpoints" : collocate;
  if (continuity === basis.continuity && place === collocate) return scheme;
  return { ...scheme, space: { ...scheme.space, basis: { ...basis, continuity }, collocate: place } };
}

export const onElements = ({ space }: Pick<Scheme, "space">): boolean =>
  space.basis?.continuity !== undefined || space.basis?.bspline === 0;

export function noStencil(): never {
  throw new InputError(
    "this needs the stencils of a basis with one unknown a cell.",
    "Use differences, or B-splines with no `continuity`.",
  );
}

/** The space that a scheme declares. `degreeName` gives the word for a degree. */
export function readElements({ space }: Scheme, degreeName: (degree: number) => string) {
  const { basis: { bspline: degree, continuity = -1, ...others } = {}, galerkin, collocate, flux } = space;
  const ofBasis = ["basis", "continuity"];
  if (degree === undefined || Object.values(others).some(Boolean))
    throw new InputError("only B-splines take a continuity.", "Give the basis as `bspline` alone.", ofBasis);
  refuseIf(
    continuity >= degree,
    `pieces of degree ${degree} that join so smoothly are one polynomial.`,
    `Give ${degree - 1} at most.`,
    ofBasis,
  );
  refuseIf(
    galerkin ? collocate : collocate !== "gauss",
    `a cell has ${degree - continuity} unknowns, and needs as many equations.`,
    "Give one of `collocate: gauss` and `galerkin: true`.",
    ["collocate"],
  );
  refuseIf(
    continuity < 0 && !galerkin,
    "collocation would leave discontinuous pieces with nothing to join them.",
    "Use `galerkin: true`, with a numerical `flux`.",
    ["collocate"],
  );
  refuseIf(flux && continuity >= 0, NO_FLUX, "Remove it, or give `continuity: -1`.", ["flux"]);
  const { points = degree + 2, ends } = typeof galerkin === "object" ? galerkin : {};
  refuseIf(
    ends === "dropped" && continuity < degree - 1,
    "test functions are dropped only from ordinary B-splines.",
    "Remove this key.",
    ["galerkin", "ends"],
  );
  refuseIf(
    points <= degree,
    "so few points cannot tell the polynomials of a cell apart.",
    `Give ${degree + 1} or more.`,
    ["galerkin", "points"],
  );
  const allowed = ["basis", "galerkin", "collocate", "flux", "mesh"];
  const [stray] = Object.entries(space).find(([key, value]) => value && !allowed.includes(key)) ?? [];
  refuseIf(stray, "this is for a space with one unknown a cell.", "Remove it.", [stray ?? ""]);
  const pieces = `${degreeName(degree)} ${continuity > 0 ? "splines" : "elements"}`;
  const kind =
    continuity > 0 ? `${pieces} of continuity ${continuity}` : `${continuity ? "dis" : ""}continuous ${pieces}`;
  const phase = outputPhaseOf(degree, continuity);
  const weighting = galerkin ? "galerkin" : "gauss";
  const elements: Elements = { degree, continuity, quadrature: points, weighting, ends: [] };
  return {
    kind: "elements" as const,
    description: `${kind}, ${galerkin ? "with Galerkin weights" : "collocated at the Gauss points"}`,
    elements,
    extra: 0,
    centre: 0,
    padding: 0,
    smoothness: continuity,
    derivatives: degree,
    phase,
    outputPhase: phase,
    order: degree + 1,
    stencil: noStencil,
  };
}

export const NO_FLUX = "a numerical flux joins discontinuous elements, and this space has none.";

/** What elements cannot do with a problem, each with a way out. */
export function requireElements(scheme: Scheme, problem: Problem, { degree, continuity, weighting }: Elements): void {
  const { only, ...closure } = scheme.boundary ?? {};
  // In more dimensions, the end rows of ordinary B-splines give way to the default closure, with a warning.
  const givesWay = problem.domain.length > 1 && continuity === degree - 1;
  refuseIf(Object.keys(closure).length && !givesWay, "elements have a closure already.", "Keep only `only` here.", [
    "boundary",
  ]);
  refuseIf(problem.movingBoundary, "a moving boundary needs one unknown a cell.", "Use ordinary B-splines.");
  refuseIf(
    problem.absorbing,
    "an absorbing side needs differences.",
    "Use a formula with `boundary: {absorbing: ...}`.",
  );
  refuseIf(
    problem.pointSources.length,
    "a point source is shared among nodes, which elements lack.",
    "Use differences.",
  );
  refuseIf(
    scheme.time.directions === "factors" && problem.domain.length > 1,
    "the matrix of elements is solved whole, and not as a factor for each axis.",
    "Remove this key.",
    ["time", "directions"],
  );
  refuseIf(
    weighting === "gauss" && continuity % 2 === 0 && problem.boundary.includes(undefined),
    "on a periodic mesh, a spline of even continuity can vanish at every Gauss point, so those do not determine it.",
    "Use an odd continuity, or `galerkin: true`.",
    ["space", "basis", "continuity"],
  );
}

/** On fewer cells, the outer rows of the two ends would meet. */
export const fewestElements = ({ degree, continuity }: Elements): number =>
  Math.max(2, Math.ceil((continuity + 2) / (degree - continuity)));

/** The unknowns of all the fields that a cell has. */
export const unknownsInCell = ({ form, space: { elements } }: { form: Form; space: { elements?: Elements } }): number =>
  form.fields.length * (elements ? elements.degree - elements.continuity : 1) ** form.boundary.length;
