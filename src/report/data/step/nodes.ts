/** Writes jets and data at a site as the symbols of a grid, such as u[j+1,n]. */

import { concise } from "../../../analyze/algebra/concise.ts";
import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import type { Site } from "../../../derive/space/sites.ts";
import { tapsAt } from "../../../derive/space/taps.ts";
import { type Level, levelAt, OLD } from "../../../derive/time/plan.ts";
import { COORDINATES, DT, type Jet, jetOf, jetSymbol, NODE_INDICES, shiftOf, show, T } from "../../../model/jets.ts";
import { isScalar } from "../../../model/scalars.ts";
import { expand } from "../../../symbolic/expand.ts";
import { add, div, type Expr, mul, pow, product, type Sym, sub, sum, sym, ZERO } from "../../../symbolic/expr.ts";
import { TESTS } from "../../../symbolic/functions.ts";
import { compareLists } from "../../../symbolic/lists.ts";
import { content, simplify } from "../../../symbolic/simplify.ts";
import { sizeOf } from "../../../symbolic/size.ts";
import { mapChildren, mapSymbols, memoized, substitute, symbolsOf } from "../../../symbolic/traverse.ts";
import { indexText } from "../notation/formulas.ts";
import type { Letters } from "../notation/letters.ts";
import { levelText, Names } from "./names.ts";
import { type LinearForm, type Sides, total } from "./sides.ts";
import { formText } from "./sums.ts";

/** Nodes are counted from any knot j, from the first knot, or from the last. */
export type Base = "j" | "" | "N";

/** A site that belongs to the knot this far from the base. */
export interface SiteAtKnot {
  site: Pick<Site, "position" | "stencil">;
  base: Base;
  knot: number;
}

/** What a symbol such as u[j+1,n] stands for. */
export interface GridSymbol {
  name: string;
  base: Base;
  /** Along each axis, in cells. It is empty for what has no place. */
  at: readonly number[];
  level?: string;
  /** Present for an unknown. */
  field?: string;
  /** Present for data that vary in time. */
  time?: Expr;
}

/** Whether the unknowns are the values or averages themselves. */
export const isNodal = ({ kind, own }: LocalProgram["space"]): boolean =>
  /^(differences|volumes)$/.test(kind) && !own?.compact;

export class Nodes {
  /** The names that the formulas use: data, and on a basis the values that its coefficients give. */
  readonly definitions: Record<string, string>;
  readonly levels: readonly Level[];
  readonly nodal: boolean;
  private readonly meanings = new Map<Sym, GridSymbol>();
  /** The sum that each opaque symbol stands for. */
  private readonly opaqueSums = new Map<Sym, Expr>();
  private readonly names: Names;

  /** `stepped` formulas join time levels. The others are discrete in space alone, and hold at any time t. */
  constructor(
    readonly program: LocalProgram,
    readonly letters: Letters,
    readonly stepped: boolean,
    abbreviations: Readonly<Record<string, string>>,
  ) {
    const { space, step, depth } = program;
    this.nodal = isNodal(space);
    const past = Array.from({ length: depth }, (_, k) => levelAt(-1 - k));
    this.levels = [...step.flatMap(({ unknowns }) => unknowns).reverse(), OLD, ...past];
    this.names = new Names(letters, this.levels, abbreviations, (name, varies, time) =>
      this.symbol({ name, base: "j", at: varies ? program.problem.domain.map(() => 0) : [], time }),
    );
    this.definitions = this.names.definitions;
  }

  symbol(placed: GridSymbol): Sym {
    const { name, base, at, time, level = time && this.stepped ? this.timeText(time) : undefined } = placed;
    const nodes = at.map((by, axis) => indexText(axis ? NODE_INDICES[axis] : base, by));
    const indices = [...nodes, ...(level ? [levelText(level)] : [])];
    const symbol = sym(indices.length ? `${name}[${indices}]` : name, "~node");
    this.meanings.set(symbol, placed);
    return symbol;
  }

  meaningOf(symbol: Sym): GridSymbol {
    return this.meanings.get(symbol) as GridSymbol;
  }

  /** The name of a field's unknowns. */
  nameOf(field: string): string {
    const { c } = this.letters;
    return this.nodal ? field : this.program.form.fields.length > 1 ? `${c}_${field}` : c;
  }

  /** How far a field lies past the knots. */
  placeOf(field: string, axis = 0): number {
    return this.program.form.fields.find(({ name }) => name === field)?.at?.[axis] ?? 0;
  }

  /** Sides in jets as sides in the unknowns. */
  sidesAt(sides: Sides, spot: SiteAtKnot): Sides {
    const [left, right] = sides.map(({ weights, rest }) => ({
      ...total([...weights].map(([jet, weight]) => [this.at(weight, spot), this.stencil(jetOf(jet) as Jet, spot)])),
      rest: this.at(rest, spot),
    }));
    return [left, right];
  }

  /** An expression in jets as one in the symbols of the grid. Without a site, the jets and the coordinates stay as they are. */
  at(e: Expr, spot?: SiteAtKnot): Expr {
    const centre = COORDINATES.map(
      (_, axis) => (spot?.site.position.value.valueOf() ?? 0) + (axis ? 0 : (spot?.knot ?? 0)),
    );
    const { base = "j" } = spot ?? {};
    const placed = mapSymbols(this.names.inData(e), (symbol) => {
      if (isScalar(symbol)) return this.names.scalar(symbol);
      const [jet, datum, axis] = [jetOf(symbol), this.meanings.get(symbol), COORDINATES.indexOf(symbol)];
      if (!spot)
        return jet?.level
          ? jetSymbol({ ...jet, level: levelText(jet.level) })
          : datum && this.symbol({ ...datum, at: [] });
      if (jet) return this.valueOf(jet, spot, centre);
      if (datum) return this.symbol({ ...datum, base, at: centre.slice(0, datum.at.length) });
      if (axis < 0) return undefined;
      const point = sym(`${show(symbol)}[${indexText(axis ? NODE_INDICES[axis] : base, centre[axis])}]`, "~node");
      if (!axis) this.meanings.set(point, { name: show(symbol), base, at: [centre[0]] });
      return point;
    });
    return this.withOpaqueSums(placed);
  }

  /** The unknowns and data in an expression. */
  placedIn(...items: Expr[]): Sym[] {
    return symbolsOf(...items.map(this.withSumsRestored)).filter((symbol) => this.meanings.has(symbol));
  }

  /** An entry of the row of some knot, as if that were knot j. */
  seenFrom(e: Expr, { base, knot }: Omit<SiteAtKnot, "site">): Expr {
    const moved = mapSymbols(this.withSumsRestored(e), (symbol) => {
      const placed = this.meanings.get(symbol);
      return placed?.base === base && placed.at.length
        ? this.symbol({ ...placed, base: "j", at: [placed.at[0] - knot] })
        : undefined;
    });
    return this.withOpaqueSums(moved);
  }

  /** What holds at any time, at one level. */
  atLevel(e: Expr, name?: string): Expr {
    const time = this.levels.find((level) => level.name === name)?.time ?? ZERO;
    const moved = mapSymbols(this.withSumsRestored(e), (symbol) => {
      const placed = this.meanings.get(symbol);
      if (placed)
        return this.symbol(placed.field ? { ...placed, level: name } : { ...placed, time: placed.time && time });
      return symbol === T ? add(T, mul(time, DT)) : undefined;
    });
    return this.withOpaqueSums(moved);
  }

  text(e: Expr): string {
    const text = show(this.inNumbers(e));
    // A choice binds less tightly than the sum that it may be put into.
    return e.kind === "call" && (e.name === "if" || TESTS.has(e.name)) ? `(${text})` : text;
  }

  /** A short sum may be shorter still once its terms are multiplied out. */
  shortest(e: Expr): string {
    const texts = (sizeOf(e) < 60 ? [e, expand(e)] : [e]).map((each) => this.text(each));
    return texts.sort((a, b) => a.length - b.length)[0];
  }

  weightText(e: Expr): string {
    return concise(this.inNumbers(simplify(e)));
  }

  /** A weight times what is written already. */
  term(weight: Expr, written: string): string {
    const text = this.weightText(weight);
    if (/^-?1$/.test(text)) return text.replace("1", written);
    // A weight needs parentheses if it has a sign outside its own.
    let outer = text;
    while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, "");
    return `${/ /.test(outer) ? `(${text})` : text}*${written}`;
  }

  formText(form: LinearForm): string {
    return formText(this, form);
  }

  /** The weights that are not zero: the latest level first, and then by field and by node. */
  ordered(weights: LinearForm["weights"]): [Sym, Expr][] {
    const key = (symbol: Sym) => {
      const { level, field, at } = this.meaningOf(symbol);
      const age = this.levels.findIndex(({ name }) => name === level);
      return [
        age < 0 ? this.levels.length : age,
        this.program.form.fields.findIndex(({ name }) => name === field),
        ...at.toReversed(),
      ];
    };
    return [...weights]
      .map(([symbol, weight]): [Sym, Expr] => [symbol, simplify(weight)])
      .filter(([, weight]) => weight !== ZERO)
      .sort(([a], [b]) => compareLists(key(a), key(b)));
  }

  /** A sum of unknowns under a power becomes one symbol, so that nothing multiplies it out or seeks a common denominator. */
  private readonly withOpaqueSums = memoized<Expr>((e, recurse) => {
    if (
      e.kind !== "power" ||
      e.base.kind !== "sum" ||
      !this.placedIn(e.base).some((each) => this.meaningOf(each).field || this.meaningOf(each).level)
    )
      return mapChildren(e, recurse);
    const symbol = sym(`(${this.text(e.base)})`, "~node");
    this.opaqueSums.set(symbol, e.base);
    return pow(symbol, e.exponent);
  });

  private readonly withSumsRestored = (e: Expr): Expr => mapSymbols(e, (symbol) => this.opaqueSums.get(symbol));

  private inNumbers(e: Expr): Expr {
    return this.stepped ? dimensionlessOf(this.program).inNumbers(substitute(e, T, sym("t[n]", "~node"))) : e;
  }

  private timeText(time: Expr): string {
    return time.kind === "num" ? indexText("n", time.value.valueOf()) : `n+${show(time)}`;
  }

  /** A jet at a site, as a sum over the unknowns that its stencil reads. */
  private stencil(jet: Jet, { site, base, knot }: SiteAtKnot): LinearForm {
    const { field, level } = jet;
    const terms = tapsAt(
      this.program.problem.domain.map(() => site),
      jet,
    ).map(({ offsets, factors }) => {
      const at = offsets.map((offset, axis) => offset + this.placeOf(field, axis) + (axis ? 0 : knot));
      const weight = product(factors.map((factor) => this.names.weight(factor)));
      return [this.symbol({ name: this.nameOf(field), base, at, level, field }), weight] as const;
    });
    return { weights: new Map(terms), rest: ZERO };
  }

  /** A jet inside a weight or a nonlinear term. On a basis it keeps its name, wherever it has the interior's stencil. */
  private valueOf(jet: Jet, spot: SiteAtKnot, centre: readonly number[]): Expr {
    const [site] = this.program.step[0].layout.groups[0].sites;
    const plain = { ...jet, shift: undefined, level: undefined };
    const offset = centre[0] - (site?.position.value.valueOf() ?? 0);
    const { weights } = this.stencil(jet, spot);
    const regular =
      site && !site.test && Number.isInteger(offset) && this.stencil(jet, { ...spot, site, knot: offset });
    if (this.nodal || !regular || !areAlike(weights, regular.weights)) {
      const scale = content([...weights.values()]);
      return mul(scale, sum([...weights].map(([symbol, weight]) => mul(symbol, simplify(div(weight, scale))))));
    }
    const name = show(jetSymbol(plain));
    const axes = this.program.problem.domain;
    const inside = this.symbol({ name, base: "j", at: axes.map(() => site.position.value.valueOf()) });
    this.definitions[inside.name] ??= this.formText(this.stencil(plain, { site, base: "j", knot: 0 }));
    return this.symbol({
      name,
      base: spot.base,
      at: axes.map((_, axis) => centre[axis] + shiftOf(jet)[axis]),
      level: jet.level,
    });
  }
}

export const areAlike = (a: LinearForm["weights"], b: LinearForm["weights"]): boolean =>
  [...a.keys(), ...b.keys()].every((symbol) => simplify(sub(a.get(symbol) ?? ZERO, b.get(symbol) ?? ZERO)) === ZERO);
