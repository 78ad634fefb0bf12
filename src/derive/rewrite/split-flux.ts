/** A scheme's own stencils on the problem's flux. An upwind stencil takes the parts (f ± alpha u)/2, which each move one way. */

import type { Scheme } from "../../model/scheme/scheme.ts";
import type { Expr } from "../../symbolic/expr.ts";
import type { Balance } from "../waves/conservation.ts";
import { differenced } from "./conservative.ts";

export function remainderOf(balance: Balance, { space }: Scheme): Expr {
  const { conservative, order } = space.differences ?? {};
  return balance.remainder(conservative && order ? (divergence) => differenced(divergence, order) : undefined);
}
