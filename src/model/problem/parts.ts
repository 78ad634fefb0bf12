/**
 * The parts that a problem names. They are kept as the same problem with a mark on each part: a factor whose value is 1.
 * Whatever rewrites the equations then rewrites the parts too, and setting the marks takes each one out again.
 */
import { InputError, within } from "../../numerics/errors.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, type Expr, mul, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { isZero } from "../../symbolic/simplify.ts";
import { jetsIn, mapJets, show, totalDerivative } from "../jets.ts";
import { asList, checkedName } from "../validate.ts";
import type { Equation } from "./equations.ts";
import { expanded, type FluxForm } from "./fluxes.ts";
import type { ProblemDeclaration } from "./schema.ts";

export interface NamedParts<Problem> {
  names: readonly string[];
  marked: Problem;
}

export const markOf = (name: string): Sym => sym(`part$${name}`, "problem");

const orderInTime = (e: Expr) => Math.max(0, ...jetsIn(e).map(({ t }) => t));

/** An equation as its terms in the highest time derivative, and what stands against them on the right. */
function sidesOf({ residual, balance }: Equation): [left: Expr, right: Expr] {
  if (balance) return [totalDerivative(balance.quantity, "t"), balance.rate];
  const order = orderInTime(residual);
  const rest = mapJets(residual, ({ t }) => (t === order ? ZERO : undefined));
  return [expand(sub(residual, rest)), mul(-1, rest)];
}

/** `written` are the equations without a manufactured source. `read` reads texts such as "part = 0" with their fluxes whole. */
export function readParts<Problem extends { equations: readonly Equation[] }>(
  declared: NonNullable<ProblemDeclaration["parts"]>,
  problem: Problem,
  written: readonly Equation[],
  read: (texts: readonly string[]) => FluxForm,
): NamedParts<Problem> {
  const evolving = [...written.keys()].filter((i) => orderInTime(written[i].residual));
  const entries = Object.entries(declared).map(([key, given]) =>
    within([key], () => {
      const texts = asList(given).map((text) => `${text} = 0`);
      if (texts.length !== evolving.length)
        throw new InputError(
          `this has ${texts.length} entries, and ${evolving.length} equations have a time derivative.`,
          "Give a list with an entry for each of those, in their order. An entry may be 0.",
        );
      try {
        read(texts);
      } catch (error) {
        throw error instanceof InputError ? error.with({ path: texts.length > 1 ? error.path.slice(1) : [] }) : error;
      }
      return { name: checkedName(key), texts };
    }),
  );
  const names = entries.map(({ name }) => name);
  // The constraints come last, and stay as they are.
  const { written: all, divergences } = read([
    ...entries.flatMap(({ texts }) => texts),
    ...written.map(({ text }) => text),
  ]);
  const rows = problem.equations.map((equation, i) => {
    const k = evolving.indexOf(i);
    if (k < 0) return { equation, whole: all[names.length * evolving.length + i] };
    const parts = names.map((_, p) => all[p * evolving.length + k]);
    const [left, right] = sidesOf(written[i]);
    const total = expanded(sum(parts), divergences);
    // An equation may have its time derivative on the right.
    const sign = isZero(sub(right, total)) ? 1 : isZero(add(right, total)) ? -1 : 0;
    if (!sign)
      throw new InputError(
        `the parts do not add up to "${written[i].text}": they lack ${show(expand(sub(right, total))).slice(0, 200)}.`,
        "Give each term to one part, with the sign that it has when the time derivative stands alone on the left.",
      );
    const marked = mul(sign, sum(parts.map((part, p) => mul(markOf(names[p]), part))));
    const rate = add(expanded(marked, divergences), sub(sidesOf(equation)[1], right));
    const balance = equation.balance && { ...equation.balance, rate };
    return { equation: { ...equation, residual: sub(left, rate), balance }, whole: sub(left, marked) };
  });
  const fluxForm = () => ({ written: rows.map(({ whole }) => whole), divergences });
  return { names, marked: { ...problem, equations: rows.map(({ equation }) => equation), fluxForm } };
}
