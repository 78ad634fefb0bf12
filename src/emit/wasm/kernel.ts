/**
 * A nest as a module of WebAssembly. Its numbers and the addresses of its arrays lie where `layout.ts` says. It returns 0,
 * or the number of the exit that it took; or -1, untouched, if it cannot take these inputs.
 */
import { carriedBy } from "../nests/loops.ts";
import { COSTLY, operationOf } from "../nests/operators.ts";
import {
  every,
  type Loop,
  type Nest,
  type Part,
  type Routine,
  read,
  refuse,
  type Variable,
  walk,
} from "../nests/tree.ts";
import {
  access,
  assemble,
  type Bytes,
  call,
  choose,
  type Definition,
  F64,
  f64,
  I32,
  i32,
  NONE,
  op,
  type Signature,
  set,
} from "./binary.ts";
import { ADDRESSES, DISTINCT } from "./layout.ts";
import { ARITHMETIC } from "./operators.ts";
import { inPairs } from "./pairs.ts";
import { type Context, Printer, typeOf } from "./scalars.ts";

/** A routine of more parts than this is not inlined. */
const LARGE = 200;

/** A function such as the sine is that of JavaScript, and the call across costs what vectors save on so many operations. */
const CALL_COST = 40;

function isMostlyCalls({ body }: Loop): boolean {
  const operations = every("apply", body);
  const calls = operations.filter(({ operator }) => operationOf(operator).cost === COSTLY);
  return operations.length < CALL_COST * calls.length && every("loop", body).length === 0;
}

/** The engine takes a function's time as a reason to optimize it, so each loop gets a function of its own. */
function isApart(routine: Routine): boolean {
  const parts = walk(routine.body, new Set());
  return (
    parts.length > LARGE ||
    parts.some((part) => part.kind === "loop" || (part.kind === "call" && part.routine === routine))
  );
}

function importsOf({ loop }: Nest): Map<string, Signature> {
  const calls = every("apply", [loop]).filter(
    ({ operator }) => /^(Math\.(?!sign|imul)|\*\*|%)/.test(operator) && !ARITHMETIC[operator],
  );
  const counts = [["|", 1] as const, ...calls.map(({ operator, operands }) => [operator, operands.length] as const)];
  return new Map(counts.map(([operator, count]) => [operator, { parameters: Array(count).fill(F64), result: F64 }]));
}

export function wasmOf(nest: Nest, name: string, reorders: boolean): number[] {
  const { loop, inputs, vectors, slots, exits } = nest;
  const imports = importsOf(nest);
  const apart = nest.routines.filter(isApart);
  const carried = [...carriedBy(loop).keys()];
  if (every("loop", [loop]).some(isMostlyCalls)) refuse("functions that are faster from JavaScript");
  if (8 * slots.length > DISTINCT) refuse("too many numbers");
  if (apart.some(({ body }) => every("variable", body).some(({ variable }) => carried.includes(variable))))
    refuse("a function that reads what the loop changes");

  const given = (variable: Variable) => access("f64.load", 8 * slots.indexOf(variable), i32(0));
  const giving = (variables: Iterable<Variable>, printer: Printer) =>
    [...variables].map((each) => access("f64.store", 8 * slots.indexOf(each), i32(0), printer.real(read(each))));
  const context: Context = {
    reorders,
    imported: (operator, operands) => call([...imports.keys()].indexOf(operator), operands),
    called: (routine, operands) =>
      apart.includes(routine) ? call(imports.size + apart.indexOf(routine), operands) : undefined,
    leave: (exit, printer) => [
      giving([...exit.locals.values(), ...carried], printer),
      op("return", i32(exits.indexOf(exit) + 1)),
    ],
    inPairs(inner, printer) {
      const pairs = inPairs(inner, printer) ?? [];
      return loop.inPlace && inner.marked ? pairs : choose(NONE, access("i32.load", DISTINCT, i32(0)), pairs);
    },
  };

  /** Takes the inputs and the addresses that some parts use into locals. */
  const taking = (parts: Part[], printer: Printer): Bytes => {
    const used = new Set(
      walk(parts, new Set(apart)).flatMap((part): object[] =>
        "vector" in part ? [part.vector, part.vector.length] : "variable" in part ? [part.variable] : [],
      ),
    );
    const value = (input: Variable) =>
      input.boolean
        ? op("i64.extend_u", op("f64.eq", given(input), f64(1)))
        : input.integer
          ? op("i64.trunc_sat", given(input))
          : given(input);
    return [
      inputs.map((input) => (used.has(input) ? set(printer.local(input), value(input)) : [])),
      vectors.map((each, k) =>
        used.has(each) ? set(printer.frame.of(each, I32), access("i32.load", ADDRESSES + 4 * k, i32(0))) : [],
      ),
    ];
  };
  const functions = apart.map((routine): Definition => {
    const printer = new Printer(context);
    for (const each of routine.parameters) printer.local(each);
    const body = [taking(routine.body, printer), printer.routine(routine)];
    return { parameters: routine.parameters.map(typeOf), result: typeOf(routine.result), frame: printer.frame, body };
  });

  const printer = new Printer(context);
  const isIndex = (x: Bytes) =>
    op("i32.and", op("f64.lt", op("f64.abs", x), f64(2 ** 31)), op("f64.eq", x, op("f64.trunc", x)));
  const doubts = inputs
    .filter(({ integer, boolean }) => integer && !boolean)
    .map((input) => choose(NONE, isIndex(given(input)), [], op("return", i32(-1))));
  const body = [doubts, taking([loop], printer), printer.statements([loop]), giving(carried, printer), i32(0)];
  return assemble(name, imports, [...functions, { parameters: [], result: I32, frame: printer.frame, body }]);
}
