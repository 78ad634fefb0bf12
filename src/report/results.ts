/** The results of runs, as text and as files. */
import { brief } from "../analyze/figures.ts";
import { AXES } from "../model/jets.ts";
import type { Norms } from "../numerics/reader.ts";
import type { Solver } from "../numerics/solver.ts";
import { type Lines, section, table } from "./layout.ts";

export interface RunReport {
  scheme: string;
  problem: string;
  /** At the start; a moving boundary uses them up. */
  cells: number | number[];
  /** The step that was taken, the list of uneven steps, or null where the scheme finds its own. */
  dt: number | number[] | null;
  steps: number;
  t: number;
  errors: Record<string, Norms & { maxOverSteps?: number }>;
  invariants: Record<string, { initial: number; final: number }>;
  front?: { position: number; error?: number };
  seconds: { generate: number; compile: number; solve: number };
  warnings: string[];
}

const figure = (value: number) => value.toExponential(4);

export function runText(
  { scheme, problem, cells, dt, steps, t, errors, invariants, front, seconds }: RunReport,
  solver: Solver,
): Lines {
  const step = typeof dt === "number" ? ` of dt = ${brief(dt, 8)}` : "";
  const norms = Object.entries(errors).map(([field, each]) => [field, ...Object.values(each).map(figure)]);
  const ranges = solver.about.fields.map((field) => [field, ...solver.range(field).map((value) => brief(value, 8))]);
  const changes = Object.entries(invariants).map(([name, { initial, final }]) => [
    name,
    brief(initial, 12),
    brief(final, 12),
    brief(final - initial),
  ]);
  const headed = (heads: string[], rows: string[][]) => (rows.length ? table([["", ...heads], ...rows], Boolean) : []);
  return [
    `${scheme} on ${problem}: ${[cells].flat().join(" x ")} cells, ${steps} steps${step}, to t = ${brief(t, 10)}`,
    ...section("Solution", headed(["min", "max"], ranges)),
    ...section("Error", headed(Object.keys(Object.values(errors)[0] ?? {}), norms)),
    ...section("Invariants", headed(["initial", "final", "change"], changes)),
    ...section(
      "Front",
      front
        ? [`at x = ${brief(front.position, 10)}${front.error === undefined ? "" : `, error ${figure(front.error)}`}`]
        : [],
    ),
    "",
    `Seconds: ${Object.entries(seconds)
      .map(([phase, time]) => `${phase} ${time.toFixed(3)}`)
      .join(", ")}`,
  ];
}

/** The output points, each field there, and the exact solution where it is known. */
function columns(solver: Solver): [name: string, values: Float64Array][] {
  const { fields } = solver.about;
  const exact = fields.flatMap((field) => {
    const values = solver.exact(field);
    return values ? [[`${field} exact`, values] as [string, Float64Array]] : [];
  });
  const counts = solver.axes.map(({ points }) => points.length);
  const coordinates = solver.axes.map(({ points }, axis): [string, Float64Array] => {
    const stride = counts.slice(0, axis).reduce((a, b) => a * b, 1);
    return [
      AXES[axis],
      new Float64Array(counts.reduce((a, b) => a * b)).map((_, i) => points[Math.floor(i / stride) % points.length]),
    ];
  });
  return [...coordinates, ...fields.map((field): [string, Float64Array] => [field, solver.values(field)]), ...exact];
}

/** Only numbers and checked names go in, so no cell can be a spreadsheet formula. */
export function resultCsv(solver: Solver): string {
  const all = columns(solver);
  const rows = Array.from(all[0][1], (_, j) => all.map(([, values]) => values[j]).join());
  return `${[all.map(([name]) => name).join(), ...rows].join("\n")}\n`;
}

export function resultJson(report: RunReport, solver: Solver, origin: { version: string; set: object }): string {
  const solution = Object.fromEntries(columns(solver).map(([name, values]) => [name, [...values]]));
  return `${JSON.stringify({ format: 1, ...origin, ...report, solution })}\n`;
}

export interface ConvergenceReport {
  scheme: string;
  problem: string;
  refine: "space" | "time" | "both";
  /** What each run is measured against. */
  against: "exact" | "finer run";
  /** The largest error of any field, and the order from the run before. */
  runs: { cells: number | number[]; dt: number | null; error: number; order: number | null }[];
  order: { observed: number | null; expected: number | null };
  warnings: string[];
}

export function convergenceText({ scheme, problem, refine, against, runs, order }: ConvergenceReport): Lines {
  const rows = runs.map((run) => [
    String(run.cells),
    run.dt ? brief(run.dt, 6) : "-",
    figure(run.error),
    run.order?.toFixed(2) ?? "",
  ]);
  return [
    ...section(
      `${scheme} on ${problem}, refined in ${refine === "both" ? "space and time" : refine}, against ${against === "exact" ? "the exact solution" : "the next finer run"}`,
      table([["cells", "dt", "max error", "order"], ...rows], () => true),
    ),
    "",
    `Observed order ${order.observed?.toFixed(2) ?? "unknown"}, expected ${order.expected ?? "unknown"}`,
  ];
}
