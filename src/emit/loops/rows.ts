/** The rows of a stage as every kernel walks through them: first the residuals, and then the partial derivatives. */
import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import { type Jet, jetsIn } from "../../model/jets.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { block, type Code } from "../text/code.ts";

/** What a solve evaluates of some rows. */
export const evaluated = (rows: readonly Row[]): Expr[] =>
  rows.flatMap(({ residual, jacobian }) => [residual, ...jacobian.values()]);

/** The jets that some rows need a stencil for. */
export const jetsRead = (rows: readonly Row[]): Jet[] =>
  jetsIn(...evaluated(rows), ...rows.flatMap(({ jacobian }) => [...jacobian.keys()]));

/** The derivative of each row by each of its unknown jets. */
export const partialsOf = (rows: readonly Row[]): { row: number; jet: Jet; value: Expr }[] =>
  rows.flatMap(({ jacobian }, row) => [...jacobian].map(([symbol, value]) => ({ row, jet: jetBehind(symbol), value })));

export const ifJacobian = (body: Code): Code => (body.length ? block("if (withJacobian) {", body) : []);
