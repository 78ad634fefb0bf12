/** How fast the compiled step makes a disturbance grow: the power method, on the step linearized about a solver's own level. */
import { RunError } from "../../../numerics/errors.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { type Estimate, NO_RUN, Unprobed } from "../experiment.ts";

/** A disturbance that does not grow may still swell this many times, as one does that rises like t^2. */
const SWELL = 5;
/** Growth by this factor in the last eight steps is plain, and need be followed no further. */
const PLAIN = 1e3;

/** The `roughness` above which the grid does not resolve a mode. */
const ROUGH = 0.1;

/** The logarithm of the growth in a step. */
interface Disturbance extends Estimate {
  /** Whether the grid fails to resolve what has grown. */
  rough: boolean;
  /** The share by which a step changes the level itself. */
  drift: number;
}

/** A sequence with no period stands in for random numbers, so that a report is the same each time. */
const noise = (seed: number, j: number) => Math.sin(1 + seed + 0.731 * j * j);

/** The mean square of the second differences along the roughest axis, over that of the values. */
function roughness(solver: Solver, changes: readonly Float64Array[]): number {
  const total = changes.reduce((all, change) => change.reduce((sum, value) => sum + value * value, all), 0);
  let stride = 1;
  const shares = solver.axes.map(({ points: { length } }) => {
    let squares = 0;
    for (const change of changes) {
      for (let i = 0; i < change.length; i++)
        if ((Math.floor(i / stride) % length) + 2 < length)
          squares += (change[i] - 2 * change[i + stride] + change[i + 2 * stride]) ** 2;
    }
    stride *= length;
    return squares / total;
  });
  return Math.max(...shares);
}

/** Each array of each level that the solver holds, with its present values, and the size and the first shape of its disturbance. */
function partsOf({ axes, extra, fields: byName }: Solver["stepper"]["model"], height: number) {
  const fields = [...byName.values()];
  const largest = fields.map(({ current }) => current.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  // Along a periodic axis the entries past the last cell repeat the first ones, and their disturbance must too.
  const repeats = fields[0].current.length === axes.reduce((total, { mesh }) => total * (mesh.cells + extra), 1);
  const nodeOf = (entry: number) => {
    if (!repeats) return entry;
    let [node, rest] = [0, entry];
    for (const { mesh } of axes) {
      node = node * mesh.cells + ((rest % (mesh.cells + extra)) % mesh.cells);
      rest = Math.floor(rest / (mesh.cells + extra));
    }
    return node;
  };
  const nodes = repeats ? axes.reduce((total, { mesh }) => total * mesh.cells, 1) : fields[0].current.length;
  return fields.flatMap(({ current, past = [] }, k) =>
    [current, ...past].map((array) => ({
      array,
      base: array.slice(),
      size: height * (Math.max(largest[k], 1e-3 * Math.max(...largest)) || 1),
      // Differences have the mean zero, which a constraint such as Poisson's equation may need.
      shape: array.map((_, j) => noise(k, nodeOf(j)) - noise(k, (nodeOf(j) + 1) % nodes)),
    })),
  );
}

/** The growth in a step, from the logarithms of the sizes. It compares the peaks of two quarters of the run, since a disturbance that oscillates is small at times. */
function slopeOf(logs: readonly number[]): Estimate {
  const quarter = logs.length >> 2;
  const [earlier, later] = [3, 1].map((back) => Math.max(...logs.slice(-back * quarter).slice(0, quarter)));
  if (Number.isNaN(later - earlier)) throw new Unprobed(NO_RUN);
  return { value: (later - earlier) / (2 * quarter), doubt: Math.log(SWELL) / (2 * quarter) };
}

/** `height` is the size of the disturbance over that of the fields. The solver must be past its start-up. */
export function growthOn(solver: Solver, dt: number, steps: number, height: number): Disturbance {
  // biome-ignore lint/complexity/useLiteralKeys: no user needs the levels that a solver holds, so they stay private.
  const stepper = solver["stepper"];
  const parts = partsOf(stepper.model, height);
  const rewind = stepper.save();
  const disturb = (by: number) => {
    rewind();
    for (const { array, base, size, shape } of parts)
      for (let j = 0; j < array.length; j++) array[j] = base[j] + by * size * shape[j];
  };
  solver.step(dt);
  const undisturbed = parts.map(({ array }) => array.slice());
  const drifts = parts.map(
    ({ array, base, size }) => array.reduce((most, value, j) => Math.max(most, Math.abs(value - base[j])), 0) / size,
  );
  const drift = height * Math.max(...drifts);
  const entries = parts.reduce((total, { array }) => total + array.length, 0);
  const logs = [0];
  let scale = 1;
  const isPlain = () => logs.length >= 16 && !(logs[logs.length - 1] - logs[logs.length - 9] < Math.log(PLAIN));
  while (logs.length <= steps && !isPlain()) {
    disturb(scale);
    solver.step(dt);
    let squares = 0;
    for (const [k, { array, size, shape }] of parts.entries()) {
      for (let j = 0; j < array.length; j++) {
        shape[j] = (array[j] - undisturbed[k][j]) / size;
        squares += shape[j] ** 2;
      }
    }
    if (squares === 0) return { value: Number.NEGATIVE_INFINITY, doubt: 0, rough: false, drift };
    if (!Number.isFinite(squares)) throw new RunError(solver.t, "the disturbance is not finite.");
    scale = Math.sqrt(entries / squares);
    logs.push(logs[logs.length - 1] - Math.log(scale));
  }
  const [plain, moved] = [0, scale].map((by) => {
    disturb(by);
    return solver.components.map((name) => solver.values(name).slice());
  });
  const changes = moved.map((values, k) => values.map((value, j) => value - plain[k][j]));
  return { ...slopeOf(logs), rough: roughness(solver, changes) > ROUGH, drift };
}
