/** The record, with the columns of the last level under `solution`, and of each snapshot under `snapshots`. */
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { type Column, columnsOf, snapshotOf, staggeredOf, totalsOf } from "../../../report/data/snapshots/snapshot.ts";
import type { Draft } from "../files.ts";
import { type Destination, inParts, type Writer } from "./writer.ts";

function writeColumns(draft: Draft, key: string, columns: readonly Column[]): void {
  draft.write(`${JSON.stringify(key)}:{`);
  for (const [k, [name, values]] of columns.entries()) {
    draft.write(`${k ? "," : ""}${JSON.stringify(name)}:[`);
    inParts(values.length, (from, to) =>
      draft.write((from ? "," : "") + JSON.stringify(Array.from(values.subarray(from, to))).slice(1, -1)),
    );
    draft.write("]");
  }
  draft.write("}");
}

/** Writes the keys of `head`, the solution and any field that lies between its points, and closes the object. */
function writeLevel(draft: Draft, head: object, solver: Solver): void {
  const snapshot = snapshotOf(solver);
  draft.write(`${JSON.stringify(head).slice(1, -1)},`);
  writeColumns(draft, "solution", columnsOf(snapshot));
  for (const name of solver.components) {
    const staggered = staggeredOf(solver, name);
    if (!staggered) continue;
    draft.write(",");
    writeColumns(
      draft,
      `${name} staggered`,
      columnsOf({ ...snapshot, axes: staggered.axes, values: [[name, staggered.values]] }),
    );
  }
  draft.write("}");
}

export function jsonWriter(to: Destination): Writer {
  let draft: Draft | undefined;

  function continued(first: string, later: string): Draft {
    const text = draft ? later : first;
    draft ??= to.draft();
    draft.write(text);
    return draft;
  }

  return {
    add: (solver) => writeLevel(continued('{"snapshots":[\n{', ",\n{"), { t: solver.t, ...totalsOf(solver) }, solver),
    finish(solver, record) {
      const file = continued("{", "\n],");
      writeLevel(file, record, solver);
      file.write("\n");
      return (name) => [[name, file]];
    },
  };
}
