/** The pauses of a step that covers a whole span of time: one after each round of each loop. */
import type { ModalStatement } from "../../derive/spectral/statements.ts";
import { add, call, type Expr, mul, sum, ZERO } from "../../symbolic/expr.ts";

/** Their number. */
export const roundsIn = (statements: readonly ModalStatement[]): Expr =>
  sum(
    statements.map((each) => {
      if (each.kind === "if") return call("if", each.test, roundsIn(each.body), roundsIn(each.otherwise));
      return each.kind === "repeat" ? mul(each.count, add(1, roundsIn(each.body))) : ZERO;
    }),
  );
