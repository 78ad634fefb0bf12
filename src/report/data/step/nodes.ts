/** Writes jets and data at a site as the symbols of a grid, such as u[j+1,n], and sums of those as a paper does. */
import { concise } from "../../../analyze/algebra/concise.ts";
import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import type { Site } from "../../../derive/space/sites.ts";
import { onAxis, type Stencil } from "../../../derive/space/stencil.ts";
import { type Level, levelAt, OLD } from "../../../derive/time/plan.ts";
import {
  AXES,
  alongAxis,
  axisBeside,
  COORDINATES,
  DT,
  isCoordinate,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  NODE_INDICES,
  shiftOf,
  show,
  T,
} from "../../../model/jets.ts";
import { hasScalars, isScalar, scalarsIn } from "../../../model/scalars.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  add,
  childrenOf,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  looksNegative,
  mul,
  neg,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sub,
  sum,
  sym,
  termsOf,
  ZERO,
} from "../../../symbolic/expr.ts";
import { areEqual, content, isAlgebraic, simplify } from "../../../symbolic/simplify.ts";
import { sizeOf } from "../../../symbolic/size.ts";
import {
  contains,
  dependsOn,
  mapChildren,
  mapSymbols,
  memoized,
  substitute,
  symbolsOf,
} from "../../../symbolic/traverse.ts";
import { indexText, joined } from "../formulas.ts";
import type { Letters } from "../notation.ts";
import { groupBy, rankOfWeight, type Sides, type Sum, total } from "./sides.ts";

/** Nodes are counted from any knot j, from the first knot, or from the last. */
export type Base = "j" | "" | "N";

/** A site that belongs to the knot this far from the base. */
export interface Spot {
  site: Pick<Site, "position" | "stencil">;
  base: Base;
  knot: number;
}

export interface Placed {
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

/** A multiple of a pattern, which has a number for each of some unknowns. */
interface Term {
  pattern: readonly (readonly [name: string, share: Expr])[];
  weight: Expr;
}

/** Data of more characters get a name, which they need sooner if they vary in time. */
const [LONGEST_DATUM, LONGEST_IN_TIME] = [24, 5];

/** A stage stands in parentheses, which tell it from a node. */
export const levelText = (name: string): string => (/^(n($|[-+])|\*$)/.test(name) ? name : `(${name})`);

/** Whether the unknowns are the values or averages themselves. */
export const isNodal = ({ kind, own }: LocalProgram["space"]): boolean =>
  /^(differences|volumes)$/.test(kind) && !own?.compact;

export class Nodes {
  /** The names that the formulas use: data, and on a basis the values that its coefficients give. */
  readonly definitions: Record<string, string> = {};
  readonly levels: readonly Level[];
  readonly nodal: boolean;
  private readonly meanings = new Map<Sym, Placed>();
  private readonly weights = new Map<Expr, Sym>();
  private readonly constants = new Map<string, string>();
  private readonly seals = new Map<Sym, Expr>();
  private readonly data = new Map<Expr, string>();

  /** Formulas that are not `stepped` hold at any time t. */
  constructor(
    readonly program: LocalProgram,
    readonly letters: Letters,
    readonly stepped: boolean,
    /** The data that the rest of the report has given names. */
    private readonly abbreviations: Readonly<Record<string, string>>,
  ) {
    const { space, step, depth } = program;
    this.nodal = isNodal(space);
    const past = Array.from({ length: depth }, (_, k) => levelAt(-1 - k));
    this.levels = [...step.flatMap(({ unknowns }) => unknowns).reverse(), OLD, ...past];
  }

  symbol(placed: Placed): Sym {
    const { name, base, at, time, level = time && this.stepped ? this.timeText(time) : undefined } = placed;
    const nodes = at.map((by, axis) => indexText(axis ? NODE_INDICES[axis] : base, by));
    const indices = [...nodes, ...(level ? [levelText(level)] : [])];
    const symbol = sym(indices.length ? `${name}[${indices}]` : name, "~node");
    this.meanings.set(symbol, placed);
    return symbol;
  }

  meaningOf(symbol: Sym): Placed {
    return this.meanings.get(symbol) as Placed;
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
  sidesAt(sides: Sides, spot: Spot): Sides {
    const [left, right] = sides.map(({ weights, rest }) => ({
      ...total([...weights].map(([jet, weight]) => [this.at(weight, spot), this.stencil(jetOf(jet) as Jet, spot)])),
      rest: this.at(rest, spot),
    }));
    return [left, right];
  }

  /** Without a spot, the jets and the coordinates stay as they are. */
  at(e: Expr, spot?: Spot): Expr {
    const centre = COORDINATES.map(
      (_, axis) => (spot?.site.position.value.valueOf() ?? 0) + (axis ? 0 : (spot?.knot ?? 0)),
    );
    const { base = "j" } = spot ?? {};
    const placed = mapSymbols(this.named(e), (symbol) => {
      if (isScalar(symbol)) return this.scalar(symbol);
      const [jet, datum, axis] = [jetOf(symbol), this.meanings.get(symbol), COORDINATES.indexOf(symbol)];
      if (!spot)
        return jet?.level
          ? jetSymbol({ ...jet, level: levelText(jet.level) })
          : datum && this.symbol({ ...datum, at: [] });
      if (jet) return this.valueOf(jet, spot, centre);
      if (datum) return this.symbol({ ...datum, base, at: centre.slice(0, datum.at.length) });
      if (axis < 0) return undefined;
      const point = sym(`${AXES[axis]}[${indexText(axis ? NODE_INDICES[axis] : base, centre[axis])}]`, "~node");
      if (!axis) this.meanings.set(point, { name: AXES[0], base, at: [centre[0]] });
      return point;
    });
    return this.sealed(placed);
  }

  /** The unknowns and data in an expression. */
  placedIn(...items: Expr[]): Sym[] {
    return symbolsOf(...items.map(this.unsealed)).filter((symbol) => this.meanings.has(symbol));
  }

  /** An entry of the row of some knot, as if that were knot j. */
  seenFrom(e: Expr, { base, knot }: Omit<Spot, "site">): Expr {
    const moved = mapSymbols(this.unsealed(e), (symbol) => {
      const placed = this.meanings.get(symbol);
      return placed?.base === base && placed.at.length
        ? this.symbol({ ...placed, base: "j", at: [placed.at[0] - knot] })
        : undefined;
    });
    return this.sealed(moved);
  }

  /** What holds at any time, at one level. */
  atLevel(e: Expr, name?: string): Expr {
    const time = this.levels.find((level) => level.name === name)?.time ?? ZERO;
    return mapSymbols(e, (symbol) => {
      const placed = this.meanings.get(symbol);
      if (placed)
        return this.symbol(placed.field ? { ...placed, level: name } : { ...placed, time: placed.time && time });
      return symbol === T ? add(T, mul(time, DT)) : undefined;
    });
  }

  text(e: Expr): string {
    return show(this.inNumbers(e));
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
    let outer = text;
    while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, "");
    return `${/ /.test(outer) ? `(${text})` : text}*${written}`;
  }

  /** As multiples of differences, such as r*(u[j-1] - 2*u[j] + u[j+1]), unless a weight for each node is much shorter. */
  sumText({ weights, rest }: Sum): string {
    const vectors = groupBy(
      this.ordered(weights),
      ([symbol]) => `${this.meaningOf(symbol).name} ${this.meaningOf(symbol).level}`,
    );
    const length = (terms: readonly Term[]) => joined(terms.map((term) => this.patternText(term))).length;
    const ranked = [...vectors.values()].flatMap((own) => {
      const byNode = own.map(([symbol, weight]): Term => ({ pattern: [[symbol.name, ONE]], weight }));
      const grouped = this.differences(own);
      const hasDivisor = own.some(([, weight]) =>
        factorsOf(weight).some(
          (each) => each.kind === "power" && each.base.kind === "sum" && looksNegative(each.exponent),
        ),
      );
      return !hasDivisor && length(grouped) < 1.5 * length(byNode) + 20
        ? grouped.map((term) => ({ term, rank: rankOfWeight(term.weight) * term.pattern.length }))
        : byNode.map((term) => ({ term, rank: 0 }));
    });
    const terms = ranked.sort((a, b) => a.rank - b.rank).map(({ term }) => this.patternText(term));
    return joined(rest === ZERO ? terms : [...terms, this.shortest(rest)]);
  }

  /** The weights that are not zero: the latest level first, and then by field and by node. */
  ordered(weights: Sum["weights"]): [Sym, Expr][] {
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
      .sort(
        ([a], [b]) =>
          key(a)
            .map((own, k) => own - key(b)[k])
            .find(Boolean) ?? 0,
      );
  }

  /** Each pattern of whole numbers that some weights hold, with what multiplies it. */
  private differences(weights: readonly [Sym, Expr][]): Term[] {
    const terms = weights.flatMap(([symbol, weight]) =>
      termsOf(expand(weight)).map((term) => ({ symbol, share: num(coefficientOf(term)), term })),
    );
    const found = new Map<string, Term>();
    for (const [factor, own] of groupBy(terms, ({ term, share }) => div(term, share))) {
      const shares = own.map(({ share }) => share);
      // The lowest moment that is not zero is made positive, so that a difference stands for a derivative and not its negative.
      const moment = (power: number) =>
        own.reduce((all, { symbol, share }) => {
          const place = this.meaningOf(symbol).at.reduce((a, b) => a + b);
          return all + share.value.valueOf() * place ** power;
        }, 0);
      const sign = Math.sign(shares.map((_, power) => moment(power)).find((each) => Math.abs(each) > 1e-9) ?? 1);
      const scale = mul(sign, content(shares));
      const pattern = own.map(({ symbol, share }) => [symbol.name, div(share, scale)] as const);
      const key = pattern.map(([name, share]) => name + show(share)).join();
      found.set(key, { pattern, weight: add(found.get(key)?.weight ?? 0, mul(scale, factor)) });
    }
    return [...found.values()].sort((a, b) => show(a.weight).localeCompare(show(b.weight), "en"));
  }

  private patternText({ pattern, weight }: Term): string {
    const bare = pattern.length === 1 || weight === ONE || weight === num(-1);
    const parts = pattern.map(([name, share]) => this.term(bare ? mul(weight, share) : share, name));
    const inner = joined(
      parts.length === 2 && !parts[1].startsWith("-") && parts[0].startsWith("-") ? parts.toReversed() : parts,
    );
    return bare ? inner : this.term(weight, `(${inner})`);
  }

  /** A sum of unknowns under a power becomes one symbol, so that nothing multiplies it out or seeks a common denominator. */
  private readonly sealed = memoized<Expr>((e, recurse) => {
    if (
      e.kind !== "power" ||
      e.base.kind !== "sum" ||
      !this.placedIn(e.base).some((each) => this.meaningOf(each).field || this.meaningOf(each).level)
    )
      return mapChildren(e, recurse);
    const symbol = sym(`(${this.text(e.base)})`, "~node");
    this.seals.set(symbol, e.base);
    return pow(symbol, e.exponent);
  });

  private readonly unsealed = (e: Expr): Expr => mapSymbols(e, (symbol) => this.seals.get(symbol));

  /** A number that is found from the whole grid. A long one gets a name. */
  private scalar(symbol: Sym): Sym {
    const inner = scalarsIn(symbol).slice(0, -1).toReversed();
    const whole = inner.reduce(
      (text, each) => text.replaceAll(each.name.trim(), this.scalar(each).name),
      symbol.name.trim(),
    );
    const text = whole.replace(/(?<=\[)[^\]()]+(?=\])/g, levelText);
    return text.length > LONGEST_DATUM ? this.defined(text) : sym(text, "~node");
  }

  private defined(text: string): Sym {
    const name = this.constants.get(text) ?? `${this.letters.sigma}_${this.constants.size + 1}`;
    this.constants.set(text, name);
    this.definitions[name] = text;
    return sym(name, "~node");
  }

  private inNumbers(e: Expr): Expr {
    return this.stepped ? dimensionlessOf(this.program).inNumbers(substitute(e, T, sym("t[n]", "~node"))) : e;
  }

  private timeText(time: Expr): string {
    return time.kind === "num" ? indexText("n", time.value.valueOf()) : `n+${show(time)}`;
  }

  private stencilsOf(jet: Jet, { site }: Pick<Spot, "site">): Stencil[] {
    const { domain } = this.program.problem;
    return domain.length > 1
      ? domain.map((_, axis) => onAxis(site.stencil(alongAxis(jet, axis)), axis))
      : [site.stencil(jet)];
  }

  /** A weight that holds functions gets a name, as in the papers on such bases. */
  private short(weight: Expr): Expr {
    if (isAlgebraic(weight)) return weight;
    for (const [known, name] of this.weights)
      for (const ratio of [1, -1, 2, -2]) if (areEqual(weight, mul(ratio, known))) return mul(ratio, name);
    const name = this.defined(concise(weight));
    this.weights.set(weight, name);
    return name;
  }

  private stencil(jet: Jet, spot: Spot): Sum {
    const { field, level } = jet;
    const terms = this.stencilsOf(jet, spot).reduce<[number[], Expr][]>(
      (all, { first, weights }, axis) =>
        all.flatMap(([at, weight]) =>
          weights.map((own, k): [number[], Expr] => [
            [...at, first + k + this.placeOf(field, axis) + (axis ? 0 : spot.knot)],
            mul(weight, this.short(own)),
          ]),
        ),
      [[[], ONE]],
    );
    const placed = { name: this.nameOf(field), base: spot.base, level, field };
    return { weights: new Map(terms.map(([at, weight]) => [this.symbol({ ...placed, at }), weight])), rest: ZERO };
  }

  /** A jet inside a weight or a nonlinear term. On a basis it keeps its name, wherever it has the interior's stencil. */
  private valueOf(jet: Jet, spot: Spot, centre: readonly number[]): Expr {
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
    this.definitions[inside.name] ??= this.sumText(this.stencil(plain, { site, base: "j", knot: 0 }));
    return this.symbol({
      name,
      base: spot.base,
      at: axes.map((_, axis) => centre[axis] + shiftOf(jet)[axis]),
      level: jet.level,
    });
  }

  /** Gives each long piece of data one name, at whichever time it is taken. */
  private readonly named = memoized<Expr>((e, recurse) => {
    const varies = (part: Expr) => dependsOn(part, (symbol) => symbol === T || isCoordinate(symbol));
    const isDatum = (part: Expr) => varies(part) && !dependsOn(part, isJet) && !hasScalars(part);
    if (!varies(e) || axisBeside(e) >= 0) return e;
    const [data, others] = [true, false].map((wanted) => childrenOf(e).filter((part) => isDatum(part) === wanted));
    if (e.kind === "product" && data.length && product(data) !== e)
      return mul(num(e.coefficient), recurse(product(data)), ...others.map(recurse));
    if (e.kind === "sum" && data.length && !isDatum(e)) return add(recurse(sum(data)), ...others.map(recurse));
    const times = [ZERO, ...this.levels.map(({ time }) => time), num(1, 2)].filter(({ kind }) => kind === "num");
    const at = (time: Expr) => substitute(e, T, sub(T, mul(time, DT)));
    const time = isDatum(e) && times.find((each) => !contains(at(each), DT));
    if (!time) return mapChildren(e, recurse);
    if (show(at(time)).length <= (contains(e, T) ? LONGEST_IN_TIME : LONGEST_DATUM)) return e;
    const sign = looksNegative(at(time)) ? neg : (part: Expr) => part;
    const datum = sign(at(time));
    const [known] = Object.entries(this.abbreviations).find(([, text]) => text === show(datum)) ?? [];
    const name = known ?? this.data.get(datum) ?? `${this.letters.g}_${this.data.size + 1}`;
    if (!known) {
      this.data.set(datum, name);
      this.definitions[name] = show(datum);
    }
    const axes = dependsOn(e, isCoordinate) ? this.program.problem.domain.map(() => 0) : [];
    return sign(this.symbol({ name, base: "j", at: axes, time: contains(e, T) ? time : undefined }));
  });
}

export const areAlike = (a: Sum["weights"], b: Sum["weights"]): boolean =>
  [...a.keys(), ...b.keys()].every((symbol) => simplify(sub(a.get(symbol) ?? ZERO, b.get(symbol) ?? ZERO)) === ZERO);
