/** Choices in how a nest is compiled. */
import { isWhole, roundedQuotient } from "../nests/integers.ts";
import { countOf } from "../nests/loops.ts";
import { operationOf } from "../nests/operators.ts";
import { type Expression, every, isRead, type Nest, resolver, type Variable, walk } from "../nests/tree.ts";

/**
 * Whether the nest finds positions from its counters, or has a function that jumps. Such a nest gets no fused
 * multiply-add, or a point on a step in the data could fall on another side than in JavaScript.
 */
export function isDelicate({ loop }: Nest): boolean {
  const counters = new Set(every("loop", [loop]).flatMap((each) => countOf(each)?.counter ?? []));
  const counts = (e: Expression): boolean =>
    e.kind === "variable" ? counters.has(e.variable) : "operands" in e && e.operands.some(counts);
  const jumps = (e: Expression, chooses = false) =>
    e.kind === "apply" &&
    (operationOf(e.operator).type === "compares" ? chooses : operationOf(e.operator).jumps) &&
    !(roundedQuotient(e) ?? e.operands).every((each) => isWhole(each));
  const values = [...every("assign", [loop]), ...every("store", [loop])].map(({ value }) => value);
  return (
    values.some((value) => !isWhole(value) && counts(value)) ||
    every("apply", [loop]).some((e) => jumps(e) || (e.operator === "?:" && jumps(e.operands[0], true)))
  );
}

export interface SpecialCase {
  input: Variable;
  value: number;
}

/** A flag that guards fewer parts than this is left to the compiler, which takes such tests out of loops by itself. */
const LARGE_BRANCH = 40;

/**
 * A value of one input that deserves a copy of the nest, since a loop may then vectorize: a flag that switches off much
 * of it; a 1 that makes the innermost loop vanish; or a 1 that makes its stride contiguous.
 */
export function specialCaseOf({ loop, inputs }: Nest): SpecialCase | undefined {
  const changed = new Set(every("assign", [loop]).map(({ variable }) => variable));
  const fixed = inputs.filter((input) => !changed.has(input));
  const resolve = resolver([loop]);
  const inputOf = (e: Expression) => fixed.find((input) => isRead(resolve(e), input));
  for (const { test, yes } of every("if", [loop])) {
    const input = inputOf(test);
    if (input?.boolean && [...walk(yes)].length >= LARGE_BRANCH) return { input, value: 0 };
  }
  for (const each of every("loop", [loop])) {
    const count = countOf(each);
    if (!count || !each.marked || every("loop", each.body).length) continue;
    const { counter, first, bound } = count;
    const strides = every("apply", each.body)
      .filter(({ operator, operands }) => operator === "*" && operands.some((operand) => isRead(operand, counter)))
      .flatMap(({ operands }) => operands);
    const trips = each !== loop && first.kind === "number" ? [bound] : [];
    const input = [...trips, ...strides].map(inputOf).find((found) => found?.integer);
    if (input) return { input, value: 1 };
  }
  return undefined;
}
