/** Brings the parts that a problem names through a space, so that each law has them as that space writes them. */
import { markOf } from "../../model/problem/parts.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, type Expr, exponentOf, looksNegative, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { dependsOn, isConstant, mapChildren, memoized } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import { type Law, partsOf } from "../rewrite/form.ts";
import { CONCAVE, withConcavePart } from "./convex.ts";

/** Every word that may be the name of a part in a scheme. */
const wordsOf = ({ time }: Scheme): string[] => [
  ...Object.keys({ ...time.terms, ...time.parts }),
  ...(plainText(`${time.form ?? ""} ${time.otherwise?.form ?? ""}`).match(/\w+/g) ?? []),
];

/**
 * e with one mark at 1 and the others at 0. A numerical flux divides by its wave speeds, which vanish with their part, so a
 * branch that is not taken and a divisor of zero are never written.
 */
const withMarks = (root: Expr, marks: readonly Expr[], kept?: Expr): Expr =>
  memoized<Expr>((e, recurse) => {
    if (marks.includes(e)) return e === kept ? ONE : ZERO;
    if (e.kind === "call" && e.name === "if" && isConstant(recurse(e.args[0])))
      return recurse(e.args[evaluate(recurse(e.args[0])) ? 1 : 2]);
    const vanishes = (factor: Expr) => !looksNegative(exponentOf(factor)) && recurse(factor) === ZERO;
    return e.kind === "product" && e.factors.some(vanishes) ? ZERO : mapChildren(e, recurse);
  })(root);

/** Poses a problem. If the scheme asks for a part that is named, or for a concave one, the laws have it in `parts`. */
export function withParts(pose: (scheme: Scheme, problem: Problem) => Posed, scheme: Scheme, problem: Problem): Posed {
  const posed = pose(scheme, problem);
  const words = wordsOf(scheme);
  const stated = problem.parts?.names.some((name) => words.includes(name)) ? problem.parts : undefined;
  const named = stated ?? (words.includes(CONCAVE) ? withConcavePart(problem) : undefined);
  if (!named) return posed;
  const { names } = named;
  const marks = names.map(markOf);
  const parameters = [...problem.parameters, ...marks.map((symbol) => ({ symbol, value: ONE }))];
  const marked = pose(scheme, { ...named.marked, parameters, jump: problem.jump });
  const isMarked = (e: Expr) => dependsOn(e, (symbol) => marks.includes(symbol));
  const only = (e: Expr, k: number) => withMarks(e, marks, marks[k]);
  const laws = posed.form.laws.map((law, i): Law => {
    const withMark: Law | undefined = marked.form.laws[i];
    if (withMark?.field !== law.field || withMark.kind !== law.kind || isMarked(partsOf(withMark)[0]))
      throw new InputError(
        `this space joins the parts ${names.join(", ")} outside the rate of ${law.field}, so they cannot be taken one by one.`,
        "Use a space that leaves the time derivative as it is.",
        ["space"],
      );
    if (law.kind === "constraint" || withMark.kind === "constraint") return law;
    const rest = only(withMark.rate, -1);
    const parts = names.map((name, k) => [name, difference(only(withMark.rate, k), rest)] as const);
    return { ...law, rate: add(rest, sum(parts.map(([, part]) => part))), parts: new Map(parts) };
  });
  // A problem that is derived again, as a probe's is, needs its parts in the fields that it now has.
  const parts = stated && { names, marked: marked.problem };
  return { ...posed, problem: { ...posed.problem, parts }, form: { ...posed.form, laws } };
}

/** a - b. A product is multiplied out, since a factor on the whole rate would hide the terms that cancel. */
const difference = (a: Expr, b: Expr): Expr => (a.kind === "product" && b !== ZERO ? expand(sub(a, b)) : sub(a, b));
