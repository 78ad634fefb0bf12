/** The leading error of a scheme whose dt is tied to h by a design, and not by its own declaration. */

import type { Values } from "../../../symbolic/evaluate.ts";
import { decimal, type Expr } from "../../../symbolic/expr.ts";
import { mapSymbols } from "../../../symbolic/traverse.ts";
import { isDesigned } from "../../design/family.ts";
import { type Conjecture, unchecked } from "../claim.ts";
import { CompiledStep } from "../step.ts";
import { errorTerms } from "./error-terms.ts";
import type { Term } from "./term-study.ts";

/** `terms` are the error of each field, of this order in h. `values` gives the free parameters in them and in the `tie`, which is dt. */
export const tiedError = (
  terms: ReadonlyMap<string, Expr>,
  order: number,
  tie: Expr,
  values: Values,
): Conjecture<readonly Term[]> => {
  const inNumbers = (e: Expr) => mapSymbols(e, (symbol) => (isDesigned(symbol) ? decimal(values(symbol)) : undefined));
  const formulas = new Map([...terms].map(([field, e]) => [field, inNumbers(e)]));
  const { derived, test } = errorTerms(terms.size ? [{ h: order, dt: 0, formulas }] : []);
  return {
    derived,
    test: ({ program, compile }) =>
      program.problem.domain.length > 1
        ? unchecked("the probe has no equal cells in more dimensions")
        : test(new CompiledStep({ ...program, requiredStep: inNumbers(tie) }, compile)),
  };
};
