/** What `solve` chose and why, as data and as text. */
import { brief } from "../../analyze/figures.ts";
import { type Lines, section, table } from "../print/layout.ts";
import type { Candidate } from "./candidates.ts";

/** One grid of a refinement. */
export interface Refinement {
  /** Along each axis. */
  cells: number;
  steps: number;
  /** The order in space that the grids so far show. */
  order: number | null;
  /** The estimates of the error, as shares of the size of each field. */
  space: number;
  time: number;
}

export interface SolutionReport {
  tol: number;
  /** Whether the estimate meets the tolerance. If not, a warning says why, and the result is the best that was found. */
  met: boolean;
  /** The largest error of any field at the times of output, as a share of the size of that field. */
  estimate: { total: number; space: number; time: number };
  /** The largest magnitude that each field has had. */
  sizes: Record<string, number>;
  choice: Pick<Candidate, "description" | "order" | "pacing"> & {
    /** The number of schemes that suit the problem, as far as their declarations and the few derivations show. */
    among: number;
    /** Those that were tried first, and failed or proved slow. */
    dropped: { name: string; reason: string }[];
    /** With these, `run` gives the same result. */
    options: { cells: number; dt?: number; tol?: number; set?: Record<string, number> };
  };
  refinements: Refinement[];
}

const short = (error: number) => (error < 1 ? error.toExponential(1) : "-");

function flagsOf({ set = {}, ...grid }: SolutionReport["choice"]["options"]): string {
  return [
    ...Object.entries(grid).map(([name, value]) => `--${name} ${brief(value, 17)}`),
    ...Object.entries(set).map(([name, value]) => `--set scheme.${name}=${brief(value, 17)}`),
  ].join(" ");
}

export function solutionText(report: SolutionReport & { scheme: string }): Lines {
  const { scheme, tol, met, estimate, sizes, choice, refinements } = report;
  const { description, order, among, dropped, options } = choice;
  const inSpace = order.space === "spectral" ? "spectral accuracy" : `order ${order.space ?? "unknown"}`;
  const rows = refinements.map((row) => [
    String(row.cells),
    String(row.steps),
    row.order !== null && Number.isFinite(row.order) ? row.order.toFixed(1) : "",
    short(row.space),
    row.time ? short(row.time) : "",
  ]);
  const absolute = Object.entries(sizes).map(([name, size]) => `${brief(estimate.total * size, 2)} in ${name}`);
  return [
    ...section(`Chose ${scheme}`, [
      ...(description ? [`${description}.`] : []),
      among > 1
        ? `Of the ${among} schemes that suit the problem, it is the sound one that is likely to be fastest.`
        : "There was no other to choose.",
      `Here it has ${inSpace} in space${order.time ? ` and order ${order.time} in time` : ""}.`,
      ...dropped.map(({ name, reason }) => `${name} was dropped: ${reason.replaceAll("\n", " ")}`),
    ]),
    ...section("Refinement, with the estimated error as a share of each field's size", [
      ...table([["cells", "steps", "order", "in space", "in time"], ...rows], () => true),
      `The estimate ${met ? "meets" : "does not meet"} the tolerance of ${brief(tol)}. It comes to ${absolute.join(", ")}.`,
      `\`run ${scheme}\` gives the same result with ${flagsOf(options)}`,
    ]),
  ];
}
