import { FINAL, WITHIN_NEWTON } from "../linear/sparse.ts";
import type { TensorWeights } from "../mesh/axis-weights.ts";
import { outerProduct } from "../mesh/tensor.ts";
import type { Assembly } from "../module/model.ts";
import { Gauge, withPin } from "../stages/gauge.ts";
import { Iteration, type StageDefinition, type SystemView } from "../stages/iteration.ts";
import type { Archive } from "../state/archive.ts";
import { upTo } from "./axis.ts";
import type { Elements, Region, Test, Trial } from "./elements.ts";
import type { Level, Sample } from "./level.ts";
import { type Coupling, ElementMatrix } from "./matrix.ts";

/** The arrays of a term, with an entry for each of its points. */
export interface AtPoints {
  count: number;
  /** The coordinates, and then on a face or a side the width of the cells across it. */
  geometry: readonly Float64Array[];
  values: readonly Float64Array[];
  residuals: readonly Float64Array[];
  partials: readonly Float64Array[];
}

/** The part of a stage's equations that is taken in one region. Each list says what the arrays of that name are. */
export interface Term extends Region {
  values: readonly (Trial & { of: Float64Array; field: number })[];
  /** The rows of a coefficient are counted as the unknowns are. */
  residuals: readonly (Test & { row: number })[];
  partials: readonly (Trial & { residual: number; unknown: number })[];
  evaluate(points: AtPoints, t: number, dt: number, withJacobian: boolean): void;
}

export interface ElementStageDefinition extends StageDefinition {
  /** The number of levels that it solves for together. */
  levels: number;
  terms: readonly Term[];
}

/** A term with its arrays and tables. */
interface Placed {
  term: Term;
  points: AtPoints;
  tests: TensorWeights[];
  /** The values that are gathered anew for each evaluation. */
  varying: { of: Float64Array; trial: TensorWeights; values: Float64Array }[];
}

/** A stage on elements, in any dimension. Its terms work point by point, and the tables of the space do the rest. */
export class ElementStage extends Iteration {
  private readonly terms: Placed[];
  /** What the terms read of the levels that are known. */
  private readonly known: { level: Level; samples: Sample[] }[] = [];
  private readonly couplings: Coupling[] = [];
  private readonly residuals: Float64Array[];
  /** For each unknown, the coefficients that no term has a row for: ghosts that it does not use. */
  private unused?: Uint8Array[];
  private matrix?: ElementMatrix;
  /** Whether the values of the known levels are at the points. */
  private gathered = false;

  constructor(
    private readonly elements: Elements,
    private readonly definition: ElementStageDefinition,
  ) {
    super(definition);
    const { unknowns, start, solves, levels, terms } = definition;
    const fieldOf = (unknown: number) => Math.floor(unknown / levels);
    let buffers = 0;
    this.residuals = unknowns.map(() => elements.buffer(buffers++, elements.size));
    this.terms = terms.map((term) => {
      const geometry = elements.geometry(term);
      const count = geometry[0].length;
      const buffer = () => elements.buffer(buffers++, count);
      const [residuals, partials] = [term.residuals.map(buffer), term.partials.map(buffer)];
      const tests = term.residuals.map((test) => elements.test(term, fieldOf(test.row), test));
      for (const [k, partial] of term.partials.entries()) {
        const { residual, unknown: column } = partial;
        const trial = elements.trial(term, fieldOf(column), partial);
        this.couplings.push({
          row: term.residuals[residual].row,
          column,
          test: tests[residual],
          trial,
          values: partials[k],
        });
      }
      const varying: Placed["varying"] = [];
      const values = term.values.map((value) => {
        const trial = elements.trial(term, value.field, value);
        const k = unknowns.indexOf(value.of);
        // A single solve reads its unknowns only as they start.
        const known = k < 0 ? value.of : solves === 1 && start?.[k];
        if (known) return this.sample(known, trial, count).values;
        return varying[varying.push({ of: value.of, trial, values: buffer() }) - 1].values;
      });
      return { term, points: { count, geometry, values, residuals, partials }, tests, varying };
    });
    this.jacobianCost = 4;
  }

  override solve(t: number, dt: number): void {
    this.gathered = false;
    super.solve(t, dt);
  }

  override archive(archive: Archive): void {
    super.archive(archive);
    if (!archive.pass(Boolean(this.matrix))) return;
    this.matrix ??= this.newMatrix();
    this.matrix.archive(archive);
    this.gauge = archive.pass(this.gauge ?? this.gaugeFor(this.matrix.places));
  }

  assembly(): Assembly {
    const { elements, idle, residuals } = this;
    const { unknowns } = this.definition;
    const matrix = new ElementMatrix(elements, this.couplings, idle);
    return {
      places: Int32Array.from(upTo(elements.size)),
      assemble: (t, dt, residual, add) => {
        this.gathered = false;
        this.evaluate(t, dt, Boolean(add));
        for (const [k, unknown] of unknowns.entries())
          for (let i = 0; i < elements.size; i++)
            residual[i * unknowns.length + k] += (idle[k][i] ? unknown : residuals[k])[i];
        if (add) matrix.list(add);
      },
    };
  }

  override release(): void {
    [this.matrix, this.gauge] = [undefined, undefined];
    this.factoredFor = Number.NaN;
  }

  protected correct(t: number, dt: number, refresh: boolean): void {
    const { residuals, changes } = this;
    const { unknowns, solves, matrixOf } = this.definition;
    const lent = matrixOf instanceof ElementStage ? matrixOf.matrix : undefined;
    const withJacobian = !lent && (refresh || !this.matrix);
    this.evaluate(t, dt, withJacobian);
    if (!lent) this.matrix ??= this.newMatrix();
    const matrix = lent ?? (this.matrix as ElementMatrix);
    const { vector, places, idle } = matrix;
    this.gauge ??= this.gaugeFor(places);
    if (withJacobian && !matrix.assemble(this.gauge?.placements.map(({ pin }) => pin) ?? []))
      throw matrix.isFinite ? this.singular(t) : this.notFinite(t);
    const block = unknowns.length;
    for (let k = 0; k < block; k++) {
      const residual = residuals[k];
      const unused = idle[k];
      const unknown = unknowns[k];
      for (let i = 0; i < places.length; i++) vector[places[i] * block + k] = unused[i] ? unknown[i] : residual[i];
    }
    this.solveSystem(t, vector, withJacobian, () => matrix.solve(solves === "converge" ? WITHIN_NEWTON : FINAL));
    for (let k = 0; k < block; k++) {
      const unknown = unknowns[k];
      let change = 0;
      for (let i = 0; i < places.length; i++) {
        const correction = vector[places[i] * block + k];
        unknown[i] -= correction;
        change = Math.max(change, Math.abs(correction));
      }
      changes[k] = change;
    }
  }

  protected systemView(): SystemView | undefined {
    const { matrix } = this;
    if (!matrix) return undefined;
    const indices = new Int32Array(matrix.places.length);
    for (const [i, place] of matrix.places.entries()) indices[place] = i;
    return { size: matrix.vector.length, index: (place) => indices[place], times: (row, x) => matrix.times(row, x) };
  }

  private get idle(): Uint8Array[] {
    this.unused ??= this.definition.unknowns.map((_, k) => this.filled(k, () => true).map((filled) => 1 - filled));
    return this.unused;
  }

  private sample(coefficients: Float64Array, trial: TensorWeights, count: number): Sample {
    const { known } = this;
    const level = this.elements.level(coefficients);
    const read = known.find((each) => each.level === level) ?? known[known.push({ level, samples: [] }) - 1];
    return read.samples[read.samples.push(level.sample(trial, count)) - 1];
  }

  private newMatrix(): ElementMatrix {
    return new ElementMatrix(this.elements, this.couplings, this.idle, (k) => this.filled(k, ({ side }) => !side));
  }

  private evaluate(t: number, dt: number, withJacobian: boolean): void {
    for (const residual of this.residuals) residual.fill(0);
    if (!this.gathered) for (const { level, samples } of this.known) level.refresh(samples);
    for (const { term, points, tests, varying } of this.terms) {
      for (const { of, trial, values } of varying) trial.gather(of, values);
      term.evaluate(points, t, dt, withJacobian);
      for (let k = 0; k < tests.length; k++)
        tests[k].scatter(points.residuals[k], this.residuals[term.residuals[k].row]);
    }
    this.gathered = true;
  }

  /** The coefficients whose row for an unknown some of the terms add to. */
  private filled(unknown: number, among: (term: Term) => boolean): Uint8Array {
    const {
      lengths: [nx, ny = 1],
      size,
    } = this.elements;
    const flags = new Uint8Array(size);
    for (const { term, tests } of this.terms.filter((each) => among(each.term))) {
      const test = tests.find((_, k) => term.residuals[k].row === unknown);
      const [x, y = [0], z = [0]] = test?.tables.map(({ indices }) => indices) ?? [[]];
      for (const k of z) for (const j of y) for (const i of x) flags[(k * ny + j) * nx + i] = 1;
    }
    return flags;
  }

  /** Each row of an equation is a mean of it, so a uniform source adds the same to all. */
  private gaugeFor(places: Int32Array): Gauge | undefined {
    const { floating, unknowns } = this.definition;
    if (!floating) return undefined;
    const { along, size } = this.elements;
    const integrals = along.map((axis) => {
      const alongAxis = Array<number>(axis.size).fill(0);
      for (const k of upTo(axis.splines.count)) alongAxis[axis.index(k)] = axis.splines.integral(k);
      return alongAxis;
    });
    const weights = [...outerProduct(integrals)];
    return new Gauge(
      floating.unknowns.map((k) => {
        const inside = this.filled(k, ({ side }) => !side);
        const columns = upTo(size).map((i) => places[i] * unknowns.length + k);
        const rows = columns.filter((_, i) => inside[i]);
        return withPin({ rows, columns, weights, value: (i) => unknowns[k][i] });
      }),
    );
  }
}
