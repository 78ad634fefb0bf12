/**
 * Algebraic multigrid, as a preconditioner. It reads only the matrix, so it serves any grid, side and stencil.
 *
 * The conditions and the rows of ghosts are no diffusion, so they are eliminated first. What is left is coarsened again and
 * again. A cycle goes down with the residual and smooths on its way up, by incomplete factors with little fill.
 */
import { IncompleteLU } from "../incomplete.ts";
import type { SparseRows } from "../sparse-rows.ts";
import { guideOf } from "./guide.ts";
import { type Structure, unitsOf } from "./structure.ts";
import { type Transfer, transferOf } from "./transfer.ts";

/** What the factors drop: those that eliminate the conditions, those that smooth, and those of a last level that is small. */
const [CONDITION_DROP, SMOOTHER_DROP, LAST_DROP] = [1e-5, 0.02, 1e-8];
/** Without this, the smoother of a wide stencil may magnify an error. */
const DAMPING = 0.5;
/** A level of so few unknowns is solved outright. */
const SMALL = 200;
/** A coarse level with more than this share of the unknowns is not worth having. */
const STALLED = 0.8;

interface Level {
  matrix: SparseRows;
  smoother: IncompleteLU;
  right: Float64Array;
  solution: Float64Array;
  /** To and from the next level. */
  transfer: Transfer | undefined;
}

export class Multigrid {
  private readonly levels: Level[] = [];
  /** The unknowns with those of the conditions first, and the factors that eliminate those. */
  private readonly order: Int32Array;
  private readonly elimination: IncompleteLU;
  /** What the rows and the columns that are left have been multiplied by. */
  private readonly scales: Float64Array;
  private readonly units: Float64Array;
  private readonly ordered: Float64Array;

  /** The rows of the matrix have been multiplied by `scales`. */
  constructor(whole: SparseRows, scales: Float64Array, { block, conditions }: Structure) {
    const { size } = whole;
    const [order, places] = [new Int32Array(size), new Int32Array(size)];
    let count = 0;
    for (let i = 0; i < size; i++) count += conditions[i];
    for (let i = 0, before = 0; i < size; i++) {
      places[i] = conditions[i] ? before : count + i - before;
      order[places[i]] = i;
      before += conditions[i];
    }
    this.order = order;
    this.ordered = new Float64Array(size);
    this.elimination = new IncompleteLU(size);
    const matrix = this.elimination.eliminate(whole.reordered(order, places), count, CONDITION_DROP, this.ordered);
    const origins = order.subarray(count);
    const ofKinds = unitsOf(whole, block);
    const units = new Float64Array(matrix.size);
    for (let i = 0; i < units.length; i++) units[i] = ofKinds[origins[i] % block];
    for (let e = 0; e < matrix.count; e++) matrix.values[e] *= units[matrix.columns[e]];
    this.units = units;
    this.scales = matrix.normalize(block === 1);
    if (block === 1) this.coarsen(matrix);
    else {
      const applied = this.scales.map((scale, i) => scale * scales[origins[i]]);
      const left = places.map((place) => place - count);
      this.coarsen(matrix, guideOf(matrix, applied, origins, left, block));
    }
  }

  /** One cycle, from zero. */
  solve(b: Float64Array, x: Float64Array): void {
    const { order, ordered, scales, units, elimination } = this;
    const { right, solution } = this.levels[0];
    const count = order.length - right.length;
    for (let i = 0; i < order.length; i++) ordered[i] = b[order[i]];
    elimination.forward(ordered);
    for (let i = 0; i < right.length; i++) right[i] = ordered[count + i] * scales[i];
    this.cycle(0);
    for (let i = 0; i < solution.length; i++) ordered[count + i] = solution[i] * units[i];
    elimination.backward(ordered, count);
    for (let i = 0; i < order.length; i++) x[order[i]] = ordered[i];
  }

  /** Adds the level of this matrix, and those below it. A single field is its own guide. */
  private coarsen(matrix: SparseRows, guide?: SparseRows): void {
    const { size } = matrix;
    const candidate = size > SMALL ? transferOf(guide ?? matrix) : undefined;
    const width = candidate?.restriction.size ?? 0;
    const transfer = width > 0 && width < STALLED * size ? candidate : undefined;
    const [right, solution, smoother] = [new Float64Array(size), new Float64Array(size), new IncompleteLU(size)];
    smoother.factor(matrix, candidate ? SMOOTHER_DROP : LAST_DROP, right, DAMPING);
    this.levels.push({ matrix, smoother, right, solution, transfer });
    if (!transfer) return;
    const project = (fine: SparseRows) =>
      transfer.restriction.product(fine.product(transfer.interpolation, width), width);
    const coarse = project(matrix);
    transfer.restriction.scale(coarse.normalize(!guide));
    this.coarsen(coarse, guide && project(guide));
  }

  /** Leaves the level's solution, and overwrites its right-hand side. */
  private cycle(depth: number): void {
    const { matrix, smoother, right, solution, transfer } = this.levels[depth];
    if (transfer) {
      const next = this.levels[depth + 1];
      transfer.restriction.apply(right, next.right);
      this.cycle(depth + 1);
      transfer.interpolation.apply(next.solution, solution);
      matrix.subtract(solution, right);
    } else solution.fill(0);
    smoother.forward(right);
    smoother.backward(right, right.length);
    for (let i = 0; i < right.length; i++) solution[i] += right[i];
  }
}
