/** Fields that the problem determines only up to a constant, such as a potential between periodic or Neumann sides. */
import { jetsIn, rankOf } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { atEnds } from "../../model/problem/sides.ts";

/** A field floats if nothing evolves it, and no equation or condition holds its value. */
export function floatingFields({ fields, equations, boundary, absorbing }: Problem): string[] {
  const jets = jetsIn(
    ...equations.map(({ residual, continuous = residual }) => continuous),
    ...atEnds(boundary).map(({ residual }) => residual),
  );
  return fields.filter((name) => !absorbing && jets.every((jet) => jet.field !== name || (rankOf(jet) > 0 && !jet.t)));
}
