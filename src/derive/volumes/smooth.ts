/**
 * What finite volumes come to on small, smooth waves, which is what the analysis reads. The reconstruction is then linear,
 * and the numerical flux is the mean flux less a viscosity times the jump at the face.
 */
import { AXES, fieldSymbol, SPACINGS, shiftAlong, totalDerivative } from "../../model/jets.ts";
import { switchesIn } from "../../model/problem/jumps.ts";
import { within } from "../../numerics/errors.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { add, decimal, div, dot, type Expr, sub, ZERO } from "../../symbolic/expr.ts";
import type { Matrix } from "../../symbolic/linear.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { anyStates, numericalFlux } from "../waves/numerical-flux.ts";
import { inQuantities } from "../waves/quantities.ts";
import type { Volumes } from "./faces.ts";

/** A formula that tests the sign of the jump at a face, or divides by it, is taken at a jump of this size. */
const SMALL_JUMP = decimal(1e-6);

const isUndecided = (e: Expr) => switchesIn(e).some(({ args }) => args.length > 1 && args[0] === args[1]);

/** The matrix Q in F = (f(uL) + f(uR))/2 - Q (uR - uL)/2, where the two states meet. */
function viscosityOf({ scheme, declared, law }: Volumes, axis: number): Matrix {
  const { quantities } = inQuantities(law);
  const { left, right } = anyStates(law);
  const fluxes = within(["flux"], () => numericalFlux(scheme, declared.flux, law, axis))((_, e) => e, { left, right });
  const apart = (e: Expr, jump: Expr) =>
    mapSymbols(
      e,
      (symbol) =>
        quantities[left.indexOf(symbol)] ??
        (right.includes(symbol) ? add(quantities[right.indexOf(symbol)], jump) : undefined),
    );
  return fluxes.map((flux) =>
    law.map((_, k) => {
      const entry = sub(differentiate(flux, left[k]), differentiate(flux, right[k]));
      const met = unlessRefused(() => apart(entry, ZERO));
      return met && !isUndecided(met) ? met : apart(entry, SMALL_JUMP);
    }),
  );
}

/** The difference of the fluxes through the two faces of a cell, over its width, for each balance. */
export function smoothDivergence(volumes: Volumes, axis: number): Expr[] {
  const { law, reconstruction } = volumes;
  const fields = law.map(({ field }) => fieldSymbol(field));
  const gradient = (e: Expr) => fields.map((field) => differentiate(e, field));
  const across = (e: Expr) => div(sub(e, shiftAlong(e, axis, -1)), SPACINGS[axis]);
  const faces = fields.map((field) => ({
    left: reconstruction.smooth("right", (offset) => shiftAlong(field, axis, offset)),
    right: reconstruction.smooth("left", (offset) => shiftAlong(field, axis, offset + 1)),
  }));
  const slopes = faces.map(({ left, right }) => across(div(add(left, right), 2)));
  const ofFields = faces.map(({ left, right }) => across(div(sub(right, left), 2)));
  const jumps = inQuantities(law).quantities.map((quantity) => dot(gradient(quantity), ofFields));
  const exact = fields.map((field) => totalDerivative(field, AXES[axis]));
  const viscosity = viscosityOf(volumes, axis);
  return law.map(({ flux }, i) => {
    const ofCoefficients = mapSymbols(totalDerivative(flux[axis], AXES[axis]), (each) =>
      exact.includes(each) ? ZERO : undefined,
    );
    return sub(add(ofCoefficients, dot(gradient(flux[axis]), slopes)), dot(viscosity[i], jumps));
  });
}
