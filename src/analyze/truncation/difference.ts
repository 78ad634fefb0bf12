/** A difference formula on any offsets, with its error. */
import { compactWeights, moments } from "../../derive/space/compact.ts";
import { differenceWeights } from "../../derive/space/stencil.ts";
import { constantOf, itemsOf, type Numeric, numberOf, type Setting } from "../../model/settings.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { div, dot, type Expr, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, isZero, simplify } from "../../symbolic/simplify.ts";

export interface DifferenceReport {
  derivative: number;
  offsets: string[];
  /** For unit spacing; divide by h^derivative. */
  weights: string[];
  /** For a compact formula, the weights of the derivative itself, whose sum equals that of the values. It is 1 at offset 0. */
  compact?: { offsets: string[]; weights: string[] };
  /** Null where the formula is exact. */
  order: number | null;
  /** C in approximation - exact = C h^order u^(derivative + order). */
  errorCoefficient: string;
}

const MAX_OFFSETS = 65;
/** A compact formula takes an elimination, whose cost grows much faster. */
const MAX_COMPACT = 25;

function readOffsets(key: string, given: Setting, most: number): Expr[] {
  const offsets = within([key], () => itemsOf(given).map((item) => simplify(constantOf(item))));
  if (offsets.length > most) throw new InputError(`there are ${offsets.length}.`, `Give up to ${most}.`, [key]);
  if (offsets.some((a, i) => offsets.slice(0, i).some((b) => areEqual(a, b))))
    throw new InputError("one is repeated.", "List each once.", [key]);
  return offsets;
}

/** The weights of the values and of the derivative, with a weight of 1 for the derivative at offset 0. */
function implicitWeights(offsets: readonly Expr[], near: readonly Expr[], derivative: number): Expr[][] {
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["compact"]);
  if (!near.includes(ZERO)) throw refuse("the derivative is not taken at offset 0.", "Add 0 to the list.");
  const solution = compactWeights(offsets, near, derivative);
  if (!solution || isZero(sum(solution[1])))
    throw refuse(`no one compact formula on these offsets gives derivative ${derivative}.`, "Add or remove an offset.");
  return solution;
}

/**
 * The exact weights of a derivative at 0 from values at `offsets`, in cells. With `compact`, the formula is implicit:
 * it gives a weighted sum of the derivative at those offsets.
 */
export function stencil(options: { derivative: Numeric; offsets: Setting; compact?: Setting }): DifferenceReport {
  const derivative = within(["derivative"], () => numberOf(options.derivative));
  const implicit = options.compact !== undefined;
  const offsets = readOffsets("offsets", options.offsets, implicit ? MAX_COMPACT : MAX_OFFSETS);
  const near = readOffsets("compact", options.compact ?? [0], MAX_COMPACT);
  if (!Number.isInteger(derivative) || derivative < 0)
    throw new InputError(`there is no derivative of order ${derivative}.`, "Give a whole number, 0 or more.");
  if (offsets.length <= derivative) {
    throw new InputError(
      `${offsets.length} are too few for derivative ${derivative}.`,
      `Give ${derivative + 1} or more.`,
      ["offsets"],
    );
  }
  const [weights, own] = implicit
    ? implicitWeights(offsets, near, derivative)
    : [differenceWeights(offsets, derivative), [ONE]];
  const written = (all: readonly Expr[]) => all.map((e) => print(e));
  const report = {
    derivative,
    offsets: written(offsets),
    weights: written(weights),
    ...(implicit && { compact: { offsets: written(near), weights: written(own) } }),
  };
  // The formula is exact on the low powers. The first that it misses gives the error, which the derivatives share.
  const count = offsets.length + near.length - 1;
  for (let power = count; power <= (derivative + 2) * count; power++) {
    const miss = sub(dot(weights, moments(offsets, power)), dot(own, moments(near, power, derivative)));
    if (!isZero(miss))
      return { ...report, order: power - derivative, errorCoefficient: print(simplify(div(miss, sum(own)))) };
  }
  return { ...report, order: null, errorCoefficient: "0" };
}
