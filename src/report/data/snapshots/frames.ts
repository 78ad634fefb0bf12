/** What the pictures of a run are drawn from: a bounded number of levels, at no more points than a picture shows. */
import { RunError } from "../../../numerics/errors.ts";
import { withinCells } from "../../../numerics/remeshing/knots.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { sampler } from "./sampler.ts";
import { goesRound, pointsOf, type Snapshot, shapeOf, staggeredOf, totalsOf, volume } from "./snapshot.ts";
import { discOf, type Surface } from "./surface.ts";

export interface Curve {
  x: Float64Array;
  y: Float64Array;
}

interface Quantity {
  name: string;
  axes: readonly string[];
}

export type Profile = Quantity & { curve: Curve; exact?: Curve };
export type Plane = Quantity & { surface: Surface; slice?: string };

/** One quantity at one time: a profile in one dimension, and otherwise a plane. */
export type View = Profile | Plane;

/** In three dimensions a quantity has three views, which their slices tell apart. */
export const sliceText = (view: View): string => ("slice" in view && view.slice ? ` on ${view.slice}` : "");

export interface Frame extends ReturnType<typeof totalsOf> {
  t: number;
  steps: number;
  /** The user asked for this time. */
  chosen: boolean;
  /** The same quantities in the same order in every frame. */
  views: View[];
  errors: Record<string, number>;
  /** Of an adaptive mesh. */
  knots?: Float64Array;
}

/** Profiles are cheap, and a map of space and time needs many. */
const FRAMES = { line: 201, plane: 41 };
const PARTS_DRAWN = 4;
const MAX_POINTS = { line: 1600, plane: 256 };

type Points = Omit<Snapshot, "values">;

/** Keeps the extremes of each group of points, so that a spike or a sawtooth is still seen. */
export function curveOf(x: Float64Array, y: Float64Array): Curve {
  if (x.length <= MAX_POINTS.line) return { x: x.slice(), y: y.slice() };
  const groups = MAX_POINTS.line / 2;
  const kept = Array.from({ length: groups }, (_, group) => {
    const [from, to] = [group, group + 1].map((k) => Math.floor((k * x.length) / groups));
    let [low, high] = [from, from];
    for (let i = from; i < to; i++) {
      if (y[i] < y[low]) low = i;
      if (y[i] > y[high]) high = i;
    }
    return low < high ? [low, high] : [high, low];
  });
  const indices = [0, ...kept.flat(), x.length - 1];
  return { x: Float64Array.from(indices, (i) => x[i]), y: Float64Array.from(indices, (i) => y[i]) };
}

/** Up to `most` of the indices below `count`, evenly spread, with both ends. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, k) => k && Math.round((k * (count - 1)) / (length - 1)));
}

/** The plane of two axes, through the middle of the third. It gives the view of any quantity. */
function planeOf(points: Points, plane: readonly [number, number]) {
  const { axes, positions } = points;
  const shape = shapeOf(points);
  const normal = 3 - plane[0] - plane[1];
  const middle = Math.floor((shape[normal] ?? 0) / 2);
  const stride = (axis: number) => volume(shape.slice(0, axis));
  const round = goesRound(points);
  const [across, up] = plane.map((axis) => spread(shape[axis], MAX_POINTS.plane));
  const nodes = up.flatMap((k) =>
    across.map((j) => j * stride(plane[0]) + k * stride(plane[1]) + middle * stride(normal)),
  );
  // A grid turns about z. Its other planes are drawn as the grid has them.
  const placed = positions.length > 0 && normal === 2;
  const [x, y] = plane.map((axis) =>
    Float64Array.from(nodes, (i) =>
      placed ? positions[axis][1][i] : axes[axis][1][Math.floor(i / stride(axis)) % shape[axis]],
    ),
  );
  const slice = axes[normal] && `${axes[normal][0]} = ${Number(axes[normal][1][middle].toFixed(12)).toPrecision(3)}`;
  const pick = (list: Float64Array) => Float64Array.from(nodes, (i) => list[i]);
  return (name: string, values: Float64Array, imaginary?: Float64Array): View => {
    const surface = { columns: across.length, x, y, values: pick(values), imaginary: imaginary && pick(imaginary) };
    const names = placed ? ["x", "y"] : plane.map((axis) => axes[axis][0]);
    return { name, axes: names, slice, surface: round ? discOf(surface) : surface };
  };
}

const PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** `read` gives something else to show of each real quantity, such as its error, at the output points. */
export function viewsOf(solver: Solver, read?: (name: string) => Float64Array): View[] {
  const { fields, complex = [], lumped = [] } = solver.about;
  const points = pointsOf(solver);
  const [[axis, x], ...others] = points.axes;
  const planesOf = (at: Points) => PLANES.slice(0, [0, 1, 3][others.length]).map((plane) => planeOf(at, plane));
  const planes = planesOf(points);
  const { knots } = solver.remeshing ?? {};
  // The knots of an adaptive mesh are too few to draw its pieces by.
  const between = knots && withinCells(knots, PARTS_DRAWN);
  const real = (name: string): View[] => {
    const staggered = read ? undefined : staggeredOf(solver, name);
    const values = read?.(name) ?? staggered?.values ?? solver.values(name);
    if (planes.length)
      return (staggered ? planesOf({ ...points, axes: staggered.axes }) : planes).map((view) => view(name, values));
    const exact = solver.exact(name);
    const curve =
      between && !read
        ? curveOf(
            between,
            between.map((at) => solver.evaluate(name, at)),
          )
        : curveOf(staggered?.axes[0][1] ?? x, values);
    return [{ name, axes: [axis], curve, exact: exact && curveOf(x, exact) }];
  };
  // A lumped unknown has no profile to show, and is drawn among the probes.
  const spreadOut = fields.filter((u) => !lumped.includes(u) || complex.includes(u));
  return (spreadOut.length ? spreadOut : fields).flatMap((u) => {
    if (!complex.includes(u)) return real(u);
    if (!planes.length) return ["abs", "re", "im"].flatMap((part) => real(`${part}(${u})`));
    const [re, im] = ["re", "im"].map((part) => solver.values(`${part}(${u})`));
    return [...real(`abs(${u})`), ...planes.map((view) => view(`arg(${u})`, re, im))];
  });
}

/** The largest error of each field. */
export function errorsOf(solver: Solver): Frame["errors"] {
  try {
    return Object.fromEntries(Object.entries(solver.errors()).map(([field, { max }]) => [field, max]));
  } catch (error) {
    // An exact solution may be singular at one time. That leaves a gap in the picture, and does not end the run.
    if (error instanceof RunError) return {};
    throw error;
  }
}

/** Keeps the frames of a run as it goes. */
export class FrameRecorder {
  readonly frames: Frame[] = [];
  private picks?: ReturnType<typeof sampler>;

  /** Sees every level, and keeps some. */
  readonly watch = (solver: Solver, until: number): void => {
    this.picks ??= sampler(solver.axes.length > 1 ? FRAMES.plane : FRAMES.line);
    if (this.picks(solver, until)) this.keep(solver);
  };

  keep(solver: Solver, chosen = false): void {
    const { t, steps } = solver;
    const last = this.frames.at(-1);
    if (last?.steps === steps) last.chosen ||= chosen;
    else
      this.frames.push({
        t,
        steps,
        chosen,
        views: viewsOf(solver),
        errors: errorsOf(solver),
        knots: solver.remeshing?.knots,
        ...totalsOf(solver),
      });
  }
}
