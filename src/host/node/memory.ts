/** Refuses a grid that cannot fit in memory, where the system would kill the run part of the way in. */
import { totalmem } from "node:os";
import { brief } from "../../analyze/figures.ts";
import { InputError } from "../../numerics/errors.ts";
import type { SolverOptions } from "../../numerics/module/setup.ts";
import type { SolverModule } from "../../study/compile/compiled.ts";

/** Below this many cells, no trial is worth its time. */
const LARGE = 1_000_000;
/** The cells along each axis of a trial grid, by the number of axes. */
const TRIAL = [16_384, 128, 24];
/** Ghosts and padding along an axis, taken on the high side so that the estimate stays low. */
const MARGIN = 8;

const available = () => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);

/** What a solver on a small grid takes, scaled up. Some solves allocate more later, so this is a lower bound. */
export function requireMemory(
  { about, createSolver }: SolverModule,
  options: SolverOptions,
  limit = available(),
): void {
  const given = [options.cells ?? []].flat();
  const cells = about.periodic.map((_, axis) => given[axis] ?? given[0] ?? 0);
  if (cells.reduce((a, b) => a * b) < LARGE) return;
  const trial = cells.map((count) => Math.min(count, TRIAL[cells.length - 1]));
  const before = process.memoryUsage().arrayBuffers;
  try {
    createSolver({ ...options, cells: trial });
  } catch {
    // Whatever is wrong will show on the real grid, in its own words.
    return;
  }
  const used = process.memoryUsage().arrayBuffers - before;
  const needed = cells.reduce((bytes, count, axis) => (bytes * (count + MARGIN)) / (trial[axis] + MARGIN), used);
  if (needed <= limit) return;
  throw new InputError(
    `this grid needs ${brief(needed / 1e9, 2)} GB or more, and the machine has ${brief(limit / 1e9, 2)} GB.`,
    "Use fewer cells, with a scheme of higher order.",
    ["cells"],
  ).with({ code: "resources" });
}
