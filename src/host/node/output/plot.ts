/** The pictures of a run, as one SVG sheet or as a page with a time slider. */
import { Film } from "../../../report/data/frames.ts";
import { fieldFigures, historyFigures } from "../../../report/plot/run-figures.ts";
import { sheet } from "../../../report/plot/svg.ts";
import { runHeading } from "../../../report/print/results.ts";
import { type Destination, MAX_STILLS, type ResultRecord, type Writer } from "./writer.ts";

function filming(to: Destination, draw: (record: ResultRecord, film: Film) => string): Writer {
  const film = new Film();
  return {
    watch: film.watch,
    add: (solver) => void (to.snapshots <= MAX_STILLS && film.keep(solver, true)),
    finish(solver, record) {
      film.keep(solver);
      const draft = to.draft();
      draft.write(draw(record, film));
      return (name) => [[name, draft]];
    },
  };
}

export const svgWriter = (to: Destination): Writer =>
  filming(to, (record, { frames }) => {
    const fields = fieldFigures(frames);
    return sheet(runHeading(record), [...fields, ...historyFigures(frames, fields.length)], JSON.stringify(record));
  });

export async function htmlWriter(to: Destination): Promise<Writer> {
  const [{ pageOf }, { runReport }] = await Promise.all([
    import("../page.ts"),
    import("../../../report/document/run.ts"),
  ]);
  return filming(to, (record, { frames }) => pageOf(runReport(record, frames)));
}
