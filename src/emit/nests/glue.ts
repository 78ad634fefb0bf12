/** The TypeScript that stands in for a nest. It calls the kernel if the work repays a call, and else runs the loop as it was. */
import { isWhole, truncated } from "./integers.ts";
import { carriedBy } from "./loops.ts";
import { operationOf } from "./operators.ts";
import { type Expression, every, isRead, type Loop, type Nest, type Part, type Variable, walk } from "./tree.ts";

/** The trips of a loop that cannot be counted beforehand. */
const GUESS = 8;
const ARITHMETIC = ["+", "-", "*", "/", ">>", "<<"];

/** JavaScript for about how many operations the nest will take, and how many trips its outermost loop. */
function estimate({ loop }: Nest): { work: string; trips: string } {
  const starts = new Map(
    every("assign", [loop]).flatMap((each) => (each.declares ? [[each.variable, each.value]] : [])),
  );
  // Each variable is taken at its start. That is right wherever an outer counter only shifts both ends of an inner range.
  const script = (e: Expression): string | undefined => {
    if (e.kind === "number") return `(${e.value})`;
    if (e.kind === "variable") {
      const first = starts.get(e.variable);
      return first ? script(first) : e.variable.reference;
    }
    if (e.kind !== "apply") return undefined;
    const inner = truncated(e);
    if (inner) return script(inner);
    const [a, b] = e.operands.map(script);
    if (!a || !b) return undefined;
    if (["Math.max", "Math.min"].includes(e.operator)) return `${e.operator}(${a}, ${b})`;
    return ARITHMETIC.includes(e.operator) ? `(${a} ${e.operator} ${b})` : undefined;
  };
  const trips = ({ test, update }: Loop) => {
    if (test.kind !== "apply" || !/^[<>]=?$/.test(test.operator) || !isWhole(test.operands[0])) return GUESS;
    const [first, bound] = test.operands.map(script);
    const next = update.find(({ variable }) => isRead(test.operands[0], variable))?.value;
    const step = next?.kind === "apply" && /^[-+]$/.test(next.operator) ? script(next.operands[1]) : 1;
    return first && bound && step ? `Math.max(1, Math.abs((${bound} - ${first}) / ${step}))` : GUESS;
  };
  const ofLoop = (each: Loop): string => `${trips(each)} * (${ofParts(each.body)})`;
  const ofParts = (parts: Part[], entered = new Set<unknown>()): string => {
    const nested = new Set<Part>();
    const terms: string[] = [];
    let operations = 1;
    for (const part of walk(parts)) {
      if (nested.has(part)) continue;
      if (part.kind === "loop") {
        for (const inner of walk([part])) nested.add(inner);
        terms.push(ofLoop(part));
      } else if (part.kind === "call" && !part.again && !entered.has(part.routine)) {
        terms.push(ofParts(part.routine.body, entered.add(part.routine)));
      } else if (part.kind === "apply") operations += operationOf(part.operator).cost ?? 1;
      else if (part.kind === "load" || part.kind === "store") operations++;
    }
    return [operations, ...terms].join(" + ");
  };
  return { work: ofLoop(loop), trips: `${trips(loop)}` };
}

/** The runtime gives every script its `$bridge`. */
export function glueOf(nest: Nest, index: number, original: string): string {
  const { inputs, vectors, loop, slots } = nest;
  const slot = (variable: Variable) => `$bridge.numbers[${slots.indexOf(variable)}]`;
  const result = (variable: Variable) => slot(variable) + (variable.boolean ? " === 1" : "");
  const exits = nest.exits.map(({ locals, text }, k) => {
    const declarations = [...locals].map(([name, variable]) => `const ${name} = ${result(variable)}; `);
    return `if ($taken === ${k + 1}) { ${declarations.join("")}${text} }`;
  });
  const { work, trips } = estimate(nest);
  return [
    `{ const $work = ${work}; let $taken = -1;`,
    "if (!($work < $bridge.least)) {",
    ...inputs.map((input) => `${slot(input)} = ${input.reference};`),
    ...vectors.map(({ reference }, k) => `$bridge.arrays[${k}] = ${reference};`),
    `$taken = $bridge.call(${index}, $work, ${trips}); }`,
    `if ($taken < 0) { ${original} } else {`,
    ...[...carriedBy(loop).keys()].map((variable) => `${variable.reference} = ${result(variable)};`),
    ...exits,
    "} }",
  ].join("\n");
}
