/** The discrete equations and their stencils as comments, in the notation of a problem's own formulas. */

import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { factored, onAxis } from "../../derive/space/stencil.ts";
import { NEW } from "../../derive/time/plan.ts";
import {
  alongAxis,
  DT,
  hasJets,
  isCoordinate,
  jetSymbol,
  jetsIn,
  leanName,
  ordersOf,
  shiftInSpace,
  shiftOf,
  show,
  T,
} from "../../model/jets.ts";
import {
  add,
  call,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  looksNegative,
  mul,
  neg,
  num,
  ONE,
  product,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { sizeOf } from "../../symbolic/size.ts";
import { contains, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { type Code, comment } from "./code.ts";

/** In parts of an expression, the largest datum and the largest term that are written out. */
const [MAX_DATUM, MAX_TERM] = [40, 5000];
/** In characters, the length at which a sum is cut short. */
const MAX_SUM = 700;
/** A sum over more neighbours than this is shown as a stencil. */
const MAX_NEIGHBOURS = 3;

const shown = (text: string) => sym(text, "shown");

/** A sum in the order given. */
export function showSum(terms: readonly Expr[]): string {
  const signed = terms.map((term) => {
    if (term === ZERO) return "";
    const size = looksNegative(term) ? neg(term) : term;
    const text = sizeOf(size) > MAX_TERM ? "(...)" : show(size);
    const isChoice = size.kind === "call" && (size.name === "if" || TESTS.has(size.name));
    return ` ${size === term ? "+" : "-"} ${isChoice || size.kind === "sum" ? `(${text})` : text}`;
  });
  const text = signed.join("").replace(/^ \+ /, "").replace(/^ - /, "-") || "0";
  return text.length > MAX_SUM ? `${text.slice(0, text.lastIndexOf(" ", MAX_SUM))} ...` : text;
}

/** Shortens equations: by a name for each long function of the variables alone, and for each wide stencil. */
class Shortened {
  /** The name of each stencil, by its sum over the neighbours of u. */
  readonly stencils = new Map<string, string>();
  private data = 0;

  readonly of: (e: Expr) => Expr = memoized<Expr>((e, recurse) => {
    if (!hasJets(e)) {
      const variables = symbolsOf(e).filter((symbol) => symbol === T || isCoordinate(symbol));
      if (sizeOf(e) <= MAX_DATUM || variables.length === 0) return e;
      return shown(`data${++this.data}(${variables.map(show).join(", ")})`);
    }
    if (e.kind !== "sum") return mapChildren(e, recurse);
    const alike = groupBy(e.terms.filter(hasJets), (term) => {
      const back = shiftOf(jetsIn(term)[0]).map((by) => -by);
      return shiftInSpace(product(factorsOf(term)), back);
    });
    const applied = [...alike].flatMap(([core, terms]) =>
      terms.length > MAX_NEIGHBOURS ? this.applied(recurse(core), terms) : terms.map(recurse),
    );
    return add(...applied, recurse(sum(e.terms.filter((term) => !hasJets(term)))));
  });

  private applied(core: Expr, terms: readonly Expr[]): Expr {
    const weights = terms.map((term) => num(coefficientOf(term)));
    const scale = sum(weights) === ZERO ? weights[0] : sum(weights);
    const at = (term: Expr) => jetSymbol({ field: "u", x: 0, t: 0, shift: jetsIn(term)[0].shift });
    const stencil = show(sum(terms.map((term, k) => mul(div(weights[k], scale), at(term)))));
    const name = this.stencils.get(stencil) ?? `S${this.stencils.size + 1}`;
    this.stencils.set(stencil, name);
    return mul(scale, call(name, core));
  }
}

/** A sum with its new levels first, and its terms in dt after the others. */
export function formula(root: Expr, short = new Shortened()): string {
  const e = short.of(root);
  const isNew = (term: Expr) => jetsIn(term).some(({ level }) => level === NEW.name);
  const rank = (term: Expr) => (hasJets(term) ? 2 * Number(contains(term, DT)) + Number(!isNew(term)) : 4);
  return showSum(e.kind === "sum" ? e.terms.toSorted((a, b) => rank(a) - rank(b)) : [e]);
}

/** Some equations, each on lines of its own, under a title if there is one. */
export const stated = (title: string, equations: readonly string[]): Code => [
  ...(title ? comment(title) : []),
  ...equations.flatMap((equation) => comment(equation, "    ")),
];

/** An `inline` title shares the line of the first equation. */
export function rowsComment(title: string, rows: readonly Pick<Row, "equation">[], inline = false): Code {
  const short = new Shortened();
  const equations = rows.map(({ equation }) => `${formula(equation, short)} = 0`);
  if (inline) equations[0] = title === equations[0] ? title : `${title}: ${equations[0]}`;
  return stated(inline ? "" : title, [
    ...equations,
    ...[...short.stencils].map(([stencil, name]) => `where ${name}(u) = ${stencil}`),
  ]);
}

/** What the derivatives in the inner equations stand for. */
export function stencilsComment({ space, step: stages }: LocalProgram): Code {
  const levels =
    "In the equations below, u[n] and u[n+1] are levels in time, u[2] is a stage, u[j+1,n] a neighbour, and data1(t, x) a long function that only the code writes out.";
  if (space.elements)
    return comment(
      `${levels} A row is the sum of its terms. On a face, u[j-1] is taken in the cell before it, and u[j+1] in the cell after. On a side, those are inside, and u is outside.`,
    );
  const [{ group, rows }, ...others] = stages[0].interior;
  if (group.points || others.length || group.sites.length > 1)
    return comment(`${levels} Each equation is multiplied by a test function and integrated.`);
  if (space.knots) return comment(`${levels} The weights of a derivative are found from the knots around it.`);
  const [site] = group.sites;
  const jets = jetsIn(...[rows, ...stages.map(({ interior }) => interior[0].rows)].flat().map((row) => row.equation));
  const wanted = jets.flatMap((jet) => ordersOf(jet).flatMap((x, axis) => (x || !axis ? { jet, x, axis } : [])));
  const lines = wanted.map(({ jet, x, axis }) => {
    const { plain, lean } = alongAxis(jet, axis);
    const stencil = onAxis(site.stencil({ x, plain, lean, axis }), axis);
    const { scale, weights } = factored(stencil);
    const index = (k: number) => `${"jkl"[axis]}${k > 0 ? "+" : ""}${k || ""}`;
    const terms = showSum(weights.map((weight, k) => mul(weight, shown(`U[${index(stencil.first + k)}]`))));
    const value = scale === ONE ? terms : show(mul(scale, shown(`(${terms})`)));
    return `${plain ? "plain_" : ""}${leanName({ lean })}u${x ? "_" : ""}${"xyz"[axis].repeat(x)} = ${value}`;
  });
  const test = site.test ? ", and a row weights the equations of the knots around it" : "";
  return stated(
    `${levels} Inside, a field u has these stencils on its coefficients U${test}:`,
    [...new Set(lines)].sort(),
  );
}
