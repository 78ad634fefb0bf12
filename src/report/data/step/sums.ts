/** Writes a sum of weighted values as a paper would. */
import { show } from "../../../model/jets.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  add,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  looksNegative,
  mul,
  num,
  ONE,
  type Sym,
  termsOf,
  ZERO,
} from "../../../symbolic/expr.ts";
import { groupBy } from "../../../symbolic/lists.ts";
import { content } from "../../../symbolic/simplify.ts";
import { joined } from "../notation/formulas.ts";
import { type LinearForm, rankOfWeight } from "./sides.ts";

/** What knows the unknowns of a grid. */
interface Writer {
  meaningOf(symbol: Sym): { name: string; level?: string; at: readonly number[] };
  ordered(weights: LinearForm["weights"]): [Sym, Expr][];
  term(weight: Expr, written: string): string;
  shortest(e: Expr): string;
}

/** A multiple of a pattern, which has a number for each of some unknowns. */
interface Term {
  pattern: readonly (readonly [name: string, share: Expr])[];
  weight: Expr;
}

/** As multiples of differences, such as r*(u[j-1] - 2*u[j] + u[j+1]), unless a weight for each node is much shorter. */
export function formText(nodes: Writer, { weights, rest }: LinearForm): string {
  const vectors = groupBy(
    nodes.ordered(weights),
    ([symbol]) => `${nodes.meaningOf(symbol).name} ${nodes.meaningOf(symbol).level}`,
  );
  const length = (terms: readonly Term[]) => joined(terms.map((term) => patternText(nodes, term))).length;
  const ranked = [...vectors.values()].flatMap((vector) => {
    const byNode = vector.map(([symbol, weight]): Term => ({ pattern: [[symbol.name, ONE]], weight }));
    const grouped = differences(nodes, vector);
    const hasDivisor = vector.some(([, weight]) =>
      factorsOf(weight).some(
        (each) => each.kind === "power" && each.base.kind === "sum" && looksNegative(each.exponent),
      ),
    );
    return !hasDivisor && length(grouped) < 1.5 * length(byNode) + 20
      ? grouped.map((term) => ({ term, rank: rankOfWeight(term.weight) * term.pattern.length }))
      : byNode.map((term) => ({ term, rank: 0 }));
  });
  const terms = ranked.sort((a, b) => a.rank - b.rank).map(({ term }) => patternText(nodes, term));
  return joined(rest === ZERO ? terms : [...terms, nodes.shortest(rest)]);
}

/** Each pattern of whole numbers that some weights hold, with what multiplies it. */
function differences(nodes: Writer, weights: readonly [Sym, Expr][]): Term[] {
  const terms = weights.flatMap(([symbol, weight]) =>
    termsOf(expand(weight)).map((term) => ({ symbol, share: num(coefficientOf(term)), term })),
  );
  const found = new Map<string, Term>();
  for (const [factor, multiples] of groupBy(terms, ({ term, share }) => div(term, share))) {
    const shares = multiples.map(({ share }) => share);
    // The lowest moment that is not zero is made positive, so that a difference stands for a derivative and not its negative.
    const moment = (power: number) =>
      multiples.reduce((all, { symbol, share }) => {
        const place = nodes.meaningOf(symbol).at.reduce((a, b) => a + b);
        return all + share.value.valueOf() * place ** power;
      }, 0);
    const sign = Math.sign(shares.map((_, power) => moment(power)).find((each) => Math.abs(each) > 1e-9) ?? 1);
    const scale = mul(sign, content(shares));
    const pattern = multiples.map(({ symbol, share }) => [symbol.name, div(share, scale)] as const);
    const key = pattern.map(([name, share]) => name + show(share)).join();
    found.set(key, { pattern, weight: add(found.get(key)?.weight ?? 0, mul(scale, factor)) });
  }
  return [...found.values()].sort((a, b) => show(a.weight).localeCompare(show(b.weight), "en"));
}

function patternText(nodes: Writer, { pattern, weight }: Term): string {
  const bare = pattern.length === 1 || weight === ONE || weight === num(-1);
  const parts = pattern.map(([name, share]) => nodes.term(bare ? mul(weight, share) : share, name));
  const inner = joined(
    parts.length === 2 && !parts[1].startsWith("-") && parts[0].startsWith("-") ? parts.toReversed() : parts,
  );
  return bare ? inner : nodes.term(weight, `(${inner})`);
}
