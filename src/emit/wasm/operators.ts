/** What the operators of the tree are in WebAssembly. */
import { apply, type Expression, number } from "../nests/tree.ts";

/** Each of these is an instruction on one double and on two. The first three also serve integers. */
export const ARITHMETIC: Record<string, string | undefined> = {
  ...{ "+": "add", "-": "sub", "*": "mul", "/": "div", negate: "neg" },
  ...Object.fromEntries("abs sqrt floor ceil trunc min max".split(" ").map((name) => [`Math.${name}`, name])),
};

export const RELATIONS: Record<string, string | undefined> = {
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "===": "eq",
  "!==": "ne",
};

export const BITS: Record<string, string> = {
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "shl",
  ">>": "shr_s",
  ">>>": "shr_u",
  "Math.imul": "mul",
};

const POWERS = Array.from({ length: 32 }, (_, k) => 2 ** (k + 1));

/** The same value by operators that have instructions, or cheaper ones, where there is such a way. */
export function lowered(e: Expression): Expression {
  if (e.kind !== "apply") return e;
  const [x, y] = e.operands;
  // The reciprocal of a power of two is exact.
  if (e.operator === "/" && y.kind === "number" && POWERS.includes(Math.abs(y.value)))
    return apply("*", x, number(1 / y.value));
  if (e.operator === "truth") return apply(">", apply("Math.abs", x), number(0));
  if (e.operator === "Number.isFinite") return apply("<", apply("Math.abs", x), number(Number.POSITIVE_INFINITY));
  if (e.operator === "Number.isNaN") return apply("!", apply(">=", apply("Math.abs", x), number(0)));
  if (e.operator !== "Math.sign") return e;
  return apply("?:", apply(">", x, number(0)), number(1), apply("?:", apply("<", x, number(0)), number(-1), x));
}
