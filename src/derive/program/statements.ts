/**
 * The statements that a step is made of. A value is a jet with a level, such as u[n] or u[a]. The three kinds here mean the
 * same on any space. A solve is the fourth, and its type is a parameter, since a space fills in its rows.
 */
import { add, call, type Expr, mul, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";

/** All at once: each value is found from the targets as they were. */
export interface Assign {
  kind: "assign";
  /** As it was declared, or what it is. */
  text: string;
  values: ReadonlyMap<Sym, Expr>;
  /** On stencils, the same values for the test equation u_t = L u, which tell the time that each has reached. */
  onTest?: ReadonlyMap<Sym, Expr>;
}

/** For a run that is interrupted after a round of a loop: what makes the next level a solution, and the time that it then has. */
export interface Landing<S> {
  body: readonly S[];
  time: Expr;
}

export type Statement<Solve extends { kind: "solve" } = never> =
  | Assign
  | Solve
  | { kind: "repeat"; count: Expr; counter: Sym; body: readonly Statement<Solve>[]; stop?: Landing<Statement> }
  | { kind: "if"; test: Expr; body: readonly Statement<Solve>[]; otherwise: readonly Statement<Solve>[] };

/** Every statement that is no block, in order. */
export const flatten = <Solve extends { kind: "solve" }>(statements: readonly Statement<Solve>[]): (Assign | Solve)[] =>
  statements.flatMap((each) =>
    each.kind === "repeat"
      ? flatten([...each.body, ...(each.stop?.body ?? [])])
      : each.kind === "if"
        ? flatten([...each.body, ...each.otherwise])
        : [each],
  );

/** A statement in which each assignment and each solve is replaced. A loop's `stop` has no solves, and stays as it is. */
export function mapStatement<From extends { kind: "solve" }, To extends { kind: "solve" }>(
  statement: Statement<From>,
  map: (each: Assign | From) => Statement<To>,
): Statement<To> {
  const inner = (body: readonly Statement<From>[]) => body.map((each) => mapStatement(each, map));
  if (statement.kind === "repeat") return { ...statement, body: inner(statement.body) };
  if (statement.kind === "if")
    return { ...statement, body: inner(statement.body), otherwise: inner(statement.otherwise) };
  return map(statement);
}

/** The parameters that say how often steps repeat. A scheme that takes no dt is refined by these. */
export const countsIn = (statements: readonly Statement<{ kind: "solve" }>[]): Sym[] =>
  statements.flatMap((each) => {
    if (each.kind === "if") return countsIn([...each.body, ...each.otherwise]);
    return each.kind === "repeat"
      ? [...symbolsOf(each.count).filter(({ scope }) => scope === "scheme"), ...countsIn(each.body)]
      : [];
  });

/** The rounds that all the loops take together. */
export const roundsIn = (statements: readonly Statement<{ kind: "solve" }>[]): Expr =>
  sum(
    statements.map((each) => {
      if (each.kind === "if") return call("if", each.test, roundsIn(each.body), roundsIn(each.otherwise));
      return each.kind === "repeat" ? mul(each.count, add(1, roundsIn(each.body))) : ZERO;
    }),
  );
