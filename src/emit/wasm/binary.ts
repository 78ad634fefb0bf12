/** The binary format of WebAssembly 2.0, as far as kernels use it. Instructions go by their names in the specification. */
import { entryOf } from "../../symbolic/cache.ts";

export const [I32, I64, F64, V128, NONE] = [0x7f, 0x7e, 0x7c, 0x7b, 0x40];

/** Bytes, nested in any way. A branch names its block by a label, whose depth is found at the end. */
export type Bytes = number | readonly Bytes[] | { within: Bytes; label?: symbol } | { to: symbol };

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...unsigned(Math.floor(value / 128))];
}

function signed(value: number): number[] {
  const rest = Math.floor(value / 128);
  const low = value - 128 * rest;
  return rest === (low < 64 ? 0 : -1) ? [low] : [low + 128, ...signed(rest)];
}

/** Each run of names has consecutive codes. A dot stands for an instruction that is not used. */
const RUNS: [prefix: number[], type: string, first: number, names: string][] = [
  [[], "", 0x0c, "br br_if . return call . . . . . . . . . drop select"],
  [[], "i32.", 0x28, "load"],
  [[], "", 0x2b, "f64.load . . . . i64.load8_s i64.load8_u i64.load16_s i64.load16_u i64.load32_s i64.load32_u"],
  [[], "", 0x39, "f64.store . . i64.store8 i64.store16 i64.store32"],
  [[], "i32.", 0x45, "eqz"],
  [[], "i64.", 0x50, "eqz eq ne lt . gt . le . ge"],
  [[], "f64.", 0x61, "eq ne lt gt le ge"],
  [[], "i32.", 0x6a, "add sub mul . . . . and or xor shl shr_s shr_u"],
  [[], "i64.", 0x7c, "add sub mul . . rem"],
  [[], "f64.", 0x99, "abs neg ceil floor trunc . sqrt add sub mul div min max"],
  [[], "", 0xa7, "i32.wrap . . . . i64.extend_s i64.extend_u . . . . . . . . . . . f64.convert"],
  [[0xfc], "i64.", 6, "trunc_sat"],
  [[0xfd], "v128.", 0, "load . . . . . . . . . load64_splat store"],
  [[0xfd], "f64x2.", 0x14, "splat . . . . . . . . . . . . extract_lane replace_lane"],
  [[0xfd], "f64x2.", 0x47, "eq ne lt gt le ge"],
  [[0xfd], "v128.", 0x4d, "not and . or . bitselect . . . . load64_lane . . . store64_lane . load64_zero"],
  [[0xfd], "f64x2.", 0x74, "ceil floor . . . . trunc"],
  [[0xfd], "f64x2.", 0xec, "abs neg . sqrt add sub mul div min max . pmax"],
];

const CODES = new Map(
  RUNS.flatMap(([prefix, type, first, names]) =>
    names.split(" ").map((name, k) => [type + name, prefix.length ? [...prefix, ...unsigned(first + k)] : [first + k]]),
  ),
);

/** An instruction after its operands. */
export function op(name: string, ...operands: Bytes[]): Bytes {
  const code = CODES.get(name);
  if (!code) throw new Error(`WebAssembly has no instruction ${name}`);
  return [operands, code];
}

/** A load or a store, so many bytes beyond its first operand. */
export const access = (name: string, offset: number, ...operands: Bytes[]): Bytes => [
  op(name, operands),
  0,
  unsigned(offset),
];

export const i32 = (value: number): Bytes => [0x41, signed(value)];
export const i64 = (value: number): Bytes => [0x42, signed(value)];
export const f64 = (value: number): Bytes => [0x44, ...new Uint8Array(Float64Array.of(value).buffer)];
export const get = (local: number): Bytes => [0x20, unsigned(local)];
export const set = (local: number, value: Bytes = []): Bytes => [value, 0x21, unsigned(local)];
export const call = (index: number, operands: Bytes): Bytes => [op("call", operands), unsigned(index)];

export const block = (label: symbol, within: Bytes, type = NONE): Bytes => [0x02, type, { within, label }];
export const repeat = (label: symbol, within: Bytes): Bytes => [0x03, NONE, { within, label }];
export const branch = (to: symbol, test?: Bytes): Bytes => [test ? op("br_if", test) : op("br"), { to }];
export const choose = (type: number, test: Bytes, yes: Bytes, no: Bytes = []): Bytes => [
  test,
  0x04,
  type,
  { within: [yes, 0x05, no] },
];

/** The locals of a function, of which the first are its parameters. */
export class Frame {
  readonly types: number[] = [];
  private readonly named = new Map<unknown, number>();

  fresh(type: number): number {
    return this.types.push(type) - 1;
  }

  of(owner: object, type: number): number {
    return entryOf(this.named, owner, () => this.fresh(type));
  }

  /** Evaluates some operands once each, for code that reads them more often. */
  holding(type: number, operands: Bytes[], use: (...values: Bytes[]) => Bytes): Bytes {
    const locals = operands.map(() => this.fresh(type));
    return [locals.map((local, k) => set(local, operands[k])), use(...locals.map(get))];
  }
}

export interface Signature {
  parameters: number[];
  result: number;
}

export interface Definition extends Signature {
  frame: Frame;
  body: Bytes;
}

function flat(bytes: Bytes, labels: unknown[] = [], out: number[] = []): number[] {
  if (typeof bytes === "number") out.push(bytes);
  else if ("to" in bytes) out.push(...unsigned(labels.indexOf(bytes.to)));
  else if ("within" in bytes) flat(bytes.within, [bytes.label, ...labels], out).push(0x0b);
  else for (const each of bytes) flat(each, labels, out);
  return out;
}

const list = (items: readonly Bytes[]): Bytes => [unsigned(items.length), items];
const sized = (bytes: Bytes) => list(flat(bytes));
const name = (text: string) => list([...text].map((letter) => letter.charCodeAt(0)));

/** A module that imports `memory` and some functions from `host`, and exports its last function as `kernel`. A profiler shows its title. */
export function assemble(
  title: string,
  imports: ReadonlyMap<string, Signature>,
  functions: readonly Definition[],
): number[] {
  const signatures = [...imports.values(), ...functions];
  const imported = [...imports.keys()].map((each, k) => [name("host"), name(each), 0, unsigned(k)]);
  const code = ({ frame, parameters, body }: Definition) =>
    sized([list(frame.types.slice(parameters.length).map((type) => [1, type])), { within: body }]);
  return flat([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, sized(list(signatures.map(({ parameters, result }) => [0x60, list(parameters), list([result])])))],
    [2, sized(list([[name("host"), name("memory"), 2, 0, 0], ...imported]))],
    [3, sized(list(functions.map((_, k) => unsigned(imports.size + k))))],
    [7, sized(list([[name("kernel"), 0, unsigned(signatures.length - 1)]]))],
    [10, sized(list(functions.map(code)))],
    [0, sized([name("name"), 1, sized(list(functions.map((_, k) => [unsigned(imports.size + k), name(title)])))])],
  ]);
}
