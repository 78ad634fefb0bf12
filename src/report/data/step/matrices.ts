/** The rows of a solve as equations between vectors, such as A*c[n+1] = B*c[n] + f. */
import { SIDES, type Side } from "../../../model/problem/sides.ts";
import { expand } from "../../../symbolic/expand.ts";
import { div, type Expr, looksNegative, mul, ONE, type Sym, sub, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { areEqual, content, simplify } from "../../../symbolic/simplify.ts";
import { indexText, joined } from "../notation/formulas.ts";
import { BASES, type Elimination, type Rows } from "./band.ts";
import type { Base, Nodes } from "./nodes.ts";
import type { BandMatrix, MatrixRow } from "./report.ts";
import type { LinearForm } from "./sides.ts";
import { asSumOfMatrices, diagonalOf, rowsIn, type SymbolicMatrix } from "./symbolic-matrix.ts";

/** Characters of the entries of one row that fit on a page. */
const ROW_LENGTH = 72;
/** A matrix that would need more names for its entries is written as a sum of at most `MAX_PARTS` matrices of numbers. */
const [MAX_NAMES, MAX_PARTS] = [2, 5];

/** The index of an end row, from the first knot or the last. */
const knotOf = ({ from, to, left }: Rows, end: Side, k: number) =>
  end === "left" ? from - left.length + k : to + 1 + k;

/** Names stand as placeholders until all are known, since the only matrix of its kind needs no number. */
export class Matrices {
  readonly matrices = new Map<string, BandMatrix>();
  /** The matrices that are written as sums of others. */
  readonly sums: Record<string, string> = {};
  /** The long entries by their names, and the entries of the vectors. One for j holds where no other is given. */
  readonly entries: Record<string, string> = {};
  readonly unknowns: Record<string, [number, number]> = {};
  private readonly names: string[] = [];
  private readonly patterns = new Map<string, { name: string; scale: Expr }>();
  private readonly longEntries = new Map<string, string>();

  constructor(
    private readonly nodes: Nodes,
    private readonly eliminations: readonly Elimination[],
  ) {}

  /** The sum that one side of some rows comes to. */
  side(rows: Rows, side: 0 | 1): string {
    const { nodes } = this;
    const { A, B, M, K } = nodes.letters;
    const all = [rows.inner, ...[...rows.left, ...rows.right].map(({ sides }) => sides)].map((each) => each[side]);
    const symbols = nodes.ordered(new Map(all.flatMap(({ weights }) => nodes.ordered(weights))));
    const vectors = new Set(symbols.map(([symbol]) => this.vectorOf(symbol)));
    const terms = [...vectors].map((vector) => this.term(rows, side, vector, (nodes.stepped ? [A, B] : [M, K])[side]));
    return joined([...terms, ...this.rests(rows, side)]);
  }

  newName(letter: string): string {
    this.names.push(letter);
    return `${letter}_#${this.names.filter((each) => each === letter).length}`;
  }

  /** Gives each placeholder its final name. */
  withFinalNames<Data>(data: Data): Data {
    const final = (_: string, letter: string, count: string) =>
      this.names.filter((each) => each === letter).length > 1 ? `${letter}_${count}` : letter;
    return JSON.parse(JSON.stringify(data).replace(/([A-Za-z]+)_#(\d+)/g, final));
  }

  private vectorOf(symbol: Sym): Sym {
    return this.nodes.symbol({ ...this.nodes.meaningOf(symbol), base: "j", at: [] });
  }

  /** What is no multiple of the unknowns: a vector with one formula for all rows, and one of what the ends add to that. */
  private rests(rows: Rows, side: 0 | 1): string[] {
    const { nodes } = this;
    const { rest } = rows.inner[side];
    const [entries, added]: [string, string][][] = [rest === ZERO ? [] : [["j", nodes.shortest(rest)]], []];
    for (const end of SIDES)
      for (const [k, { sides, regular }] of rows[end].entries()) {
        const extra = sub(sides[side].rest, regular[side].rest);
        const label = indexText(BASES[end], knotOf(rows, end, k));
        if (expand(extra) === ZERO) continue;
        const [whole, short] = [nodes.text(sides[side].rest), nodes.shortest(extra)];
        if (entries.length && whole.length < short.length) entries.push([label, whole]);
        else added.push([label, short]);
      }
    const { f, q, b } = nodes.letters;
    const vector = (letter: string, given: readonly [string, string][]) => {
      if (!given.length) return [];
      const name = this.newName(letter);
      for (const [index, text] of given) this.entries[`${name}[${index}]`] = text;
      return [name];
    };
    return [...vector(side ? f : q, entries), ...vector(b, added)];
  }

  private matrixOf(rows: Rows, side: 0 | 1, vector: Sym): SymbolicMatrix {
    const { nodes } = this;
    const placed = nodes.meaningOf(vector);
    const field = placed.field as string;
    const place = nodes.placeOf(field);
    const [low = place, high = place - 1] = this.eliminations.map(({ edge }) => edge.get(field));
    const rowOf = ({ weights }: LinearForm, base: Base) => {
      const inVector = nodes.ordered(weights).filter(([symbol]) => this.vectorOf(symbol) === vector);
      const [first = 0, last = first] = [inVector[0], inVector.at(-1)].map(
        (each) => each && nodes.meaningOf(each[0]).at[0],
      );
      const at = (k: number) => simplify(weights.get(nodes.symbol({ ...placed, base, at: [first + k] })) ?? ZERO);
      return { first, entries: inVector.length ? range(0, last - first).map(at) : [] };
    };
    const [left, right] = SIDES.map((end) =>
      rows[end].map(({ sides, regular }, k) => ({
        ...rowOf(sides[side], BASES[end]),
        regular: rowOf(regular[side], BASES[end]),
        base: BASES[end],
        knot: knotOf(rows, end, k),
      })),
    );
    const inner = { ...rowOf(rows.inner[side], "j"), from: rows.from, to: rows.to };
    return { columns: [low, high], inner, left, right };
  }

  /** A matrix times one vector. The matrix is written as a number, by its rows, or as a sum of simpler ones. */
  private term(rows: Rows, side: 0 | 1, vector: Sym, letter: string): string {
    const { nodes } = this;
    const matrix = this.matrixOf(rows, side, vector);
    this.unknowns[nodes.meaningOf(vector).name] = matrix.columns;
    const weight = diagonalOf(matrix);
    if (weight && !this.varies(weight)) return nodes.term(weight, vector.name);
    const { entries } = matrix.inner.entries.length
      ? matrix.inner
      : { entries: rowsIn(matrix).flatMap((row) => row.entries) };
    const common = content(entries);
    const isPlain = !this.varies(common) && entries.every((each) => simplify(div(each, common)).kind === "num");
    const scale = isPlain ? mul(looksNegative(entries.at(-1) ?? ONE) ? -1 : 1, common) : ONE;
    const all = [...new Set(rowsIn(matrix).flatMap((row) => row.entries))];
    const longEntries = all.filter(
      (each) => this.varies(each) || this.isLong(nodes.weightText(div(each, scale)), matrix),
    );
    const parts = longEntries.length > MAX_NAMES ? asSumOfMatrices(matrix, nodes) : [];
    // A sum is worth it if it saves more names than it brings matrices.
    if (!parts.length || parts.length > Math.min(MAX_PARTS, longEntries.length - 1))
      return `${this.named(matrix, scale, letter)}*${vector.name}`;
    const { D, I } = nodes.letters;
    const terms = parts.map(({ factor, part }) => {
      const name = diagonalOf(part) === ONE ? I : this.named(part, ONE, D);
      return this.varies(factor)
        ? `diag(${nodes.weightText(factor)})${name === I ? "" : `*${name}`}`
        : nodes.term(factor, name);
    });
    return `${this.namedSum(joined(terms), letter)}*${vector.name}`;
  }

  private namedSum(text: string, letter: string): string {
    const [name = this.newName(letter)] = Object.entries(this.sums).find(([, other]) => other === text) ?? [];
    this.sums[name] = text;
    return name;
  }

  /** Whether an entry differs from row to row. */
  private varies(e: Expr): boolean {
    return /\[(?![n(*])/.test(this.nodes.text(e));
  }

  private isLong(text: string, matrix: SymbolicMatrix): boolean {
    const columns = Math.max(...rowsIn(matrix).map(({ entries }) => entries.length)) + 2;
    return text.length > Math.max(ROW_LENGTH / columns, 7) && !/^-?\d+(\/\d+)?$/.test(text);
  }

  /** The rows of a matrix over `scale`, as text. An entry that is long, or varies from row to row, gets a name. */
  private written(matrix: SymbolicMatrix, scale: Expr): Omit<BandMatrix, "scale"> {
    const { nodes } = this;
    const entry = (e: Expr, inside: boolean) => {
      const text = nodes.weightText(div(e, scale));
      const indexed = inside && this.varies(e);
      if (!indexed && !this.isLong(text, matrix)) return text;
      const name = this.longEntries.get(text) ?? this.newName(nodes.letters.alpha) + (indexed ? "[j]" : "");
      this.longEntries.set(text, name);
      this.entries[name] = text;
      return name;
    };
    const names = matrix.inner.entries.map((each) => entry(each, true));
    const [left, right] = SIDES.map((end) =>
      matrix[end].map(({ first, entries, regular, base, knot }) => ({
        first,
        entries: entries.map((each, k) => {
          const inside = regular.entries[first + k - regular.first];
          const name = names[first + k - regular.first];
          return name?.endsWith("[j]") && inside && areEqual(each, inside)
            ? name.replace("[j]", `[${indexText(base, knot)}]`)
            : entry(each, false);
        }),
      })),
    );
    const { columns, inner } = matrix;
    // The rows that differ in some other matrix of the solve may be ordinary ones in this.
    const isSpecial = (end: Side) => (row: MatrixRow, k: number) => {
      const { base, knot } = matrix[end][k];
      const ordinary = names.map((name) => name.replace("[j]", `[${indexText(base, knot)}]`));
      return String(row.entries) !== String(ordinary) || (names.length > 0 && row.first !== knot + inner.first);
    };
    const first = left.slice(0, left.findLastIndex(isSpecial("left")) + 1);
    const last = right.filter((_, k) => right.slice(0, k + 1).some(isSpecial("right")));
    const [from, to] = [inner.from - left.length + first.length, inner.to + right.length - last.length];
    return { columns, inner: { first: inner.first, entries: names, from, to }, left: first, right: last };
  }

  /** The name of a matrix. One that is a multiple of an earlier one is written as that. */
  private named(matrix: SymbolicMatrix, scale: Expr, letter: string): string {
    const { nodes } = this;
    const rows = this.written(matrix, scale);
    const known = this.patterns.get(JSON.stringify(rows));
    if (known && (known.scale === ONE || div(scale, known.scale).kind === "num"))
      return known.scale === scale
        ? known.name
        : this.namedSum(nodes.term(div(scale, known.scale), known.name), letter);
    const name = this.newName(letter);
    this.patterns.set(JSON.stringify(rows), { name, scale });
    this.matrices.set(name, { scale: nodes.weightText(scale), ...rows });
    return name;
  }
}
