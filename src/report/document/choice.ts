/** The reports that help to choose a scheme: the candidates for a problem, the choice of `solve`, and a comparison. */

import { brief } from "../../analyze/figures.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { type Comparison, secondsFor, type Timed, targetsOf } from "../data/results/comparison.ts";
import type { Candidates, SolutionReport } from "../data/results/solution.ts";
import { type Blocks, NUMBERS, part, table, text, WORDS } from "./blocks.ts";

const PACING = { tolerance: "any, or by --tol", "equal steps": "equal", scheme: "set by the scheme" };

type Remark = readonly [scheme: string, words: string];

/** Each remark once, after the schemes that it is about. */
const grouped = (remarks: readonly Remark[]) =>
  [...groupBy(remarks, ([, words]) => words)].map(([words, all]) => ({ words, names: all.map(([scheme]) => scheme) }));

const underNames = (remarks: readonly Remark[]): Blocks =>
  grouped(remarks).map(({ names, words }) => part(names.join(", "), text(words)));

/** `all` is the number of schemes. */
const afterNames = (remarks: readonly Remark[], all = 0): Blocks =>
  grouped(remarks).map(({ names, words }) =>
    text(`${names.length === all && all > 1 ? "all" : names.join(", ")}: ${words}`),
  );

export function candidateBlocks({ tol, applicable, refused }: Candidates): Blocks {
  const sound = applicable.filter((each) => each.sound);
  const rows = sound.map(({ name, order, pacing, stepLimit }) => [
    name,
    `${order.space ?? "?"}, ${order.time ?? "?"}`,
    PACING[pacing] + (stepLimit ? `; dt <= ${brief(stepLimit.dt, 2)} on ${stepLimit.cells} cells` : ""),
  ]);
  const common = sound[0]?.warnings.filter((text) => sound.every(({ warnings }) => warnings.includes(text))) ?? [];
  const doubts = sound.flatMap(({ name, warnings }) =>
    warnings.flatMap((text) => (common.includes(text) ? [] : [[name, text] as const])),
  );
  return [
    part(
      `Sound here, the likely fastest for a tolerance of ${brief(tol)} first`,
      table(["scheme", "order in h, dt", "steps"], rows, WORDS),
    ),
    !sound.length && text("No scheme of the catalogue is sound on this problem."),
    part("Warnings", [text(...common), underNames(doubts)]),
    part("Unsound here", underNames(applicable.flatMap(({ name, flaw }) => (flaw ? [[name, flaw] as const] : [])))),
    part("Refused", underNames(refused.map(({ name, reason }) => [name, reason]))),
  ];
}

const short = (error: number) => (error < 1 ? error.toExponential(1) : "-");

function flagsOf({ set = {}, adapt, ...grid }: SolutionReport["choice"]["options"]): string {
  return [
    ...Object.entries(grid).map(([name, value]) => `--${name} ${brief(value, 17)}`),
    ...(adapt ? ["--adapt"] : []),
    ...Object.entries(set).map(([name, value]) => `--set scheme.${name}=${brief(value, 17)}`),
  ].join(" ");
}

export function solutionBlocks(report: SolutionReport & { scheme: string }): Blocks {
  const { scheme, tol, met, norm, steep, estimate, sizes, choice, refinements } = report;
  const { description, order, among, dropped, options } = choice;
  const inSpace = order.space === "spectral" ? "spectral accuracy" : `order ${order.space ?? "unknown"}`;
  const rows = refinements.map((row) => [
    String(row.cells),
    String(row.steps),
    row.order !== null && Number.isFinite(row.order) ? row.order.toFixed(1) : "",
    short(row.space),
    row.time ? short(row.time) : "",
  ]);
  const tightened = refinements.map((row) => [
    brief(row.tol ?? 0),
    String(row.cells),
    String(row.steps),
    short(row.space),
  ]);
  const absolute = Object.entries(sizes).map(([name, size]) => `${brief(estimate.total * size, 2)} in ${name}`);
  const choosing = text(
    description && `${description}.`,
    steep && `The solution has ${norm === "mean" ? "a jump" : "a steep front"}: ${steep}.`,
    options.adapt
      ? "Its mesh follows the solution."
      : among > 1
        ? `Of the ${among} schemes that suit the problem, it is the sound one that is likely to be fastest.`
        : "There was no other to choose.",
    `Here it has ${inSpace} in space${order.time ? ` and order ${order.time} in time` : ""}.`,
    ...dropped.map(({ name, reason }) => `${name} was dropped: ${reason.replaceAll("\n", " ")}`),
  );
  return [
    part(`Chose ${scheme}`, choosing),
    part(`Refinement, with the estimated ${norm === "mean" ? "mean " : ""}error as a share of each field's size`, [
      options.adapt
        ? table(["tolerance", "most cells", "steps", "in space and time"], tightened, NUMBERS)
        : table(["cells", "steps", "order", "in space", "in time"], rows, NUMBERS),
      text(
        `The estimate ${met ? "meets" : "does not meet"} the tolerance of ${brief(tol)}. It comes to ${absolute.join(", ")}.`,
        norm === "mean" &&
          "The solution is discontinuous, so the error is measured in the mean over the domain. In the few cells at a jump it stays large on any grid.",
      ),
      text(`\`run ${scheme}\` gives the same result with ${flagsOf(options)}`),
    ]),
  ];
}

const grid = ({ cells, dt }: Pick<Timed, "cells" | "dt">) => [[cells].flat().join("x"), dt ? brief(dt, 4) : "-"];

export function comparisonBlocks({ problem, norm, reference, schemes, leftOut }: Comparison): Blocks {
  const targets = targetsOf(schemes);
  const rows = schemes.map(({ scheme, runs }) => {
    const best = runs[runs.length - 1];
    const times = targets.map((target) => secondsFor(runs, target)?.toPrecision(2) ?? "-");
    return [scheme, ...times, best.error.toExponential(2), ...grid(best)];
  });
  const head = ["scheme", ...targets.map((target) => target.toExponential(0)), "least error", "cells", "dt"];
  const doubts = schemes.flatMap(({ scheme, warnings }) => warnings.map((each) => [scheme, each] as const));
  const [cells, dt] = reference ? grid(reference) : [];
  const against = reference
    ? `${reference.scheme} with ${cells} cells and dt = ${dt}, whose own error is under about ${brief(reference.error, 1)}`
    : "the exact solution";
  return [
    part(`${problem}: seconds to reach each ${norm} error`, table(head, rows)),
    text(
      `Errors are measured against ${against}.`,
      norm === "mean" && "The solution is discontinuous, so each is a mean over the domain.",
    ),
    part("Doubtful", afterNames(doubts, schemes.length)),
    part("Left out", afterNames(leftOut.map(({ scheme, reason }) => [scheme, reason.split("\n")[0]]))),
  ];
}
