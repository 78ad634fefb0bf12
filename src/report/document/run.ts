/** The reports of a run and of a refinement study. */
import { brief, plural } from "../../analyze/figures.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { ConvergenceReport, History, RunOutcome } from "../data/results/run.ts";
import type { Frame } from "../data/snapshots/frames.ts";
import {
  type Block,
  type Blocks,
  beside,
  chapter,
  either,
  facts,
  figures,
  indented,
  marked,
  NUMBERS,
  only,
  part,
  type Report,
  table,
  text,
  warnings,
} from "./blocks.ts";

const figure = (value: number) => value.toExponential(4);

const settingsOf = (set: object = {}, sign = "=") => Object.entries(set).map((entry) => entry.join(sign));

export function runHeading(outcome: RunOutcome): string {
  const { scheme, problem, cells, dt, steps, t, courant, interrupted, failure, steady } = outcome;
  const grid = `${scheme} on ${problem}: ${[cells].flat().join(" x ")} cells`;
  if (steady) return `${grid}, steady state`;
  const step = typeof dt === "number" && !courant ? ` of dt = ${brief(dt, 8)}` : "";
  const end = interrupted ? "interrupted at" : failure ? "failed at" : "to";
  return `${grid}, ${steps} steps${step}, ${end} t = ${brief(t, 10)}`;
}

export const solutionBlock = (frames: readonly Frame[]): Block => ({
  kind: "figures",
  draw: (plot) => plot.movingFigures(frames),
});

function diagnostics({ errors = {}, invariants = {}, findings = {}, front, probes = {}, stopped }: RunOutcome): Blocks {
  const norms = Object.entries(errors).map(([field, each]) => [field, ...Object.values(each).map(figure)]);
  const changes = Object.entries(invariants).map(([name, { initial, final }]) => [
    name,
    brief(initial, 12),
    brief(final, 12),
    brief(final - initial),
  ]);
  const found = Object.entries(findings).map(([name, value]) => [name, brief(value, 12)]);
  const readings = Object.entries(probes).map(([name, value]) => [name, brief(value, 10)]);
  const miss = front?.error === undefined ? "" : `, error ${figure(front.error)}`;
  return [
    part("Error", table(["", ...Object.keys(Object.values(errors)[0] ?? {})], norms)),
    part("Invariants", table(["", "initial", "final", "change"], changes)),
    part("Probes", table(["", "final"], readings)),
    stopped && part("Stopped", text(`at t = ${brief(stopped.t, 10)}, when ${stopped.condition}`)),
    part("Findings", table(["", "value"], found)),
    front && part("Front", text(`at x = ${brief(front.position, 10)}${miss}`)),
  ];
}

/** The solver gives the range of each component. The frames, where they were kept, give the pictures. */
export function runReport(outcome: RunOutcome & { set?: object }, solver: Solver, frames?: readonly Frame[]): Report {
  const { scheme, problem, cells, dt, steps, t, adaptive, courant, failure, interrupted, seconds = {} } = outcome;
  const ranges = solver.components.map((name) => [name, ...solver.range(name).map((value) => brief(value, 8))]);
  const pacing =
    adaptive &&
    `Steps from ${brief(adaptive.shortest)} to ${brief(adaptive.longest)}, chosen by ${adaptive.method} for a tolerance of ${brief(adaptive.tol)}; ${adaptive.rejected} rejected`;
  const { remeshing } = outcome;
  const meshes =
    remeshing && `${remeshing.fewest} to ${remeshing.most} cells, made anew ${plural(remeshing.meshes, "time")}`;
  const phases = Object.entries<number>(seconds).map(([phase, time]) => `${phase} ${time.toFixed(3)}`);
  const blocks = [
    only(
      "terminal",
      text(
        runHeading(outcome),
        pacing,
        meshes && `Adaptive mesh of ${meshes}`,
        courant &&
          `Steps from ${brief(courant.shortest)} to ${brief(courant.longest)}, for a Courant number of ${brief(courant.cfl)}`,
      ),
    ),
    facts([
      ["Cells", [cells].flat().join(" × ")],
      ["Adaptive mesh", meshes],
      ["Steps", !outcome.steady && String(steps)],
      ["Step", typeof dt === "number" && !courant && brief(dt, 6)],
      ["Tolerance", adaptive && brief(adaptive.tol)],
      ["Courant number", courant && brief(courant.cfl)],
      ["Final time", outcome.steady ? "steady" : brief(t, 8)],
      ["Settings", settingsOf(outcome.set, " = ").join(", ")],
    ]),
    warnings([outcome.warnings ?? [], failure ?? [], interrupted ? "the run was interrupted." : []].flat()),
    part("Solution", [frames && solutionBlock(frames), table(["", "min", "max"], ranges)]),
    chapter("Diagnostics", [diagnostics(outcome), frames && historyBlock(frames, outcome.history)]),
    only("terminal", text(`Seconds: ${phases.join(", ")}`)),
  ];
  return { title: problem, subtitle: `Solved by ${scheme}`, blocks: marked({ verbatim: true }, blocks) };
}

/** Nothing if the run has no quantity to follow in time. */
function historyBlock(frames: readonly Frame[], history?: History): Blocks {
  const { errors, invariants, front } = frames[frames.length - 1];
  const followed = Object.keys({ ...errors, ...invariants, ...history }).length > 0 || front !== undefined;
  return followed && figures((plot) => plot.historyFigures(frames, history));
}

export function convergenceBlocks(report: ConvergenceReport): Blocks {
  const { scheme, problem, refine, against, runs, order } = report;
  const rows = runs.map((run) => [
    either(String(run.cells), [run.cells].flat().join(" × ")),
    run.dt ? brief(run.dt, 6) : settingsOf(run.set).join() || "-",
    figure(run.error),
    run.order?.toFixed(2) ?? "",
  ]);
  const probes = Object.entries(report.probes ?? {}).map(([name, { value, order, error }]) => [
    name,
    brief(value, 10),
    order?.toFixed(2) ?? "",
    error?.toExponential(1) ?? "",
  ]);
  const measure = against === "exact" ? "the exact solution" : "the next finer run";
  return [
    text([
      either(`${scheme} on ${problem}, refined`, "Refined"),
      ` in ${refine === "both" ? "space and time" : refine}, against ${measure}`,
    ]),
    indented(
      beside(
        table(["cells", "dt", `${report.norm} error`, "order"], rows, NUMBERS),
        figures((plot) => plot.convergenceFigures(report)),
      ),
    ),
    part("Probes, on the finest run", table(["", "value", "order", "error"], probes)),
    text(`Observed order ${order.observed?.toFixed(2) ?? "unknown"}, expected ${order.expected ?? "unknown"}`),
    order.expected === "spectral" &&
      only("page", text("The error should fall faster than any power of h, until it meets round-off.")),
  ];
}

export const convergenceReport = (report: ConvergenceReport): Report => ({
  title: `${report.scheme} on ${report.problem}`,
  subtitle: "A refinement study",
  blocks: [warnings(report.warnings), convergenceBlocks(report)],
});
