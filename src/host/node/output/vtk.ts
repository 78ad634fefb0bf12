/** VTK's legacy binary format, which more programs read than its XML ones. Each snapshot is a file. */

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import {
  type Column,
  goesRound,
  type Snapshot,
  shapeOf,
  snapshotOf,
  volume,
} from "../../../report/data/snapshots/snapshot.ts";
import { attempt } from "../../../study/attempt.ts";
import { type Change, type Draft, exists, headOf, occupied, realPath } from "../files.ts";
import { VERSION } from "../package.ts";
import { type Destination, inParts, marked, recordChanges, recordFiles, type Writer } from "./writer.ts";

/** VTK reads lines and words into 256 bytes. */
const MAX_WORD = 255;

function writeNumbers(draft: Draft, head: string, count: number, valueAt: (i: number) => number): void {
  draft.write(`${head}\n`);
  inParts(count, (from, to) => {
    const view = new DataView(new ArrayBuffer(8 * (to - from)));
    // The format is big-endian on every machine.
    for (let i = from; i < to; i++) view.setFloat64(8 * (i - from), valueAt(i));
    draft.write(new Uint8Array(view.buffer));
  });
  draft.write("\n");
}

/** A name is one word of ASCII, and readers decode the rest as in a URL. That also hides a keyword from them. */
const word = (name: string) =>
  encodeURIComponent(name).replace(/^(?=metadata|null_array)./i, (first) => `%${first.charCodeAt(0).toString(16)}`);

/** The name of each column's array. One that is too long or taken is cut and numbered; no field's name has a tilde. */
function arrayNames(columns: readonly Column[]): string[] {
  const wanted = columns.map(([name]) => name.replace(" ", "_"));
  return wanted.map((name, k) => {
    if (word(name).length <= MAX_WORD && wanted.indexOf(name) === k) return name;
    return `${[...name].slice(0, 20).join("")}~${k + 1}`;
  });
}

function writeLevel(draft: Draft, solver: Solver, snapshot: Snapshot): void {
  const { axes, positions, values, t } = snapshot;
  const [columns, rows = 1, layers = 1] = shapeOf(snapshot);
  const stored = columns * rows * layers;
  // The first line of points is repeated, or a disc would lack a wedge.
  const shape = [columns, rows + Number(goesRound(snapshot)), layers];
  const count = volume(shape);
  const { scheme, problem } = solver.about;
  const title = `schemegen ${VERSION}: ${scheme} on ${problem}, t = ${t}`.replace(/[^ -~]/g, "?").slice(0, MAX_WORD);
  draft.write(`# vtk DataFile Version 3.0\n${title}\nBINARY\n`);
  draft.write(`DATASET ${positions.length ? "STRUCTURED" : "RECTILINEAR"}_GRID\n`);
  writeNumbers(draft, "FIELD FieldData 1\nTIME 1 1 double", 1, () => t);
  draft.write(`DIMENSIONS ${shape.join(" ")}\n`);
  if (positions.length) {
    const coordinate = (i: number) => positions[i % 3]?.[1][Math.floor(i / 3) % stored] ?? 0;
    writeNumbers(draft, `POINTS ${count} double`, 3 * count, coordinate);
  } else {
    for (const [axis, name] of [..."XYZ"].entries())
      writeNumbers(draft, `${name}_COORDINATES ${shape[axis]} double`, shape[axis], (i) => axes[axis]?.[1][i] ?? 0);
  }
  // A reader takes only the first SCALARS unless it is told otherwise, but every array of a FIELD.
  draft.write(`POINT_DATA ${count}\n`);
  for (const [k, name] of arrayNames(values).map(word).entries()) {
    const column = values[k][1];
    const head = k ? `${name} 1 ${count} double` : `SCALARS ${name} double 1\nLOOKUP_TABLE default`;
    if (k === 1) draft.write(`FIELD FieldData ${values.length - 1}\n`);
    writeNumbers(draft, head, count, (i) => column[i % stored]);
  }
}

const numbered = (name: string, n: number) => marked(name, `_${String(n).padStart(4, "0")}`);

/** A viewer groups files by their numbers, so the tail of an older, longer series would pass for part of this one. */
function olderFiles(name: string, count: number): string[] {
  const listed: unknown = attempt(() => JSON.parse(readFileSync(realPath(`${name}.series`), "utf8")).files);
  if (!Array.isArray(listed)) return [];
  const tail = listed.flatMap((entry, n) =>
    n >= count && entry?.name === basename(numbered(name, n)) ? numbered(name, n) : [],
  );
  return count ? tail : [...tail, `${name}.series`];
}

export function vtkWriter(to: Destination): Writer {
  const levels: { draft: Draft; time: number }[] = [];

  function write(solver: Solver, draft: Draft, snapshot = snapshotOf(solver)): Draft {
    writeLevel(draft, solver, snapshot);
    draft.close();
    return draft;
  }

  return {
    companions(name) {
      const series = Array.from({ length: to.snapshots }, (_, n) => numbered(name, n));
      // A file with a record is a result in its own right.
      const isForeign = (file: string) => exists(`${file}.json`) || !/^$|\nschemegen /.test(headOf(file));
      const foreign = series.find((file) => exists(file) && isForeign(file));
      if (foreign) throw occupied(foreign, `is no snapshot of ${name}, and one would go there`);
      const index = series.length ? [`${name}.series`] : [];
      return [...series, ...index, ...olderFiles(name, series.length), ...recordFiles(name)];
    },
    add: (solver) =>
      void levels.push({ draft: write(solver, to.draft(numbered(to.path, levels.length))), time: solver.t }),
    finish(solver, record) {
      const snapshot = snapshotOf(solver);
      const last = write(solver, to.draft(), snapshot);
      const renamed = arrayNames(snapshot.values).flatMap((name, k) =>
        name.includes("~") ? [[name, snapshot.values[k][0]]] : [],
      );
      for (const [name, column] of renamed)
        to.warn(`VTK cannot hold "${column}" under that name, so ${to.path} calls it ${name}.`);
      return (name) => {
        const files = levels.map(({ time }, n) => ({ name: basename(numbered(name, n)), time }));
        // ParaView opens this index as one data set in time.
        const index: Change = [
          `${name}.series`,
          `${JSON.stringify({ "file-series-version": "1.0", files }, null, 2)}\n`,
        ];
        return [
          ...olderFiles(name, files.length).map((file): Change => [file]),
          ...levels.map(({ draft }, n): Change => [numbered(name, n), draft]),
          ...(files.length ? [index] : []),
          [name, last],
          ...recordChanges(name, { ...record, ...(renamed.length > 0 && { arrays: Object.fromEntries(renamed) }) }),
        ];
      };
    },
  };
}
