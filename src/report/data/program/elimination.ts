/**
 * The end rows as papers print them: each linear condition is solved for the outermost coefficient that it holds,
 * and that is put into the rows beside it. The band solve of an emitted module makes the same elimination in numbers.
 */

import type { EndRow, Layout } from "../../../derive/boundary/layout.ts";
import type { Row } from "../../../derive/program/linearize.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import type { Site } from "../../../derive/space/sites.ts";
import { lastOf, shifted } from "../../../derive/space/stencil.ts";
import { isLinear, jetsIn, mapJets, show } from "../../../model/jets.ts";
import type { Side } from "../../../model/problem/sides.ts";
import { collect } from "../../../symbolic/expand.ts";
import { div, type Expr, mul, neg, num, ONE, type Sym, sum, sym } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { content, isZero, simplify } from "../../../symbolic/simplify.ts";
import { mapSymbols, substitute, symbolsOf } from "../../../symbolic/traverse.ts";
import { type Abbreviations, indexText, sumText } from "../notation/formulas.ts";

const SCOPE = "~coefficient";
const isCoefficient = (symbol: Sym) => symbol.scope === SCOPE;

/** The coefficients of the fields, counted from one knot, some of which may be known in terms of the others. */
export class Coefficients {
  readonly eliminated = new Map<Sym, Expr>();
  private readonly offsets = new Map<Expr, number>();

  /** `knot` names the knot: "j", "N", or "" for knot 0. */
  constructor(
    private readonly knot: string,
    private readonly program: LocalProgram,
    private readonly data: Abbreviations,
  ) {}

  /** An expression in jets as one in coefficients. */
  at(site: Pick<Site, "stencil">, e: Expr): Expr {
    const written = mapJets(e, (jet) => {
      const { first, weights } = site.stencil(jet);
      return sum(weights.map((weight, k) => mul(weight, this.symbol(jet.field, first + k))));
    });
    return mapSymbols(written, (symbol) => this.eliminated.get(symbol));
  }

  /** An expression that is linear in the coefficients, with the common factor of their weights in front. */
  text(e: Expr): string {
    const terms = [...this.weightsOf(e)];
    const scale = content(terms.filter(([key]) => key !== ONE).map(([, weight]) => weight));
    const over = (divisor: Expr) =>
      sumText(terms.map(([key, weight]) => [div(weight, divisor), key === ONE ? "" : show(key)]));
    return scale === ONE || terms.length < 2 ? over(ONE) : `${show(scale)} * (${over(scale)})`;
  }

  /** The entries of a linearized row, by coefficient. */
  matrixRow({ jacobian }: Row, site: Site): Record<string, string> {
    const row = sum([...jacobian].map(([jet, partial]) => mul(this.data.shorten(partial), this.at(site, jet))));
    const entries = [...this.weightsOf(row)].filter(([key]) => key.kind === "sym");
    return Object.fromEntries(entries.map((entry) => entry.map(show)));
  }

  /** The weight of each coefficient, from left to right, and under the key 1 whatever is free of them. */
  private weightsOf(e: Expr): Map<Expr, Expr> {
    const place = (key: Expr) => this.offsets.get(key) ?? Number.MAX_SAFE_INTEGER;
    const terms = [...collect(e, isCoefficient)].filter(([, weight]) => !isZero(weight));
    return new Map(terms.sort(([a], [b]) => place(a) - place(b)).map(([key, weight]) => [key, simplify(weight)]));
  }

  /** Solves a row for its outermost coefficient. */
  eliminate(site: Site, residual: Expr, side: Side): void {
    const terms = this.weightsOf(this.at(site, this.data.shorten(residual)));
    const outermost = symbolsOf(...terms.keys())
      .sort((a, b) => (this.offsets.get(a) ?? 0) - (this.offsets.get(b) ?? 0))
      .at(side === "left" ? 0 : -1);
    if (!outermost) return;
    const others = [...terms].filter(([key]) => key !== outermost);
    const value = sum(others.map(([key, weight]) => mul(key, simplify(neg(div(weight, terms.get(outermost) ?? ONE))))));
    for (const [known, e] of this.eliminated) this.eliminated.set(known, substitute(e, outermost, value));
    this.eliminated.set(outermost, value);
  }

  /** Whether a site's stencil for one of these jets reaches an eliminated coefficient. */
  touches(site: Pick<Site, "stencil">, e: Expr): boolean {
    return jetsIn(e).some((jet) => {
      const stencil = site.stencil(jet);
      return range(stencil.first, lastOf(stencil)).some((offset) =>
        this.eliminated.has(this.symbol(jet.field, offset)),
      );
    });
  }

  private symbol(field: string, offset: number): Sym {
    const symbol = sym(
      `${this.program.form.fields.length === 1 ? "c" : `c_${field}`}[${indexText(this.knot, offset)}]`,
      SCOPE,
    );
    this.offsets.set(symbol, offset);
    return symbol;
  }
}

/** The residual of an end row that binds the coefficients linearly, whatever the equation and the step. */
export function linearCondition({ role, law }: EndRow): Expr | undefined {
  if (law.kind !== "constraint" || law.discrete || role === "collocation" || role === "rate") return undefined;
  return isLinear(law.residual) ? law.residual : undefined;
}

/** The first regular sites from an end, as sites of that end's knot. */
export function regularSites({ groups }: Layout, side: Side, count: number): Site[] {
  const [{ sites, from, to }] = groups;
  return sites
    .filter(({ test }) => !test)
    .flatMap((site) =>
      range(0, count - 1).map((k) => {
        const knot = side === "left" ? from + k : to - k;
        return { position: num(site.position.value.add(knot)), stencil: (jet) => shifted(site.stencil(jet), knot) };
      }),
    );
}
