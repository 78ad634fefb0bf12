/** The record, with the columns of the last level under `solution`, and of each snapshot under `snapshots`. */
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { columnsOf, snapshotOf, totalsOf } from "../../../report/data/snapshot.ts";
import type { Draft } from "../files.ts";
import { type Destination, inParts, type Writer } from "./writer.ts";

/** Writes the keys of `head` and then the solution, and closes the object. */
function writeLevel(draft: Draft, head: object, solver: Solver): void {
  draft.write(`${JSON.stringify(head).slice(1, -1)},"solution":{`);
  for (const [k, [name, values]] of columnsOf(snapshotOf(solver)).entries()) {
    draft.write(`${k ? "," : ""}${JSON.stringify(name)}:[`);
    inParts(values.length, (from, to) =>
      draft.write((from ? "," : "") + JSON.stringify(Array.from(values.subarray(from, to))).slice(1, -1)),
    );
    draft.write("]");
  }
  draft.write("}}");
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
