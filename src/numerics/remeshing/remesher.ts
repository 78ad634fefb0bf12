/**
 * A mesh that follows the solution in one dimension. After each step the error in space is estimated. As it nears the
 * tolerance the knots are placed anew, and a step that has passed it is taken again on the new ones. That is the design
 * of BACOL: Wang, Keast and Muir (2004), J. Comput. Appl. Math. 169.
 */

import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Model } from "../module/model.ts";
import { type Detail, FEWEST_ADAPTED } from "../module/setup.ts";
import type { Archive } from "../state/archive.ts";
import type { Stepper } from "../stepping/stepper.ts";
import type { Controller } from "../stepping/tolerance/controller.ts";
import { measuredNames } from "../stepping/tolerance/estimator.ts";
import { equidistributed, type Zone } from "./knots.ts";
import { Pieces } from "./pieces.ts";
import { Projection } from "./projection.ts";

export interface RemeshingReport {
  /** How often the knots were placed anew after the start. */
  meshes: number;
  /** The cells of any level. */
  fewest: number;
  most: number;
  /** The estimate for the current level alone, as a share of the size of each field. */
  error: number;
}

/** In tolerances: the error that new knots aim at, the one that calls for them, and the one at which a step is taken again. */
const [AIM, DUE, REJECTED] = [0.04, 0.25, 0.6];
/** The most that a width changes from one mesh to the next. */
const [MAX_CUT, MAX_GROWTH] = [8, 2.5];
/** This often, the mesh is checked for waste: whether it could do with this share of its cells. */
const [CHECK_EVERY, WASTEFUL] = [8, 0.55];
/** Fine cells reach as far ahead of a front as it travels in this many steps, but no more than this many of their widths. */
const [STEPS_AHEAD, CELLS_AHEAD] = [60, 12];
const [MAX_ROUNDS, MAX_CELLS] = [24, 20_000];
/** A field that is this far below the others at the start is round-off. */
const NOTHING = 1e-13;

/** Builds the model on other knots, has `carry` give it a level, and goes on with it. */
export type Move = (knots: number[], carry: (model: Model) => void) => void;

export class Remesher {
  readonly report: RemeshingReport;
  private cachedPieces?: Pieces;
  /** The last estimate at each knot. */
  private errors = new Float64Array(0);
  /** The knots for the next step. They wait until then, so that what is read of a level is what was computed. */
  private next?: number[];
  private readonly saved: Float64Array[] = [];
  /** No cell is made narrower. A jump in the data would ask for that without end, and misplaces no more than this. */
  private readonly narrowest: number;
  /** For a velocity, the place of its field. Its error counts by what it would add to that over the span. */
  private readonly parents: number[];
  private readonly span: number;

  /** No cell is wider than one of `cells` equal ones, and the `detail` is refined in step with those. */
  constructor(
    private readonly stepper: Stepper,
    private readonly tol: number,
    private readonly cells: number,
    private readonly detail: Detail | undefined,
    private readonly move: Move,
  ) {
    const { left, right, cells: count } = stepper.model.axes[0].mesh;
    const { time } = stepper.model;
    this.span = time[1] - time[0];
    this.parents = measuredNames(stepper.model).map((name, _, all) => all.findIndex((other) => name === `${other}_t`));
    const share = Math.min(Math.max(tol / 100, 1e-10), 1e-7);
    this.narrowest = Math.max(share * (right - left), 1e-12 * Math.max(-left, right));
    this.report = { meshes: 0, fewest: count, most: count, error: 0 };
  }

  archive(archive: Archive): void {
    [, this.next] = archive.pass([this.report, this.next]);
  }

  /** Fits the initial data on one mesh after another, until they are resolved. */
  start(): void {
    const { stepper, report } = this;
    let zones: Zone[] = [];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      this.move(this.knotsFor(zones, true), (model) => stepper.fit(model));
      // Until the data are resolved, coefficients may be far larger than values.
      const { pieces } = this;
      const sizes = pieces.measured.map((field) => largestOf(pieces.widths.map((_, j) => pieces.at(field, j, 0.5, 0))));
      const most = Math.max(...sizes);
      const worst = this.estimate(sizes.map((size) => (size > NOTHING * most ? size : most || 1)));
      if (worst <= DUE * this.tol) break;
      zones = this.zones();
    }
    report.fewest = report.most = this.pieces.widths.length;
  }

  /** Has the controller take one step, on knots that resolve both its ends. */
  take(controller: Controller, until: number, longest?: number): void {
    const { stepper, tol } = this;
    for (let round = 1, limit = longest; ; round++) {
      if (this.next) this.remesh(this.next);
      const [from, back] = [stepper.time, stepper.save(this.saved)];
      controller.take(until, limit);
      const worst = this.estimate(controller.sizes);
      if (worst <= DUE * tol && (stepper.steps % CHECK_EVERY || !this.isWasteful())) return;
      const zones = this.zones(controller.sizes);
      if (worst <= REJECTED * tol || round === MAX_ROUNDS) {
        const knots = this.knotsFor(zones);
        if (worst > DUE * tol || knots.length < (WASTEFUL + 0.2) * this.errors.length) this.next = knots;
        return;
      }
      limit = stepper.time - from;
      back();
      controller.report.rejected++;
      this.estimate(controller.sizes);
      this.next = this.knotsFor([...zones, ...this.zones()]);
    }
  }

  /** Those of the present model, which new parameters replace as new knots do. */
  private get pieces(): Pieces {
    if (this.cachedPieces?.model !== this.stepper.model) this.cachedPieces = new Pieces(this.stepper.model);
    return this.cachedPieces;
  }

  private remesh(knots: number[]): void {
    const { report, pieces: old } = this;
    this.move(knots, (model) => {
      this.cachedPieces = new Pieces(model);
      new Projection(old, this.cachedPieces).apply();
    });
    this.next = undefined;
    report.meshes++;
    report.fewest = Math.min(report.fewest, knots.length - 1);
    report.most = Math.max(report.most, knots.length - 1);
  }

  /** Finds the error at each knot, and gives the largest that narrower cells could lessen. */
  private estimate(sizes: readonly number[]): number {
    const { pieces, report, narrowest } = this;
    const { widths, knots } = pieces;
    if (this.errors.length !== widths.length) this.errors = new Float64Array(widths.length);
    const errors = this.errors.fill(0);
    for (const [k, values] of pieces.measured.entries())
      pieces.estimate(values, Math.max(sizes[k], sizes[this.parents[k]] / this.span || 0), errors);
    // Where the equation's data break, a high derivative of the solution itself jumps.
    for (const pin of this.detail?.lasting?.breaks ?? []) errors[knots.indexOf(pin)] = 0;
    let worst = 0;
    for (let j = 0; j < errors.length; j++) if (widths[j] > 2 * narrowest) worst = Math.max(worst, errors[j]);
    report.error = largestOf(errors);
    return worst;
  }

  /** How many times wider the cells at a knot could be. */
  private growth(j: number): number {
    const factor = ((AIM * this.tol) / this.errors[j]) ** (1 / (this.pieces.splines.degree + 1));
    return Math.min(Math.max(factor, 1 / MAX_CUT), MAX_GROWTH);
  }

  private isWasteful(): boolean {
    const { length } = this.errors;
    let needed = 0;
    for (let j = 0; j < length; j++) needed += 1 / this.growth(j);
    return length > 2 * this.cells && needed < WASTEFUL * length;
  }

  /** The widths that the last estimate asks for. With the fields' `sizes`, each zone also reaches ahead of the last step. */
  private zones(sizes?: readonly number[]): Zone[] {
    const { pieces, narrowest } = this;
    const { mesh } = pieces.splines;
    const { cells, periodic } = mesh;
    const names = [...this.stepper.model.fields.keys()];
    const now = pieces.measured;
    const before = measuredNames(this.stepper.model).map((name) => this.saved[names.indexOf(name)]);
    const zones: Zone[] = [];
    for (let j = periodic ? 0 : 1; j < cells; j++) {
      const width = Math.max(pieces.widths[j] * this.growth(j), narrowest);
      const ahead = sizes ? STEPS_AHEAD * this.travel(j, before, now, sizes) : 0;
      const reach = Math.min(Math.abs(ahead), CELLS_AHEAD * width);
      const from = mesh.at(j === 1 && !periodic ? 0 : j - 0.5);
      const to = mesh.at(j === cells - 1 && !periodic ? cells : j + 0.5);
      zones.push(ahead < 0 ? [from - reach, to, width] : [from, to + reach, width]);
    }
    return zones;
  }

  /** The shift that best explains how the values and the slopes at a knot have changed. */
  private travel(j: number, before: Float64Array[], now: Float64Array[], sizes: readonly number[]): number {
    const { pieces } = this;
    let along = 0;
    let norm = 0;
    for (let k = 0; k < now.length; k++)
      for (let order = 0; order < 2; order++) {
        const unit = (order ? pieces.widths[j] : 1) / sizes[k];
        const slope = unit * pieces.at(now[k], j, 0, order + 1);
        along += slope * unit * (pieces.at(before[k], j, 0, order) - pieces.at(now[k], j, 0, order));
        norm += slope * slope;
      }
    return along / norm || 0;
  }

  private knotsFor(zones: readonly Zone[], atStart = false): number[] {
    const { stepper, detail, cells, narrowest } = this;
    const { left, right, periodic } = stepper.model.axes[0].mesh;
    const data = atStart ? [detail?.lasting, detail?.initial] : [detail?.lasting];
    const all: Zone[] = [...zones, [left, right, (right - left) / cells]];
    for (const [from, to, width] of data.flatMap((each) => each?.zones ?? []))
      all.push([from, to, Math.max((width * FEWEST_ADAPTED) / cells, narrowest)]);
    const pins = [left, right];
    for (const x of data.flatMap((each) => each?.breaks ?? []))
      if (x > left && x < right && pins.every((pin) => Math.abs(x - pin) > 2 * narrowest)) pins.push(x);
    const knots = equidistributed(
      all,
      pins.sort((a, b) => a - b),
      periodic,
      MAX_CELLS,
    );
    if (knots) return knots;
    throw new RunError(
      stepper.time,
      `the mesh would need over ${MAX_CELLS} cells to meet the tolerance. Likely causes: a solution that jumps or blows up, or a scheme that is unstable on uneven cells.`,
    );
  }
}
