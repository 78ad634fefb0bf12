/** The coarse levels of a system are chosen from a guide: a matrix that joins each unknown only to others of its kind. */
import { SparseRows } from "../sparse-rows.ts";

/** Two kinds whose cross-diffusions multiply to this share of their own get the same coarse levels. */
const TIGHT = 0.01;

/** How much each kind diffuses in the rows of each: by how much the entries at the row's node exceed the sum over all nodes. */
function diffusionOf({ size, starts, columns, values }: SparseRows, origins: Int32Array, block: number): Float64Array {
  const diffusion = new Float64Array(block * block);
  const atNode = new Float64Array(block);
  const sums = new Float64Array(block);
  for (let i = 0; i < size; i++) {
    const row = origins[i] % block;
    atNode.fill(0);
    sums.fill(0);
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      const column = origins[columns[e]] % block;
      sums[column] += values[e];
      if (origins[columns[e]] - column === origins[i] - row) atNode[column] = values[e];
    }
    for (let column = 0; column < block; column++)
      diffusion[row * block + column] += Math.abs(atNode[column]) - Math.abs(sums[column]);
  }
  return diffusion.map((each) => Math.max(each, 0));
}

/**
 * For each kind, the kinds of row and column whose entries guide it. Those are its own, unless it is tied to an earlier
 * kind, as the stages of a tableau are, or does not diffuse itself, as in a wave.
 */
function leadersOf(diffusion: Float64Array, block: number): [row: number, column: number][] {
  const at = (row: number, column: number) => diffusion[row * block + column];
  const most = diffusion.indexOf(Math.max(...diffusion));
  const leaders: [number, number][] = [];
  for (let k = 0; k < block; k++) {
    const tied = leaders.find((_, j) => at(j, k) * at(k, j) > TIGHT * at(j, j) * at(k, k));
    const row = diffusion.subarray(k * block, (k + 1) * block);
    const largest = Math.max(...row);
    if (tied) leaders.push(tied);
    else if (largest <= 1e-12 * diffusion[most]) leaders.push([Math.floor(most / block), most % block]);
    else leaders.push([k, row[k] > TIGHT * largest ? k : row.indexOf(largest)]);
  }
  return leaders;
}

/**
 * Unknown i of the matrix is of the kind `origins[i] % block`, and its row has been multiplied by `scales[i]`. `places`
 * is the inverse of `origins`, and is negative where there is no unknown.
 */
export function guideOf(
  matrix: SparseRows,
  scales: Float64Array,
  origins: Int32Array,
  places: Int32Array,
  block: number,
): SparseRows {
  const { size, starts, columns, values } = matrix;
  const leaders = leadersOf(diffusionOf(matrix, origins, block), block);
  const guide = new SparseRows(size);
  for (let i = 0; i < size; i++) {
    const kind = origins[i] % block;
    const [row, column] = leaders[kind];
    const leader = places[origins[i] - kind + row];
    if (leader >= 0) {
      const sign = Math.sign(matrix.entry(leader, places[origins[i] - kind + column]));
      for (let e = starts[leader]; e < starts[leader + 1]; e++) {
        const origin = origins[columns[e]];
        const j = origin % block === column ? places[origin - column + kind] : -1;
        if (j >= 0) guide.push(j, (sign * values[e] * scales[i]) / scales[leader]);
      }
    }
    guide.starts[i + 1] = guide.count;
  }
  return guide;
}
