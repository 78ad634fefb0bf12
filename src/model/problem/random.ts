/** `random(seed)` and `random(seed, spacing)`: a smooth random function on the domain. */
import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { call, div, type Expr, mul, sub, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { COORDINATES } from "../jets.ts";
import { type Parameter, parameterValues } from "../parameters.ts";
import type { ProblemDeclaration } from "./schema.ts";
import type { Operators } from "./scope.ts";
import { sideName } from "./sides.ts";

/** Unless the spacing is given, the lattice has this many along the first axis. */
const SPACINGS = 32;

export function randomOn(
  { boundary, coordinates }: ProblemDeclaration,
  domain: readonly (readonly [Expr, Expr])[],
  parameters: readonly Parameter[],
): Operators[number] {
  const lengths = domain.map(([lo, hi]) => sub(hi, lo));
  const isPeriodic = (axis: number) =>
    String(typeof boundary === "string" ? boundary : boundary[sideName(axis, "left")]) === "periodic";
  const random = (args: Expr[]) => {
    const [seed, spacing = div(lengths[0], SPACINGS)] = args;
    const remedy = "Write random(seed) or random(seed, spacing), with numbers or parameters.";
    if (
      !seed ||
      args.length > 2 ||
      args.some((each) => dependsOn(each, ({ scope }) => !["problem", "constant"].includes(scope)))
    )
      throw new InputError("random cannot read these arguments.", remedy);
    if (args[1] && !(evaluate(spacing, parameterValues(parameters)) > 0))
      throw new InputError(
        "the spacing of random is not positive.",
        "Give the distance between its independent values.",
      );
    if (coordinates === "polar")
      throw new InputError("random is not built for a disk.", "Use a box, or a sum of waves.");
    const axes = domain.flatMap(([lo], axis) => [
      div(sub(COORDINATES[axis], lo), lengths[axis]),
      mul(isPeriodic(axis) ? -1 : 1, div(lengths[axis], spacing)),
      ZERO,
    ]);
    return call("noise", seed, ...axes);
  };
  return ["random", random];
}
