/** The solution at one time, as result files and pictures take it. */
import type { Solver } from "../../../numerics/stepping/solver.ts";

export type Column = readonly [name: string, values: Float64Array];

/** Lists of values have the first axis running fastest. */
export interface Snapshot {
  t: number;
  /** The output points along each axis. */
  axes: readonly Column[];
  /** Where each point is, on a polar or a turned grid. */
  positions: readonly Column[];
  /** Each component of the solution, and then those of the exact one. */
  values: readonly Column[];
}

const CARTESIAN = ["x", "y", "z"];

export const axisNames = ({ about, axes }: Solver): readonly string[] => about.axes ?? CARTESIAN.slice(0, axes.length);

/** The points of the grid alone. */
export function pointsOf(solver: Solver): Omit<Snapshot, "values"> {
  const names = axisNames(solver);
  const taken = CARTESIAN.some((name) => names.includes(name) || solver.about.fields.includes(name));
  return {
    t: solver.t,
    axes: solver.axes.map(({ points }, axis) => [names[axis], points]),
    positions: (solver.positions ?? []).map((values, k) => [CARTESIAN[k] + (taken ? " position" : ""), values]),
  };
}

/** A component that lies between the output points, with its own points along each axis. Undefined for any other. */
export function staggeredOf(solver: Solver, name: string): { axes: Column[]; values: Float64Array } | undefined {
  const { points, values } = solver.own(name);
  const moved = solver.axes.some((axis, k) => axis.points[0] !== points[k][0]);
  return moved ? { axes: points.map((own, k) => [axisNames(solver)[k], own]), values } : undefined;
}

export function snapshotOf(solver: Solver): Snapshot {
  const { components } = solver;
  const exact = components.flatMap((name): Column[] => {
    const values = solver.exact(name);
    return values ? [[`${name} exact`, values]] : [];
  });
  return { ...pointsOf(solver), values: [...components.map((name): Column => [name, solver.values(name)]), ...exact] };
}

export const shapeOf = ({ axes }: Pick<Snapshot, "axes">): number[] => axes.map(([, points]) => points.length);

/** The number of points in a line, a plane or a block of these sides. */
export const volume = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

/** A table with a row for each point. */
export function columnsOf(snapshot: Snapshot): Column[] {
  const shape = shapeOf(snapshot);
  const coordinates = snapshot.axes.map(([name, points], axis): Column => {
    const stride = volume(shape.slice(0, axis));
    return [name, new Float64Array(volume(shape)).map((_, i) => points[Math.floor(i / stride) % points.length])];
  });
  return [...coordinates, ...snapshot.positions, ...snapshot.values];
}

/** Whether the second of two axes goes round, so that its last line of points lies beside its first. */
export function goesRound(grid: Omit<Snapshot, "values">): boolean {
  const [columns, rows, layers] = shapeOf(grid);
  if (grid.positions.length !== 2 || layers || !(rows > 2)) return false;
  const gap = (row: number) =>
    Math.hypot(...grid.positions.map(([, values]) => values[(row + 1) * columns - 1] - values[columns - 1]));
  return gap(rows - 1) < 1.5 * gap(1);
}

/** The numbers that describe a level as a whole. An invariant that spans two levels is missing at the start. */
export function totalsOf(solver: Solver): { invariants: Record<string, number>; front?: number } {
  return { invariants: solver.invariants(), front: solver.front?.position };
}
