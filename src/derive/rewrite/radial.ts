/** The weights that make a scheme conserve in a cylinder or a sphere: the areas of its faces and the volumes of its shells. */
import { jetsIn, X } from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { poleOf } from "../../model/problem/radial.ts";
import { expand } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  looksNegative,
  mul,
  pow,
  sum,
  termsOf,
} from "../../symbolic/expr.ts";
import type { Geometry } from "../space/geometry.ts";
import { ControlVolume, FACES } from "./control-volume.ts";
import { Differences } from "./differences.ts";
import { type Form, mapLaw, mapSides } from "./form.ts";

/** Galerkin's integrals are over the volume, so each law is weighted by the area. */
export const weightedByArea = (form: Form, { radial }: Problem): Form => ({
  ...form,
  laws: form.laws.map((law) => mapLaw(law, (e) => sum(termsOf(e).map((term) => mul(pow(X, radial), term))))),
});

/** The shell about each node. In the program that runs it is `cutAtEnds`, so that no shell reaches out of the domain. */
export class Shells {
  private readonly volume: ControlVolume;
  /** The mean over the shell of the power of the radius in an area. */
  readonly weight: Expr;

  constructor(
    private readonly problem: Problem,
    private readonly geometry: Geometry,
    cutAtEnds: boolean,
  ) {
    const [[left, right]] = problem.domain;
    this.volume = new ControlVolume(geometry, 0, cutAtEnds ? { left, right } : {});
    const mean = this.volume.meanPower(problem.radial);
    this.weight = cutAtEnds ? mean : expand(mean);
  }

  /** Whether a flux is one through an area, as those of `div` and `laplacian` are. */
  takes({ flux, times }: Divergence): boolean {
    return (
      times === 1 && jetsIn(flux).every(({ x }) => x < 2) && !poleOf(div(expand(flux), pow(X, this.problem.radial)))
    );
  }

  /** What flows out of the shell over its volume, times the power of the radius that a divergence is divided by. */
  divergence(flux: Expr): Expr {
    return div(mul(pow(X, this.problem.radial), this.outflow(flux)), this.weight);
  }

  /** What flows out of the shell, over its thickness. */
  outflow(flux: Expr): Expr {
    const differences = new Differences(0, 2, this.geometry);
    return this.volume.outflow(
      mapSides(FACES, (offset) => differences.between(flux, offset)),
      flux,
    );
  }
}

export const dividesByRadius = (factor: Expr): boolean => baseOf(factor) === X && looksNegative(exponentOf(factor));

/**
 * The `remainder` of a law with this flux, once the areas of a finite volume's faces have taken over the term flux/r. Terms
 * that divide by the radius take its mean over the shell, so that a constant pressure balances exactly. `averaged` takes
 * the means of the sources over a cell.
 */
export function remainderInShell(
  remainder: Expr,
  flux: Expr,
  radial: number,
  cell: ControlVolume,
  averaged: (e: Expr) => Expr,
): Expr {
  const terms = termsOf(add(remainder, expand(div(mul(radial, flux), X))));
  const overShell = (term: Expr) => div(averaged(mul(term, pow(X, radial))), cell.meanPower(radial));
  return sum(terms.map((term) => (factorsOf(term).some(dividesByRadius) ? overShell(term) : averaged(term))));
}
