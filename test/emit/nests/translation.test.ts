// Plain TypeScript gives the same with its loops in C or WebAssembly. JavaScript itself is the reference.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { loadNative } from "../../../src/host/node/compiler/native.ts";
import { loadSource } from "../../../src/study/compile/source.ts";
import { loadWasm } from "../../../src/study/kernels/wasm.ts";
import { NO_COMPILER } from "../c/support.ts";

const AWKWARD = [0, -0, 1, -1, 0.5, -0.5, 1.5, -2.5, 3, 7, 2 ** 31, -(2 ** 33) - 1, 1e300, Infinity, -Infinity, NaN];

/** Operations that have one right answer to the last bit. Brackets are left out at random, to try the precedences. */
const expressionsOf = (leaves, operators) =>
  fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      fc.constantFrom(...leaves, "i", "n", "2", "0.5", "(-3)"),
      fc
        .tuple(
          tie("expression"),
          fc.constantFrom("+", "-", "/", "*", "%", ...operators),
          tie("expression"),
          fc.boolean(),
        )
        .map(([a, operator, b, bracket]) => (bracket ? `(${a} ${operator} ${b})` : `${a} ${operator} ${b}`)),
      fc
        .tuple(
          fc.constantFrom("-", "~", ..."abs sign floor ceil trunc round".split(" ").map((name) => `Math.${name}`)),
          tie("expression"),
        )
        .map(([name, a]) => `(${name}(${a}))`),
      fc
        .tuple(fc.constantFrom("max", "min", "imul"), tie("expression"), tie("expression"))
        .map(([name, a, b]) => `Math.${name}(${a}, ${b})`),
      fc
        .tuple(
          tie("expression"),
          fc.constantFrom("<", ">=", "===", "!==", "||", "&&"),
          tie("expression"),
          tie("expression"),
        )
        .map(([a, relation, b, c]) => `((${a}) ${relation} (${b}) ? ${c} : ${leaves[0]} || 4)`),
    ),
  })).expression;
const EXPRESSIONS = fc.sample(expressionsOf(["a[i]", "b[i]", "k[i]"], ["&", "|", "^", "<<", ">>", ">>>"]), {
  numRuns: 80,
  seed: 7,
});
/** Each of these gets a loop of its own, which may then take vectors. */
const IN_LANES = fc
  .sample(expressionsOf(["x", "y"], []), { numRuns: 200, seed: 8 })
  .filter((text) => !/~|imul/.test(text))
  .slice(0, 80);

// Each takes 256 numbers and returns what it found. Those in `STAY` are outside the subset.
const CASES = {
  reductions: `let [sum, most, least, record] = [1, 0, 9, 0];
    for (let i = 0; i < a.length; i++) {
      sum -= a[i]; most = Math.max(most, Math.abs(a[i])); least = Math.min(a[i], least);
      if (Math.abs(a[i]) > record) record = Math.abs(a[i]);
    }
    return [sum, most, least, record];`,
  oddLengths: `let [sum, most] = [0.5, -7];
    for (let n = 0; n < 6; n++) {
      // independent
      for (let i = n; i <= 2 * n; i++) { a[i + 30] = a[3 * i + 100] - a[200 - n * i] + i; sum += a[i]; most = Math.max(most, a[i]); }
    }
    return [a, sum, most];`,
  strides: `const [b, stride, flag] = [new Float64Array(2100), a.length >> 5, a.length > 9];
    // independent
    for (let i = 0; i < 99; i++) { let x = a[i]; const big = x > 9; if (flag) x *= 2; b[(i + 80) * stride + 600] = big ? x : a[7]; }
    return b;`,
  emptyReduction: "let most = -5; for (let i = 0; i < 0; i++) most = Math.max(most, Math.abs(a[i])); return most;",
  recurrence: "for (let i = 1; i < a.length; i++) a[i] += a[i - 1]; return a;",
  shift: "for (let i = 0; i < a.length - 1; i++) a[i] = a[i + 1]; return a;",
  scatter: "const b = new Float64Array(4); for (let i = 0; i < a.length; i++) b[i & 3] = a[i]; return b;",
  exits: `let seen = 0;
    for (let i = 0; i < a.length; i++) { const big = a[i] > 100; seen++; if (i % 2) continue; if (big) return { i, big, seen }; }
    return seen;`,
  firstExit: `
    // independent
    for (let i = 0; i < a.length; i++) if (a[i] > 0) return i;`,
  throws:
    "try { for (let i = 0; i < 99; i++) if (i > 5) throw new Error('at ' + i); } catch (error) { return String(error); }",
  steps: `let j = 0; const n = 17;
    // independent
    for (let i = 3, last = 200; i <= last; i += 7) a[i] = i;
    for (let i = 0; i < n / 2; i++) a[i] = i / 2;
    for (let i = 40; i >= 30; i--, j++) a[i] = Math.floor((j - 5) / 3);
    while (j < 50) { j += 3; if (j % 5 === 0) break; }
    return [a, j];`,
  dataAsIndex:
    "const b = new Float64Array(256); for (let i = 0; i < 256; i++) { b[i] = a[a[i]] + 0; b[a[i] - 3e3] = 1; } return b;",
  integers:
    "const k = new Int32Array(256), u = new Uint8Array(256); for (let i = 0; i < 256; i++) { k[i] = a[i] * 1e8; u[i] = k[i] + i; } return [k, u];",
  inPlace: `const b = a.subarray(0);
    // independent, in place too
    for (let i = 0; i < 256; i++) { b[i] = a[i] + 1; b[i] += a[i]; }
    return a;`,
  hints: "const n = a.length >> 2; for (let i = 0; i < n; i++) a[(2 * i + n) | 0] = (a[i] / 3) | 0; return a;",
  largeProducts: "for (let i = 0; i < 256; i++) { const c = 1e5 * i; a[i] = c * c * c * c; } return a;",
  objects: `const o = { inner: { by: 3, list: [4, 5, 6] }, none: undefined as Float64Array | undefined, kind: "a" };
    for (let i = 0; i < 9; i++) {
      const { by, list } = o.inner;
      a[i] = by * list[1] + list[i % 3] + (o.none ? o.none[i] : 0) + (o.kind === "a" ? 1 : 2);
      a.fill(i, 20 + i, -200);
    }
    return a;`,
  calls: "const line = new Line(a); for (let i = 0; i < 30; i++) line.put(i, line.at(i + 40) + even(i)); return a;",
  imported: "for (let i = 0; i < 9; i++) a[i] += sn(0, 0.5); return a;",
  library: `for (let i = 0; i < 99; i++) a[i] = a[i] ** 2 + Math.exp(0 * i) ${"+ a[i] * 2".repeat(50)}; return a;`,
  names:
    "const int = a[5], NAN = a[6], $ = a[7], é = a[8], unix = a[9]; for (let double = 0; double < 9; double++) a[double] = int + NAN + $ + é + unix; return a;",
};
const STAY = {
  overridden: "const shape: Shape = new Square(); for (let i = 0; i < 9; i++) a[i] = shape.sides(); return a;",
  changingChoice:
    "const rows = [a, a.slice()]; let r = 0; for (let i = 0; i < 9; i++) { rows[r][i] = i; r = 1 - r; } return rows;",
  shadowed:
    "const by = a[5]; const f = (x: number) => x * by; { const by = a[9]; for (let i = 0; i < 9; i++) a[i] = f(by); } return a;",
  order: "const line = new Line(a); for (let i = 0; i < 9; i++) a[i] = a[0] - line.put(0, i); return a;",
  getter: "const line = new Line(a); for (let i = 0; i < 9; i++) a[0] = line.first + 1; return a;",
  overlap: "const b = a.subarray(1); for (let i = 0; i < 99; i++) b[i] = a[i] + 1; return a;",
  fraction: "const half = a.length / 512; for (let i = half; i < 9; i++) a[0] += i; return a;",
};
/** C leaves this to JavaScript, and WebAssembly takes it one number at a time. */
const TWICE = {
  twice: "const b = a; for (let i = 0; i < 99; i++) b[i + 1] = a[i] + 1; return a;",
};
const ALL = { ...CASES, ...STAY, ...TWICE };

const SOURCE = `import { sn } from "schemegen/numerics";
class Line {
  constructor(readonly values: Float64Array) {}
  get first(): number { return this.values[0]; }
  at(i: number): number { return i < 64 ? this.values[i] : this.at(i - 64); }
  put(i: number, value: number): number { const { values } = this; values[i] = value; return i; }
}
class Shape { sides(): number { return 0; } }
class Square extends Shape { override sides(): number { return 4; } }
function even(n: number): number { return n === 0 ? 1 : odd(n - 1); }
const odd = (n: number): number => (n === 0 ? 0 : even(n - 1));
export function stray(a: Float64Array) { for (let i = 0; i <= a.length; i++) a[i] = 0; }
export function random(a: Float64Array, b: Float64Array, k: Int32Array, n: number, out: Float64Array) {
  for (let i = 0; i < n; i++) {${EXPRESSIONS.map((text, e) => `out[${e} * n + i] = ${text};`).join("\n")}}
}
export function separately(a: Float64Array, b: Float64Array, k: Int32Array, n: number, out: Float64Array) {
  ${IN_LANES.map((text, e) => `for (let i = 0; i < n; i++) { const x = a[i], y = b[i]; out[${e} * n + i] = ${text}; }`).join("\n")}
}
${Object.entries(ALL)
  .map(([name, body]) => `export function ${name}(a: Float64Array) { ${body} }`)
  .join("\n")}`;

const LOADERS = {
  WebAssembly: (onCall) => loadWasm(SOURCE, onCall),
  ...(!NO_COMPILER && { C: (onCall) => loadNative(SOURCE, { checked: true, onCall }) }),
};

describe.each(Object.keys(LOADERS))("loops in %s", (language) => {
  let plain: unknown, native: unknown;
  const calls = [];
  beforeAll(async () => {
    plain = await loadSource(SOURCE);
    native = await LOADERS[language]((_, taken) => calls.push(taken));
  });
  const whole = () => Float64Array.from({ length: 256 }, (_, i) => ((i * 37) % 301) - 150);
  const withNaN = () => whole().fill(NaN, 130, 131);

  test.each(Object.keys(ALL))("%s", (name) => {
    calls.length = 0;
    for (const data of [whole, withNaN]) expect(native[name](data())).toEqual(plain[name](data()));
    // WebAssembly leaves a loop to JavaScript if it mostly calls sines and the like.
    const lifted = language === "C" ? name in CASES : (name in CASES || name in TWICE) && name !== "imported";
    expect([...new Set(calls)].filter((taken) => taken || lifted)).toEqual(lifted ? [true] : []);
  });

  test.each(["random", "separately"])("random expressions of awkward numbers agree to the last bit: %s", (name) => {
    const n = AWKWARD.length ** 2;
    const [a, b] = [1, AWKWARD.length].map((period) =>
      Float64Array.from({ length: n }, (_, i) => AWKWARD[Math.floor(i / period) % AWKWARD.length]),
    );
    const k = Int32Array.from(a, (_, i) => (i % 9) - 4);
    calls.length = 0;
    const [wanted, found] = [plain, native].map((module) => {
      const out = new Float64Array(n * EXPRESSIONS.length);
      module[name](a, b, k, n, out);
      // The sign of a zero is not kept.
      return out.map((value) => value + 0);
    });
    expect([...new Set(calls)]).toEqual([true]);
    const wrong = found.findIndex((value, i) => !Object.is(value, wanted[i]));
    expect(
      wrong,
      `${(name === "random" ? EXPRESSIONS : IN_LANES)[Math.floor(wrong / n)]} at ${wrong % n}: ${found[wrong]} for ${wanted[wrong]}`,
    ).toBe(-1);
  });

  test.runIf(language === "C")("a checked build reports an index outside its array", () => {
    expect(() => native.stray(whole())).toThrow(/solver.ts:\d+ reaches outside an array/);
  });
});
