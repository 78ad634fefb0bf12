// The passes that regroup sums and products must leave every value exactly what it was.
import { expect, test } from "vitest";
import { inDifferences } from "../../../src/emit/loops/differences.ts";
import { withSharedFactors } from "../../../src/emit/loops/factors.ts";
import { jetSymbol } from "../../../src/model/jets.ts";
import { add, childrenOf, dot, mul, num, pow, sum } from "../../../src/symbolic/expr.ts";
import { range } from "../../../src/symbolic/lists.ts";
import { mapChildren, memoized, subexpressions } from "../../../src/symbolic/traverse.ts";

const u = (...shift) => jetSymbol({ field: "u", x: 0, t: 0, shift });
const unmarked = memoized((e, recurse) => (e.name === "temporary" ? recurse(e.args[0]) : mapChildren(e, recurse)));

/** The operations of one kind, with each distinct part counted once. */
const operations = (kind, values) =>
  subexpressions(...values).reduce((count, e) => count + (e.kind === kind ? childrenOf(e).length - 1 : 0), 0);

function wholeNumbers(seed) {
  let state = seed;
  return (from, to) => {
    state = (state * 48271) % 2147483647;
    return from + (state % (to - from + 1));
  };
}

const BINOMIALS = [
  [1, -2, 1],
  [-1, 3, -3, 1],
  [1, -4, 6, -4, 1],
];

test("the central differences of orders 2 to 4 on five nodes take the ten subtractions of their table", () => {
  const values = BINOMIALS.flatMap((weights) =>
    range(0, 5 - weights.length).map((first) =>
      dot(
        weights,
        range(first, first + weights.length - 1).map((j) => u(j)),
      ),
    ),
  );
  expect(operations("sum", values)).toBe(16);
  expect(operations("sum", inDifferences(values))).toBe(10);
});

test("a lone stencil is left as it is", () => {
  const values = [dot(BINOMIALS[0], [u(-1), u(0), u(1)])];
  expect(inDifferences(values)).toBe(values);
});

test("random stencils along either axis keep their values exactly", () => {
  const draw = wholeNumbers(7);
  let rewritten = 0;
  for (let trial = 0; trial < 40; trial++) {
    const at = trial % 2 ? (j) => u(j) : (j) => u(1, j);
    const values = range(1, 10).map(() => {
      const [weights, first] = [BINOMIALS[draw(0, 2)], draw(-2, -1)];
      const stencil = dot(
        weights,
        weights.map((_, k) => at(first + k)),
      );
      return pow(add(stencil, mul(num(draw(-1, 1), 3), at(draw(-3, 3)))), draw(-2, 2) || 3);
    });
    const found = inDifferences(values);
    rewritten += found !== values;
    expect(found.map(unmarked)).toEqual(values);
  }
  expect(rewritten, "trials in which the pass changed something").toBeGreaterThan(0);
});

test("random products keep their values exactly, in fewer multiplications", () => {
  const draw = wholeNumbers(11);
  const factors = [u(0), u(1), pow(u(2), -2), add(1, mul(u(0), u(1))), pow(add(u(3), mul(u(0), u(1), u(4))), -1)];
  for (let trial = 0; trial < 40; trial++) {
    const product = () => mul(draw(1, 5), u(5), ...factors.filter(() => draw(0, 2)));
    const values = range(1, 3).map(() => sum(range(1, 3).map(product)));
    const found = withSharedFactors(values);
    expect(found.map(unmarked)).toEqual(values);
    expect(operations("product", found)).toBeLessThan(operations("product", values));
  }
});
