/** A table with a row for each point. Only numbers and checked names go in, so no cell can be a spreadsheet formula. */
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { columnsOf, snapshotOf } from "../../../report/data/snapshots/snapshot.ts";
import type { Draft } from "../files.ts";
import { type Destination, inParts, recordChanges, recordFiles, type Writer } from "./writer.ts";

export function csvWriter(to: Destination): Writer {
  let draft: Draft | undefined;

  function rows(solver: Solver, timed: boolean): void {
    const columns = columnsOf(snapshotOf(solver));
    if (!draft) {
      draft = to.draft();
      draft.write(`${timed ? "t," : ""}${columns.map(([name]) => name).join()}\n`);
    }
    const time = timed ? `${solver.t},` : "";
    inParts(columns[0][1].length, (from, to) => {
      let text = "";
      for (let i = from; i < to; i++) text += `${time}${columns.map(([, values]) => values[i]).join()}\n`;
      draft?.write(text);
    });
  }

  return {
    companions: recordFiles,
    add: (solver) => rows(solver, true),
    finish(solver, record) {
      if (!draft) rows(solver, false);
      return (name) => [[name, draft], ...recordChanges(name, record)];
    },
  };
}

/** The probes, with a row for each level. */
export const historyWriter = (to: Destination): Writer => ({
  companions: recordFiles,
  add() {},
  finish(_, record) {
    const { history = { t: [] } } = record;
    const [draft, columns] = [to.draft(), Object.values(history)];
    draft.write(`${Object.keys(history).join()}\n`);
    draft.write(history.t.map((_, k) => `${columns.map((values) => values[k]).join()}\n`).join(""));
    return (name) => [[name, draft], ...recordChanges(name, record)];
  },
});
