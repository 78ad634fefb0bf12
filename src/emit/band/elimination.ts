/** Gaussian elimination without pivoting, written out for one shape of band. */
import { DOUBTFUL_PIVOT, PIVOT_GROWTH } from "../../numerics/linear/band.ts";
import type { InnerRows, SystemShape } from "../../numerics/linear/band-ends.ts";
import { MAX_FACTORS } from "../../numerics/linear/swept-band.ts";
import { range } from "../../symbolic/lists.ts";
import { block, type Code, comment, plus, scaled } from "../text/code.ts";
import type { Context } from "../text/context.ts";

type Profile = Pick<InnerRows, "below" | "above">;

/** Code that evaluates the block of knot j, whose first row is j times the block plus `firstRow`. */
export interface EntrySource {
  firstRow: number;
  /** What all entries share. It is asked for last. */
  start(): Code;
  /** Defines an entry under a name. */
  entry(row: number, column: number, name: string): Code;
}

/** A block that takes more multiplications than this is left to the loops of the numerics. */
const MAX_PRODUCTS = 700;

export const fitsUnrolled = ({ below, above }: Profile): boolean =>
  below.reduce((total, count, r) => total + count * above[r], 0) <= MAX_PRODUCTS;

/** Rows and columns count from the first row of the block at hand: "0", "1", or "m1" for -1. */
const label = (index: number) => (index < 0 ? `m${-index}` : `${index}`);
const grouped = (code: string, isSum: boolean) => (isSum ? `(${code})` : code);
const less = (first: string, products: readonly string[]) => [first, ...products].join(" - ");
const square = (name: string) => `${name} * ${name}`;

class Unrolled {
  private readonly size: number;
  /** Where a row of the factors has the inverse of its pivot, and the length of that row. */
  private readonly pivot: number;
  private readonly stride: number;

  constructor(
    private readonly shape: SystemShape,
    private readonly profile: Profile,
    /** Keeps the names in `factor` apart from those of a module. */
    private readonly name = (wanted: string) => wanted,
  ) {
    this.size = shape.block;
    this.pivot = Math.max(...profile.below);
    this.stride = this.pivot + Math.max(...profile.above) + 2;
  }

  /** The loop of `factor`. Without a source, it reads the stored matrix. */
  factor(source?: EntrySource): Code {
    const { lower, upper } = this.shape;
    const read: EntrySource["entry"] = (r, j, name) => [
      `const ${name} = jacobian[${plus("from", r * (lower + upper) + lower + j)}];`,
    ];
    const rows = this.rows.flatMap((r) => this.reduce(r, source?.entry ?? read));
    const body = [
      ...(source ? source.start() : [`const from = ${scaled("i", lower + upper + 1)};`]),
      this.row,
      ...this.earlier.flatMap((k) => [
        ...this.after(k).map((j) => `const ${this.entry("u", k, j)} = ${this.stored(k, j)};`),
        `const ${this.name(`norm${label(k)}`)} = ${this.storedNorm(k)};`,
      ]),
      ...rows,
    ];
    if (!source) return [...this.upwards(body), "return true;"];
    const row = plus("first", -source.firstRow);
    const knot = this.size > 1 ? `${grouped(row, source.firstRow !== 0)} / ${this.size}` : row;
    return [`let j = Math.round(${knot});`, ...this.upwards([...body, "j++;"]), "return true;"];
  }

  forward(): Code {
    const window = this.earlier;
    const values = this.rows.flatMap((r) => {
      const products = this.before(r).map((k) => `${this.stored(r, k)} * y${label(k)}`);
      return [
        `const y${r} = ${less(`${this.stored(r, r)} * b[${plus("i", r)}]`, products)};`,
        `b[${plus("i", r)}] = y${r};`,
      ];
    });
    const shift = window.map((k) => `y${label(k)} = y${label(k + this.size)};`);
    return block(
      "forward(factors, b, first, end) {",
      [
        ...window.map((k) => `let y${label(k)} = b[${plus("first", k)}];`),
        ...this.upwards([this.row, ...values, ...shift]),
      ],
      "},",
    );
  }

  backward(): Code {
    const { size } = this;
    const window = range(size, Math.max(...this.rows.flatMap((r) => this.after(r))));
    if (this.stride === this.pivot + 2) return ["backward() {},"];
    const values = this.rows.toReversed().flatMap((r) => {
      const products = this.after(r).map((j) => `${this.stored(r, j)} * x${j}`);
      return [`const x${r} = ${less(`b[${plus("i", r)}]`, products.reverse())};`, `b[${plus("i", r)}] = x${r};`];
    });
    const shift = window.toReversed().map((j) => `x${j} = x${j - size};`);
    return block(
      "backward(factors, b, first, end) {",
      [
        ...window.map((j) => `let x${j} = b[${plus("end", j - size)}];`),
        ...block(`for (let i = end - ${size}; i >= first; ${size > 1 ? `i -= ${size}` : "i--"}) {`, [
          this.row,
          ...values,
          ...shift,
        ]),
      ],
      "},",
    );
  }

  /**
   * Crout's order, with each entry taken as late as it can be, for want of registers. The size of the row in |L| |U|
   * against that in the matrix bounds its backward error; norms are held as squares.
   */
  private reduce(r: number, define: EntrySource["entry"]): Code {
    const [inverse, size, growth] = [`inverse${r}`, `size${r}`, `growth${r}`].map(this.name);
    const normOf = (k: number) => this.name(`norm${label(k)}`);
    const [before, after] = [this.before(r), this.after(r)];
    const [a, l, u] = ["a", "l", "u"].map((letter) => (j: number) => this.entry(letter, r, j));
    const products = (j: number) =>
      before.filter((k) => this.after(k).includes(j)).map((k) => `${l(k)} * ${this.entry("u", k, j)}`);
    const reduced = (j: number) => less(a(j), products(j));
    const taken = (j: number) => [
      ...define(r, j, a(j)),
      `${j === r - before.length ? `${before.length + after.length ? "let" : "const"} ${size} =` : `${size} +=`} ${square(a(j))};`,
    ];
    return [
      ...[...before, r].flatMap((j) => [...taken(j), `const ${l(j)} = ${reduced(j)};`]),
      `const ${inverse} = 1 / ${l(r)};`,
      ...after.flatMap((j) => [
        ...taken(j),
        `const ${u(j)} = ${grouped(reduced(j), products(j).length > 0)} * ${inverse};`,
      ]),
      `const ${normOf(r)} = ${["1", ...after.map((j) => square(u(j)))].join(" + ")};`,
      `const ${growth} = ${[...before, r].map((k) => `${square(l(k))} * ${normOf(k)}`).join(" + ")};`,
      ...before.map((k) => `${this.stored(r, k)} = ${l(k)} * ${inverse};`),
      `${this.stored(r, r)} = ${inverse};`,
      ...after.map((j) => `${this.stored(r, j)} = ${u(j)};`),
      `${this.storedNorm(r)} = ${normOf(r)};`,
      `if (!(${growth} < ${PIVOT_GROWTH ** 2} * ${size} && ${square(l(r))} > ${(DOUBTFUL_PIVOT ** 2).toPrecision(1)} * ${size})) return false;`,
    ];
  }

  private entry(letter: string, row: number, column: number): string {
    return this.name(`${letter}${label(row)}_${label(column)}`);
  }

  private get row(): string {
    return `const row = (${this.stride} * i) & 0x${MAX_FACTORS.toString(16)};`;
  }

  private get rows(): number[] {
    return range(0, this.size - 1);
  }

  /** The rows of earlier blocks that this one reaches back to. */
  private get earlier(): number[] {
    return range(Math.min(...this.rows.map((r) => r - this.profile.below[r])), -1);
  }

  /** The columns of a row's entries before its diagonal, and after. */
  private before(row: number): number[] {
    return range(row - this.profile.below[row], row - 1);
  }

  private after(row: number): number[] {
    return range(row + 1, row + (this.profile.above.at(row % this.size) ?? 0));
  }

  private stored(row: number, column: number): string {
    return `factors[${plus("row", row * this.stride + this.pivot + column - row)}]`;
  }

  private storedNorm(row: number): string {
    return `factors[${plus("row", (row + 1) * this.stride - 1)}]`;
  }

  private upwards(body: Code): Code {
    return block(`for (let i = first; i < end; ${this.size > 1 ? `i += ${this.size}` : "i++"}) {`, body);
  }
}

const NOTATION = comment("a0_m1 is the entry in row i + 0 and column i - 1; l and u are those of the factors.");

/** Defines an `Elimination`, which stages with one shape of band share. One that is `fused` leaves the factors to each stage. */
export function eliminationCode(context: Context, shape: SystemShape, profile: Profile, fused: boolean): string {
  const unrolled = new Unrolled(shape, profile);
  const factor = fused
    ? []
    : [...NOTATION, ...block("factor(jacobian, factors, first, end) {", unrolled.factor(), "},")];
  const code = block("{", [...factor, ...unrolled.forward(), ...unrolled.backward()]);
  const heading = [
    "",
    "// The inner rows of a band, eliminated without pivoting for as long as that is safe.",
    "// The mask on `row` changes no index. It tells an engine that sums with it cannot overflow.",
  ];
  return context.define("elimination", code, { type: "Elimination", heading, into: context.appendix });
}

/** The body of a `FactorKernel`. */
export function factorCode(context: Context, shape: SystemShape, profile: Profile, source: EntrySource): Code {
  const name = (wanted: string) => context.identifier(wanted, `elimination ${wanted}`);
  return [...NOTATION, ...new Unrolled(shape, profile, name).factor(source)];
}
