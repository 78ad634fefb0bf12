/**
 * Discontinuous elements: what passes from cell to cell. A flux takes the scheme's numerical flux, and diffusion the
 * symmetric interior penalty (Arnold, 1982).
 */
import {
  fieldSymbol,
  hasJets,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
  show,
  withOrders,
} from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  div,
  type Expr,
  mul,
  neg,
  ONE,
  pow,
  product,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import type { Posed } from "../program/program.ts";
import { writtenAs } from "../rewrite/differences.ts";
import { type Evolution, type Law, mapLaw, prescribedValue } from "../rewrite/form.ts";
import { type ConservationLaw, conservationLaw } from "../waves/conservation.ts";
import { numericalFlux } from "../waves/numerical-flux.ts";
import { byParts, keyOf, type Tested, type WeakForm, type WeakLaws } from "./by-parts.ts";

const isSpacing = (symbol: Sym) => SPACINGS.includes(symbol);
const TEST = "test function";
/** Stands for the test function of an integral, as a factor that a time rule leaves alone. */
const markOf = (tested: Tested): Sym => sym(keyOf(tested), TEST);

/** A mark is divided by these widths, so that a rule that sorts terms by their derivatives counts those of the test function. */
function widthsOf({ faces, side, test }: Tested): Expr {
  const across = faces ?? side?.[0];
  return product(test.orders.map((order, axis) => pow(SPACINGS[axis], order + Number(axis === across))));
}

/** e in the cell before a face (-1), or after it (1). */
const traceOf = (e: Expr, axis: number, by: number): Expr =>
  mapJets(e, (jet) => jetSymbol({ ...jet, shift: [0, 0, 0].with(axis, by) }));

/** Where cells meet along an axis, or a cell meets a side. There a jet with no trace has its value outside the domain. */
interface Junction extends Omit<Tested, "test"> {
  axis: number;
  /** The value of e on one side of the junction. */
  trace(side: Side, e: Expr): Expr;
}

function junctionsOf({ form }: Posed): Junction[] {
  return form.boundary.flatMap((ends, axis) => {
    const trace = (side: Side, e: Expr) => traceOf(e, axis, side === "left" ? -1 : 1);
    const sides = (ends ? SIDES : []).map(
      (outer, end): Junction => ({
        axis,
        side: [axis, end],
        trace: (side, e) => (side === outer ? e : trace(side, e)),
      }),
    );
    return [{ axis, faces: axis, trace }, ...sides];
  });
}

const meanAt = ({ trace }: Junction, e: Expr) => div(add(trace("left", e), trace("right", e)), 2);
const jumpAt = ({ trace }: Junction, e: Expr) => sub(trace("right", e), trace("left", e));
const fieldOf = (jet: Jet) => jetSymbol(withOrders(jet, []));
const slopesIn = (e: Expr, axis: number) => jetsIn(e).filter((jet) => ordersOf(jet)[axis]);

/** What the cells on both sides get of a flux through a junction, where its derivative stands in the equation. */
function passing({ faces, side }: Junction, flux: Expr, orders: number[]): WeakForm[number] {
  return side
    ? [{ side, test: { orders } }, side[1] ? flux : neg(flux)]
    : [{ faces, test: { orders, jump: true } }, neg(flux)];
}

class Discontinuous {
  private readonly junctions: Junction[];
  /** The orders of the test function itself. */
  private readonly plain: number[];

  constructor(
    private readonly posed: Posed,
    private readonly degree: number,
    private readonly fluxes: readonly Expr[],
    /**
     * Whether a time rule is still to act on the terms. Each is then marked with the derivative that it stands for.
     */
    private readonly marks: boolean,
  ) {
    this.junctions = junctionsOf(posed);
    this.plain = posed.form.boundary.map(() => 0);
  }

  /** The terms of sources and diffusion. */
  diffusive(e: Expr): WeakForm {
    const { junctions, plain } = this;
    const movable = (jet: Jet, axis: number) => (ordersOf(jet)[axis] ? rankOf(jet) : 0);
    const inCells = byParts(e, plain.map(Boolean), movable, this.fluxes);
    if (inCells.length < 2) requireLinearSlopes(e);
    return inCells.flatMap(([{ test }, term]): WeakForm => {
      const along = test.orders.indexOf(1);
      // The derivative of a field has a spike on each face, as strong as the jump there.
      const jumps = (junction: Junction, flux: Expr) =>
        sum(
          slopesIn(flux, junction.axis).map((jet) =>
            mul(meanAt(junction, differentiate(flux, jetSymbol(jet))), jumpAt(junction, fieldOf(jet))),
          ),
        );
      const spikes = junctions.map(
        (junction) => [{ faces: junction.faces, side: junction.side, test }, jumps(junction, term)] as const,
      );
      const passed = junctions
        .filter(({ axis }) => axis === along)
        .map((junction) => {
          // (degree + 1)^2/h keeps the form coercive. A side has one cell to share it, where a face has two.
          const penalty = div(
            mul(junction.side ? 2 : 1, (this.degree + 1) ** 2, jumps(junction, term)),
            SPACINGS[junction.axis],
          );
          return passing(junction, neg(add(junction.side ? term : meanAt(junction, term), penalty)), plain);
        });
      if (along < 0) return [[{ test }, term], ...this.classed(spikes, 1)];
      return this.classed([[{ test }, term], ...spikes, ...passed], 2);
    });
  }

  /** For each balance, the terms of minus the divergence of its flux. */
  convective(law: ConservationLaw): WeakForm[] {
    const { scheme } = this.posed;
    const { flux: declared } = scheme.space;
    const moving = this.junctions.filter(({ axis }) => law.some(({ flux }) => flux[axis] !== ZERO));
    const passed = moving.map((junction) => {
      if (!declared)
        throw new InputError(
          "the equation has a flux, which discontinuous elements pass on by a numerical one.",
          "Add `flux: rusanov`, say.",
          ["space"],
        );
      const values = within(["space", "flux"], () =>
        numericalFlux(scheme, declared, law, junction.axis)(this.states(junction, law)),
      );
      return values.map((value) => passing(junction, neg(value), this.plain));
    });
    return law.map(({ flux }, k) => {
      const inCells = flux.map((along, axis) => [{ test: { orders: this.plain.with(axis, 1) } }, along] as const);
      return this.classed([...inCells, ...passed.map((all) => all[k])], 1);
    });
  }

  /** A side that holds only some of the fields at zero is a wall. Those fields are mirrored there, so that nothing leaks. */
  private states({ side, axis, trace }: Junction, law: ConservationLaw): Junction["trace"] {
    const outer = side && SIDES[side[1]];
    const conditions = (outer && this.posed.form.boundary[axis]?.[outer]) ?? [];
    const vanishing = conditions.filter((each) => prescribedValue(each) === ZERO).map(({ field }) => field);
    const carried = jetsIn(...law.map(({ flux }) => flux[axis])).map(({ field }) => field);
    if (carried.every((field) => conditions.some((each) => each.field === field && prescribedValue(each))))
      return trace;
    const mirrored = (jet: Jet) =>
      vanishing.includes(jet.field) && !rankOf(jet)
        ? neg(trace(outer === "left" ? "right" : "left", fieldSymbol(jet.field)))
        : undefined;
    return (where, e) => (where === outer ? mapJets(e, mirrored) : trace(where, e));
  }

  /** Classes of terms go by the derivative that a term stands for. */
  private classed(terms: WeakForm, rank: number): WeakForm {
    return this.marks && this.posed.scheme.time.terms
      ? terms.map(([tested, e]) => [tested, writtenAs(e, rank)])
      : terms;
  }
}

function requireLinearSlopes(e: Expr): void {
  const isSlope = (symbol: Sym) => isJet(symbol) && rankOf(jetOf(symbol) as Jet) > 0;
  const nonlinear = [...collect(e, isSlope).keys()].find((monomial) => hasJets(monomial) && !jetOf(monomial));
  if (!nonlinear) return;
  throw new InputError(
    `${show(nonlinear)} is neither the derivative of a flux nor beside diffusion, so nothing says how it passes from cell to cell.`,
    "Write the equation for the slope, in conservative form; or use continuous elements.",
  );
}

const marked = (terms: WeakForm): Expr =>
  sum(terms.map(([tested, e]) => div(mul(markOf(tested), e), widthsOf(tested))));

/**
 * The laws that a time rule is to advance, and the integrals of what it makes of them, among `all` that there can be.
 * Diffusion can be integrated by parts at any time. A numerical flux is no sum over terms or levels, so a law that has
 * one is put in weak form first, each integral as a term with the mark of its test function.
 */
export function discontinuousForm(posed: Posed, degree: number, fluxes: readonly Expr[]): WeakLaws {
  const { problem, form } = posed;
  const balances = conservationLaw(problem);
  const hasFlux = balances.some(({ flux }) => flux.some((along) => along !== ZERO));
  const space = new Discontinuous(posed, degree, fluxes, hasFlux);
  if (!hasFlux) return { laws: form.laws, integrals: (e) => space.diffusive(e) };
  const { terms, form: pattern = "" } = posed.scheme.time;
  const isNamed = form.laws.some((law) => law.kind === "evolution" && law.parts);
  if ((terms && isNamed) || /\bu_[xyz]/.test(pattern)) throw takesEquationApart();
  const convective = space.convective(balances);
  const weak = (e: Expr) => (jetsIn(e).some(rankOf) ? marked(space.diffusive(e)) : e);
  const laws = form.laws.map((law): Law => {
    const k = balances.findIndex(({ field }) => field === law.field);
    if (law.kind === "constraint" || law.secondOrder || k < 0) return mapLaw(law, weak);
    const rate = add(marked(convective[k]), weak(balances[k].remainder()));
    return { ...(mapLaw({ ...law, rate: ZERO }, weak) as Evolution), rate };
  });
  return { laws, integrals: (e, all) => unmarked(e, all, space) };
}

/** The integrals of an equation that a time rule has made of such laws, among `all`. A term with no mark is the rule's own. */
function unmarked(e: Expr, all: readonly Tested[], space: Discontinuous): WeakForm {
  return [...collect(e, ({ scope }) => scope === TEST)].flatMap(([mark, term]): WeakForm => {
    const tested = all.find((each) => markOf(each) === mark);
    if (tested) return [[tested, sum([...collect(term, isSpacing)].map((each) => mul(widthsOf(tested), ...each)))]];
    if (mark !== ONE) throw takesEquationApart();
    return jetsIn(term).some(rankOf) ? space.diffusive(term) : [[all[0], term]];
  });
}

export const takesEquationApart = (): InputError =>
  new InputError(
    "this rule takes the equation apart or differentiates it, and a numerical flux between discontinuous elements is defined only for the whole of it.",
    "Use a tableau, or a formula in u and u_t; or continuous elements.",
    ["time"],
  );
