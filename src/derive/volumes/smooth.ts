/**
 * What finite volumes come to on small, smooth waves, which is what the analysis reads. The reconstruction is then linear,
 * and the numerical flux is the mean flux less a viscosity times the jump at the face.
 */
import { AXES, fieldSymbol, SPACINGS, totalDerivative } from "../../model/jets.ts";
import { within } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { add, div, dot, type Expr, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { shiftAlong } from "../rewrite/conservative.ts";
import { mapSides } from "../rewrite/form.ts";
import { numericalFlux } from "../waves/numerical-flux.ts";
import { inQuantities } from "../waves/quantities.ts";
import type { Volumes } from "./faces.ts";

/** The difference of the fluxes through the two faces of a cell, over its width, for each balance. */
export function smoothDivergence({ scheme, declared, law, reconstruction }: Volumes, axis: number): Expr[] {
  const { quantities } = inQuantities(law);
  const fields = law.map(({ field }) => fieldSymbol(field));
  const states = mapSides({ left: "L", right: "R" }, (side) => law.map((_, i) => sym(`${side}${i}`, "placeholder")));
  const through = within(["flux"], () => numericalFlux(scheme, declared.flux, law, axis))((_, e) => e, states);
  const atRest = (e: Expr) =>
    mapSymbols(e, (symbol) => quantities[Math.max(states.left.indexOf(symbol), states.right.indexOf(symbol))]);
  const across = (e: Expr) => div(sub(e, shiftAlong(e, axis, -1)), SPACINGS[axis]);
  const faces = fields.map((field) => ({
    left: reconstruction.smooth("right", (offset) => shiftAlong(field, axis, offset)),
    right: reconstruction.smooth("left", (offset) => shiftAlong(field, axis, offset + 1)),
  }));
  const slopes = faces.map(({ left, right }) => across(div(add(left, right), 2)));
  const jumps = faces.map(({ left, right }) => across(div(sub(right, left), 2)));
  const inQuantity = quantities.map((quantity) =>
    dot(
      fields.map((field) => differentiate(quantity, field)),
      jumps,
    ),
  );
  const exact = fields.map((field) => totalDerivative(field, AXES[axis]));
  return law.map(({ flux }, i) => {
    const viscosity = law.map((_, k) =>
      atRest(sub(differentiate(through[i], states.left[k]), differentiate(through[i], states.right[k]))),
    );
    const own = mapSymbols(totalDerivative(flux[axis], AXES[axis]), (symbol) =>
      exact.includes(symbol) ? ZERO : undefined,
    );
    return sub(
      add(
        own,
        dot(
          fields.map((field) => differentiate(flux[axis], field)),
          slopes,
        ),
      ),
      dot(viscosity, inQuantity),
    );
  });
}
