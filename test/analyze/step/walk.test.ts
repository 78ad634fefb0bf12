// The walk over statements, and a step on stencils as the list of solves that it leaves.
import { expect, test } from "vitest";
import { unroll } from "../../../src/analyze/step/unrolled.ts";
import { takeStep } from "../../../src/analyze/step/walk.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { evaluate } from "../../../src/symbolic/evaluate.ts";
import { add, call, num, sym } from "../../../src/symbolic/expr.ts";

const [a, b, k] = ["a", "b", "k"].map((name) => sym(name, "test"));
const assign = (...values) => ({ kind: "assign", text: "", values: new Map(values) });

/** Runs statements on plain numbers, and lists the solves and the shifts. */
function run(stepping, statements) {
  const [numbers, events] = [new Map(), []];
  const numberOf = (e) => evaluate(e, (symbol) => numbers.get(symbol));
  takeStep(stepping, statements, {
    solve: ({ name }) => events.push(name),
    shift: (sources) => events.push(Object.fromEntries(sources)),
    formulas: {
      numberOf,
      assign(values) {
        for (const [target, value] of [...values].map(([each, e]) => [each, numberOf(e)])) numbers.set(target, value);
      },
    },
  });
  return { numbers, events };
}

test("loops and choices run in order, in any domain", () => {
  const choice = { kind: "if", test: call(">", k, 7), body: [{ kind: "solve", name: "late" }], otherwise: [] };
  const loop = { kind: "repeat", count: num(10), counter: k, body: [assign([a, b], [b, add(a, b)]), choice] };
  const { numbers, events } = run({ depth: 0, substeps: 1 }, [assign([a, num(0)], [b, num(1)]), loop]);
  // The tenth number of Fibonacci.
  expect(numbers.get(a)).toBe(55);
  expect(events).toEqual(["late", "late", { n: "n+1" }]);
});

test("the levels shift after each sub-step", () => {
  const shift = { "n-1": "n", n: "n+1" };
  const solves = ["x", "y"].map((name) => ({ kind: "solve", name }));
  expect(run({ depth: 1, substeps: 2 }, solves).events).toEqual(["x", shift, "y", shift]);
});

test("a level between sweeps is one unknown, whichever sweep reads it", async () => {
  const { program } = await prepare("lod-compact4-2d", "wu-variable-speed-2d");
  const { solves, before, after } = unroll(program, program.step);
  const [first, last] = [solves[0].slots, solves.at(-1).slots];
  expect(last.get("n")).toBe(first.get("n+1"));
  expect(last.get("n-1")).toBe(before[0]);
  expect(after).toEqual(before.map(({ key, steps }) => ({ key, steps: steps + 1 })));
});
