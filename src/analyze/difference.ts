/** A difference formula on any offsets, with its error. */
import { differenceWeights } from "../derive/space/stencil.ts";
import { constantOf, itemsOf, type Numeric, numberOf, type Setting } from "../model/settings.ts";
import { InputError, within } from "../numerics/errors.ts";
import { div, dot, factorial, pow } from "../symbolic/expr.ts";
import { print } from "../symbolic/print.ts";
import { areEqual, isZero, simplify } from "../symbolic/simplify.ts";

export interface DifferenceReport {
  derivative: number;
  offsets: string[];
  /** For unit spacing; divide by h^derivative. */
  weights: string[];
  /** Null where the formula is exact. */
  order: number | null;
  /** C in approximation - exact = C h^order u^(derivative + order). */
  errorCoefficient: string;
}

const MAX_OFFSETS = 65;

/** The exact weights of a derivative at 0 from values at `offsets`, in cells. */
export function stencil(options: { derivative: Numeric; offsets: Setting }): DifferenceReport {
  const derivative = within(["derivative"], () => numberOf(options.derivative));
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["offsets"]);
  const offsets = within(["offsets"], () => itemsOf(options.offsets).map((item) => simplify(constantOf(item))));
  if (!Number.isInteger(derivative) || derivative < 0)
    throw new InputError(`there is no derivative of order ${derivative}.`, "Give a whole number, 0 or more.");
  if (offsets.length > MAX_OFFSETS) throw refuse(`there are ${offsets.length}.`, `Give up to ${MAX_OFFSETS}.`);
  if (offsets.length <= derivative)
    throw refuse(`${offsets.length} are too few for derivative ${derivative}.`, `Give ${derivative + 1} or more.`);
  if (offsets.some((a, i) => offsets.slice(0, i).some((b) => areEqual(a, b))))
    throw refuse("one is repeated.", "List each once.");
  const weights = differenceWeights(offsets, derivative);
  const report = {
    derivative,
    offsets: offsets.map((offset) => print(offset)),
    weights: weights.map((weight) => print(weight)),
  };
  // The formula is exact on the powers below the number of offsets. The first that it misses gives the error.
  for (let power = offsets.length; power <= 2 * offsets.length; power++) {
    const moment = simplify(
      div(
        dot(
          weights,
          offsets.map((offset) => pow(offset, power)),
        ),
        factorial(power),
      ),
    );
    if (!isZero(moment)) return { ...report, order: power - derivative, errorCoefficient: print(moment) };
  }
  return { ...report, order: null, errorCoefficient: "0" };
}
