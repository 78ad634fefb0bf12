/** The forward sweep of the Thomas algorithm, joined to the code that evaluates each row. */
import { PIVOT_GROWTH } from "../../numerics/linear/band.ts";
import { block, type Code, plus } from "../text/code.ts";
import type { Context } from "../text/context.ts";

/** The names under which a row's code leaves its entries. Its right-hand side is `residual`. */
export const bandNames = (context: Context): string[] =>
  ["below", "diagonal", "above"].map((name) => context.identifier(name));

/**
 * The body of a `SweepKernel`. `evaluate` gives the row of knot j, which is row j + `shift`; `before` starts the values
 * that `after` hands on to the next knot.
 */
export function thomasCode(
  context: Context,
  shift: number,
  { before, evaluate, after }: Record<"before" | "evaluate" | "after", Code>,
): Code {
  const [below, diagonal, above] = bandNames(context);
  const [pivot, coupling, inverse, ratio, earlier, value] = "pivot coupling inverse ratio earlierRatio value"
    .split(" ")
    .map((name) => context.identifier(name));
  const reduce = (own: string): Code => [
    `${own} = ${above} * ${inverse};`,
    `${value} = (residual - ${below} * ${value}) * ${inverse};`,
    `reduced[${plus("2 * j", 2 * shift)}] = ${own};`,
    `reduced[${plus("2 * j", 2 * shift + 1)}] = ${value};`,
    ...after,
    "j++;",
  ];
  return [
    `let j = ${plus("first", -shift)};`,
    ...before,
    `let ${ratio} = reduced[2 * first - 2];`,
    `let ${value} = reduced[2 * first - 1];`,
    "// Two rows a turn. The second pivot is a quotient of minors, so that only one division holds up the next turn.",
    ...block(`while (j < ${plus("end", -shift)}) {`, [
      `let ${pivot}: number, ${coupling}: number, ${earlier}: number;`,
      ...block("{", [
        ...evaluate,
        `${pivot} = ${diagonal} - ${below} * ${ratio};`,
        `${coupling} = ${above};`,
        `const ${inverse} = 1 / ${pivot};`,
        ...reduce(earlier),
      ]),
      ...block("{", [
        ...evaluate,
        `const ${inverse} = ${pivot} / (${diagonal} * ${pivot} - ${below} * ${coupling});`,
        ...reduce(ratio),
      ]),
      `if (!(${earlier} * ${earlier} + ${ratio} * ${ratio} < ${PIVOT_GROWTH ** 2})) return false;`,
    ]),
    "return true;",
  ];
}
