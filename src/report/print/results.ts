/** The results of runs, as text. */
import { brief } from "../../analyze/figures.ts";
import type { Norms } from "../../numerics/module/model.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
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
  /** What the scheme finds beside the fields, such as the frequency of a steady state. */
  findings?: Record<string, number>;
  /** How the steps were chosen to meet a tolerance. */
  adaptive?: { tol: number; method: string; rejected: number; shortest: number; longest: number };
  /** The run was ended before its time. */
  interrupted?: true;
  seconds: { generate: number; compile: number; solve: number };
  warnings: string[];
}

const figure = (value: number) => value.toExponential(4);

/** A report, or as much of one as there is when a run has failed. */
export type RunOutcome = Pick<RunReport, "scheme" | "problem" | "cells" | "steps" | "t"> &
  Partial<RunReport> & { failure?: string };

export function runHeading({ scheme, problem, cells, dt, steps, t, interrupted, failure }: RunOutcome): string {
  const step = typeof dt === "number" ? ` of dt = ${brief(dt, 8)}` : "";
  const end = interrupted ? "interrupted at" : failure ? "failed at" : "to";
  return `${scheme} on ${problem}: ${[cells].flat().join(" x ")} cells, ${steps} steps${step}, ${end} t = ${brief(t, 10)}`;
}

/** Those that have rows. The first column names each row, and has no head. */
export function runTables({ errors = {}, invariants = {}, findings = {} }: RunOutcome) {
  const norms = Object.entries(errors).map(([field, each]) => [field, ...Object.values(each).map(figure)]);
  const changes = Object.entries(invariants).map(([name, { initial, final }]) => [
    name,
    brief(initial, 12),
    brief(final, 12),
    brief(final - initial),
  ]);
  const found = Object.entries(findings).map(([name, value]) => [name, brief(value, 12)]);
  return [
    { title: "Error", head: Object.keys(Object.values(errors)[0] ?? {}), rows: norms },
    { title: "Invariants", head: ["initial", "final", "change"], rows: changes },
    { title: "Findings", head: ["value"], rows: found },
  ].filter(({ rows }) => rows.length);
}

export function runText(report: RunReport, solver: Solver): Lines {
  const { adaptive, front, seconds } = report;
  const ranges = solver.components.map((name) => [name, ...solver.range(name).map((value) => brief(value, 8))]);
  const tables = [{ title: "Solution", head: ["min", "max"], rows: ranges }, ...runTables(report)];
  return [
    runHeading(report),
    ...(adaptive
      ? [
          `Steps from ${brief(adaptive.shortest)} to ${brief(adaptive.longest)}, chosen by ${adaptive.method} for a tolerance of ${brief(adaptive.tol)}; ${adaptive.rejected} rejected`,
        ]
      : []),
    ...tables.flatMap(({ title, head, rows }) => section(title, table([["", ...head], ...rows], Boolean))),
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

export interface ConvergenceReport {
  scheme: string;
  problem: string;
  refine: "space" | "time" | "both";
  /** What each run is measured against. */
  against: "exact" | "finer run";
  /** Set where the analysis finds the step of some run unstable. */
  unstable?: true;
  /** The largest error of any field, and the order from the run before. */
  runs: {
    cells: number | number[];
    dt: number | null;
    set?: Record<string, number>;
    error: number;
    order: number | null;
  }[];
  order: { observed: number | null; expected: number | "spectral" | null };
  warnings: string[];
}

export function convergenceText({ scheme, problem, refine, against, runs, order }: ConvergenceReport): Lines {
  const rows = runs.map((run) => [
    String(run.cells),
    run.dt
      ? brief(run.dt, 6)
      : Object.entries(run.set ?? {})
          .map((entry) => entry.join("="))
          .join() || "-",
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
