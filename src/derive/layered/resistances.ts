/**
 * The flux through a cell that holds an interface. It is nearly constant there while the slope is not, so the resistances
 * of the cell's layers add up.
 */

import { hasJets, jetSymbol, jetsIn } from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import { linearIn } from "../../symbolic/expand.ts";
import {
  add,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  mul,
  num,
  ONE,
  product,
  type Sym,
  sub,
  sym,
} from "../../symbolic/expr.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { type Conductor, reciprocal } from "./divergence-form.ts";
import { over } from "./means.ts";
import type { Medium } from "./medium.ts";

interface InSeries {
  /** How far the layers of each cell are in series: 1 where an interface cuts across it, and 0 in an uncut cell. */
  share: Expr;
  /** The flux through the cell. */
  flux: Expr;
  /** The slope as it varies within the cell. */
  slope: Expr;
}

export class Resistances {
  /** The values that are constant in a cell, each under a placeholder that keeps it from being averaged with the data. */
  private readonly cellValues = new Map<Sym, { axis: number; value: Expr }>();
  /** A conductor has an empty entry while its own is being found. */
  private readonly series = new Map<Conductor, InSeries | undefined>();

  constructor(private readonly medium: Medium) {}

  /** Integrates slope = (flux - drift)/conductivity over a cell, with the flux constant. */
  inSeries(conductor: Conductor): InSeries | undefined {
    const { medium } = this;
    if (this.series.has(conductor)) {
      // Fields whose fluxes hold each other's slopes would need a matrix of resistances.
      if (!this.series.get(conductor)) medium.noteCrossed([conductor]);
      return this.series.get(conductor);
    }
    this.series.set(conductor, undefined);
    const { axis, conductivity } = conductor;
    const [{ along }] = medium.equations.filter(({ conductors }) => conductors.includes(conductor));
    const cell = over(along, axis, "cell");
    const resistance = this.resistance(conductivity);
    const drift = this.withLocalSlopes(conductor.drift, axis);
    const mean = (e: Expr) => this.withCellValues(medium.averager.mean(e, cell), axis);
    const width = mean(ONE);
    const flux = div(add(mul(width, conductor.slope), mean(mul(drift, resistance))), mean(resistance));
    const share = medium.averager.table("inSeries", medium.frozen(conductivity), cell);
    const [cellShare, cellFlux, cellSlope] = [share, flux, conductor.slope].map((value) => this.cellValue(value, axis));
    const slope = add(mul(cellShare, sub(cellFlux, drift), resistance), mul(sub(1, cellShare), cellSlope));
    const found = { slope, share, flux: mul(width, flux) };
    this.series.set(conductor, found);
    return found;
  }

  /** e with each slope along an axis as it varies within a cell. */
  withLocalSlopes(e: Expr, axis: number): Expr {
    const conductors = this.medium.kinksIn(e).filter((each) => each.axis === axis);
    return mapSymbols(e, (symbol) => {
      const conductor = conductors.find(({ slope }) => slope === symbol);
      return conductor && this.inSeries(conductor)?.slope;
    });
  }

  /** Replaces the placeholders that those slopes hold along one axis, each by what `place` makes of its value. */
  withCellValues(e: Expr, axis: number, place = (value: Expr) => value): Expr {
    return mapSymbols(e, (symbol) => {
      const entry = this.cellValues.get(symbol);
      return entry?.axis === axis ? place(entry.value) : undefined;
    });
  }

  /**
   * The bending moment in diff(stiffness*u_xx, x, 2), if the stiffness has an interface. A second difference is the mean of u_xx
   * under a hat, where the moment is nearly constant.
   */
  moment({ flux, times }: Divergence): Expr | undefined {
    const [jet, ...others] = jetsIn(flux);
    if (times !== 2 || others.length || jet.x !== 2 || this.medium.problem.domain.length > 1) return undefined;
    const form = hasInterface(flux) ? linearIn(flux, jetSymbol(jet)) : undefined;
    if (!form || hasJets(form.slope)) return undefined;
    const mean = (e: Expr) => this.medium.averager.mean(mul(e, this.resistance(form.slope)), [{ over: "hat" }]);
    return div(add(jetSymbol(jet), mean(form.rest)), mean(ONE));
  }

  private cellValue(value: Expr, axis: number): Sym {
    const symbol = sym(`cell value ${this.cellValues.size}`, "placeholder");
    this.cellValues.set(symbol, { axis, value });
    return symbol;
  }

  /** The reciprocal of a conductivity, with what depends on place alone as one factor, if it can be. */
  private resistance(conductivity: Expr): Expr {
    const terms = [...this.medium.averager.split(conductivity)];
    const whole = terms.length === 1 ? mul(...terms[0]) : conductivity;
    return div(product(factorsOf(whole).map(reciprocal)), num(coefficientOf(whole)));
  }
}
