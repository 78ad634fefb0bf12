/** Time derivatives within the nonlocal terms of a form. */

import { isNonlocal } from "../../model/scalars.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import type { Form } from "../rewrite/form.ts";
import { throughLaws, withVelocities } from "../rewrite/form.ts";

/** A condition that a closure has differentiated in t, with the laws in the place of the time derivatives in its nonlocal terms. */
export const withRatesPutIn = (e: Expr, form: Pick<Form, "fields" | "laws">): Expr =>
  mapSymbols(e, (symbol) =>
    isNonlocal(symbol) ? throughLaws(form.laws, withVelocities(form, symbol), "Use another closure.") : undefined,
  );
