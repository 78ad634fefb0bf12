/** Why a stage has failed, as far as its equations at the start of the step show it. */

import type { BandSystem } from "../linear/band-system.ts";
import type { Mesh } from "../mesh/mesh.ts";

const brief = (value: number): string => String(Number(value.toPrecision(3)));

/** `system` holds the residual and the Jacobian at the starting `values`, each of which has a row at each coefficient. */
export function faultyRow(system: BandSystem, mesh: Mesh, values: readonly Float64Array[]): string | undefined {
  const { residual, jacobian, size } = system;
  const width = jacobian.length / residual.length;
  const extra = size / values.length - mesh.cells;
  const entries = (row: number) => jacobian.subarray(row * width, (row + 1) * width);
  const first = (test: (row: number) => boolean) => {
    const row = residual.subarray(0, size).findIndex((_, i) => test(i));
    if (row < 0) return undefined;
    const index = Math.floor(row / values.length);
    const x = mesh.at(Math.min(Math.max(index - ((extra - 1) >> 1), 0), mesh.cells));
    return `near ${mesh.coordinate} = ${brief(x)}, where the solution is about ${brief(values[row % values.length][index])}`;
  };

  const undefinedAt = first((row) => !Number.isFinite(residual[row]));
  if (undefinedAt)
    return `The equation or its data have no finite value ${undefinedAt}. Look for a root or a logarithm of a negative number, a division by zero, or an overflow.`;
  const steepAt = first((row) => !entries(row).every(Number.isFinite));
  if (steepAt)
    return `The equation has an infinite derivative by the solution ${steepAt}. Smooth that term, or use \`linearize: fixed-point\` or an explicit scheme, which need no derivative.`;
  // A periodic system has spare rows beyond its ends.
  const spare = mesh.periodic ? extra * values.length : 0;
  const emptyAt = first((row) => row >= spare && row < size - spare && entries(row).every((entry) => entry === 0));
  return (
    emptyAt &&
    `No unknown is left in the equation ${emptyAt}: all their coefficients vanish there. Keep those away from zero.`
  );
}
