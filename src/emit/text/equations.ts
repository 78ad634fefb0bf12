/** The discrete equations and their stencils as comments, in the notation of a problem's own formulas. */

import type { Fraction } from "fraction.js";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import type { Site } from "../../derive/space/sites.ts";
import { factored, onAxis } from "../../derive/space/stencil.ts";
import { NEW } from "../../derive/time/plan.ts";
import {
  alongAxis,
  DT,
  hasJets,
  isCoordinate,
  type Jet,
  jetSymbol,
  jetsIn,
  leanName,
  ordersOf,
  shiftInSpace,
  shiftOf,
  show,
  T,
} from "../../model/jets.ts";
import { toDouble } from "../../symbolic/evaluate.ts";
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
import { type Code, comment, signedSum } from "./code.ts";

/** In parts of an expression, the largest datum and the largest term that are written out. */
const [MAX_DATUM, MAX_TERM] = [40, 5000];
/** In characters, the length at which a sum is cut short. */
const MAX_SUM = 700;
/** A sum over more neighbours than this is shown as a stencil. */
const MAX_NEIGHBOURS = 3;

const shown = (text: string) => sym(text, "shown");

/** A fraction as a decimal, where that is how a person would write it, as with the published weights of many tableaux. */
export function decimalOf(value: Fraction): string | undefined {
  const terminates = value.d >= 10n ** 5n && value.d % 5n === 0n && 10n ** 30n % value.d === 0n;
  return terminates || value.d > 10n ** 12n ? String(toDouble(value)) : undefined;
}

function showTerm(term: Expr): string {
  if (sizeOf(term) > MAX_TERM) return "(...)";
  const decimal = decimalOf(coefficientOf(term));
  if (decimal) return term.kind === "num" ? decimal : `${decimal}*${showTerm(product(factorsOf(term)))}`;
  const isChoice = term.kind === "call" && (term.name === "if" || TESTS.has(term.name));
  return isChoice || term.kind === "sum" ? `(${show(term)})` : show(term);
}

/** A sum in the order given. */
export function showSum(terms: readonly Expr[]): string {
  const text = signedSum(
    terms
      .filter((term) => term !== ZERO)
      .map((term) => (looksNegative(term) ? [true, showTerm(neg(term))] : [false, showTerm(term)])),
  );
  return text.length > MAX_SUM ? `${text.slice(0, text.lastIndexOf(" ", MAX_SUM))} ...` : text;
}

/** Shortens equations: by a name for each long function of the variables alone, and for each wide stencil. */
class Shortened {
  /** The name of each stencil, by its sum over the neighbours of u. */
  readonly stencils = new Map<string, string>();
  /** The names that stand for long functions. */
  readonly data: string[] = [];

  readonly of: (e: Expr) => Expr = memoized<Expr>((e, recurse) => {
    if (!hasJets(e)) {
      const variables = symbolsOf(e).filter((symbol) => symbol === T || isCoordinate(symbol));
      if (sizeOf(e) <= MAX_DATUM || variables.length === 0) return e;
      const name = `data${this.data.length + 1}`;
      this.data.push(name);
      return shown(`${name}(${variables.map(show).join(", ")})`);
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

  /** What each name that has been given out stands for. */
  get legend(): string[] {
    return [
      ...[...this.stencils].map(([stencil, name]) => `where ${name}(u) = ${stencil}`),
      ...this.data.map((name) => `where ${name} is a long function, which the code writes out`),
    ];
  }

  /** Multiples of `core` at several nodes, as one stencil that is applied to it. */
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

/** A title and one short formula share a line up to this length. */
const MAX_INLINE = 104;

/** Some expressions under a title, each followed by `ending`. */
export function formulasComment(title: string, values: readonly Expr[], ending = ""): Code {
  const short = new Shortened();
  const lines = [...values.map((e) => formula(e, short) + ending), ...short.legend];
  // A condition such as u_x = 0 is its own title.
  if (lines.length === 1 && title.endsWith(` ${lines[0]}:`)) return comment(title.slice(0, -1));
  const isShort = values.length === 1 && title.length + lines[0].length < MAX_INLINE;
  return isShort ? stated("", lines.with(0, `${title} ${lines[0]}`)) : stated(title, lines);
}

export const rowsComment = (title: string, rows: readonly Pick<Row, "equation">[]): Code =>
  formulasComment(
    title,
    rows.map(({ equation }) => equation),
    " = 0",
  );

/** The stencil of each derivative in some jets, as an equation. */
function stencilEquations(site: Site, jets: readonly Jet[]): string[] {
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
  return [...new Set(lines)].sort();
}

/** Explains as much of the notation as the equations of a module use. */
export function notationComment({ space, step, problem }: LocalProgram): Code {
  const rows = step.flatMap(({ interior }) => interior.flatMap((group) => group.rows));
  const jets = jetsIn(...rows.map(({ equation }) => equation));
  const hasStages = step.flatMap(({ unknowns }) => unknowns).length > 1;
  const hasShifts = jets.some(({ shift }) => shift);
  const sentences = (...more: (string | boolean | undefined)[]) =>
    [`Below, u[n] and u[n+1] are levels in time${hasStages ? ", and any other u[...] is a stage" : ""}.`, ...more]
      .filter(Boolean)
      .join(" ");
  if (space.elements) {
    const traces =
      "On a face, u[j-1] is taken in the cell before it, and u[j+1] in the cell after. On a side, those are inside, and u is outside.";
    return comment(sentences("An equation is the sum of its terms.", hasShifts && traces));
  }
  const levels = sentences(
    hasShifts && "A neighbour is written u[j+1], or with its level u[j+1,n].",
    space.kind === "volumes" &&
      problem.boundary.some(Boolean) &&
      "In a row at an end, u stands for the stencil of that row's site.",
  );
  const [{ group }, ...others] = step[0].interior;
  if (group.points || others.length || group.sites.length > 1)
    return comment(`${levels} Each equation is multiplied by a test function and integrated.`);
  if (space.knots) return comment(`${levels} The weights of a derivative are found from the knots around it.`);
  const [site] = group.sites;
  const test = site.test ? ", and a row weights the equations of the knots around it" : "";
  return stated(
    `${levels} Inside, a field u has these stencils on its coefficients U${test}:`,
    stencilEquations(site, jets),
  );
}
