/** The pictures of a run, as one SVG sheet or as a page with a time slider. */

import type { Solver } from "../../../numerics/stepping/solver.ts";
import { type Frame, FrameRecorder } from "../../../report/data/snapshots/frames.ts";
import { runHeading, runReport } from "../../../report/document/run.ts";
import { fieldFigures, historyFigures } from "../../../report/plot/run-figures.ts";
import { sheet } from "../../../report/plot/svg.ts";
import { type Destination, MAX_STILLS, type ResultRecord, type Writer } from "./writer.ts";

function recording(
  to: Destination,
  draw: (record: ResultRecord, frames: readonly Frame[], solver: Solver) => string,
): Writer {
  const recorder = new FrameRecorder();
  return {
    watch: recorder.watch,
    add: (solver) => void (to.snapshots <= MAX_STILLS && recorder.keep(solver, true)),
    finish(solver, record) {
      recorder.keep(solver);
      const draft = to.draft();
      draft.write(draw(record, recorder.frames, solver));
      return (name) => [[name, draft]];
    },
  };
}

export const svgWriter = (to: Destination): Writer =>
  recording(to, ({ history, ...record }, frames) => {
    const fields = fieldFigures(frames);
    return sheet(
      runHeading(record),
      [...fields, ...historyFigures(frames, history, fields.length)],
      JSON.stringify(record),
    );
  });

export async function htmlWriter(to: Destination): Promise<Writer> {
  const { pageOf } = await import("../page.ts");
  return recording(to, (record, frames, solver) => pageOf(runReport(record, solver, frames)));
}
