/** The weights that make a scheme conserve in a cylinder or a sphere: the areas of its faces and the volumes of its shells. */
import { jetsIn, shiftAlong, X } from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { poleOf } from "../../model/problem/radial.ts";
import { expand } from "../../symbolic/expand.ts";
import {
  baseOf,
  call,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  looksNegative,
  mul,
  pow,
  sub,
  sum,
  termsOf,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import type { Geometry } from "../space/uneven.ts";
import { type Form, mapLaw } from "./form.ts";
import { onKnots } from "./uneven-fluxes.ts";

/** The mean of a power of the radius between two radii, in a form in which nothing cancels. */
const meanPower = (power: number, from: Expr, to: Expr): Expr =>
  div(sum(range(0, power).map((k) => mul(pow(from, k), pow(to, power - k)))), power + 1);

/** Galerkin's integrals are over the volume, so each law is weighted by the area. */
export const weightedByArea = (form: Form, { radial }: Problem): Form => ({
  ...form,
  laws: form.laws.map((law) => mapLaw(law, (e) => sum(termsOf(e).map((term) => mul(pow(X, radial), term))))),
});

/** The shell about each node. It reaches half way to the neighbours, and in the program that runs, at an end only to that end. */
export class Shells {
  /** Chooses between what holds at a face between nodes, and at an end. */
  private readonly choose: (face: number, between: Expr, atEnd: Expr) => Expr;
  private readonly faces: readonly Expr[];
  /** The mean over the shell of the power of the radius in an area. */
  readonly weight: Expr;

  constructor(
    private readonly problem: Problem,
    private readonly geometry: Geometry,
    cutAtEnds: boolean,
  ) {
    const halves = [-0.5, 0.5].map((offset) => geometry.at(0, offset));
    const [ends] = problem.domain;
    const inside = [call(">", halves[0], ends[0]), call("<", halves[1], ends[1])];
    this.choose = (face, between, atEnd) => (cutAtEnds ? call("if", inside[face], between, atEnd) : between);
    this.faces = halves.map((half, k) => this.choose(k, half, ends[k]));
    const mean = meanPower(problem.radial, this.faces[0], this.faces[1]);
    this.weight = cutAtEnds ? mean : expand(mean);
  }

  /** Whether a flux is one through an area, as those of `div` and `laplacian` are. */
  takes({ flux, times }: Divergence): boolean {
    return (
      times === 1 && jetsIn(flux).every(({ x }) => x < 2) && !poleOf(div(expand(flux), pow(X, this.problem.radial)))
    );
  }

  /** What flows out of the shell over its volume, times the power of the radius that a divergence is divided by. */
  divergence(divergence: Divergence): Expr {
    return div(mul(pow(X, this.problem.radial), this.outflow(divergence)), this.weight);
  }

  /** What flows out of the shell, over its thickness. At an end, the flux is the one that the condition gives. */
  outflow({ flux }: Divergence): Expr {
    const { geometry, faces } = this;
    const { between } = onKnots(0, 2, geometry);
    const [inner, outer] = [-0.5, 0.5].map((offset, face) => this.choose(face, between(flux, offset), flux));
    return div(sub(outer, inner), sub(faces[1], faces[0]));
  }
}

/**
 * The rate of a finite volume, from the `flux` through its outer face, and from the flux and the remainder of the plane law.
 * Terms that divide by the radius take its mean over the shell, so that a constant pressure balances exactly.
 */
export function shellBalance({ radial }: Problem, geometry: Geometry) {
  const faces = [-0.5, 0.5].map((offset) => geometry.at(0, offset));
  const weight = meanPower(radial, faces[0], faces[1]);
  return {
    weight,
    outflow: (flux: Expr) =>
      div(
        sub(mul(pow(faces[1], radial), flux), mul(pow(faces[0], radial), shiftAlong(flux, 0, -1))),
        mul(sub(faces[1], faces[0]), weight),
      ),
    remainder: (plane: Expr, flux: Expr) =>
      sum(
        termsOf(sum([...termsOf(plane), expand(div(mul(radial, flux), X))])).map((term) =>
          factorsOf(term).some((factor) => baseOf(factor) === X && looksNegative(exponentOf(factor)))
            ? div(mul(term, pow(X, radial)), weight)
            : term,
        ),
      ),
  };
}
