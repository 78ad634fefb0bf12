/** Reads the files that a problem's tables name. */
import { EXAMPLES, problemSchema } from "../../model/problem/schema.ts";
import type { FileRows, TableFiles } from "../../model/problem/tables.ts";
import { validate } from "../../model/validate.ts";
import { blaming, within } from "../../numerics/errors.ts";
import { checkRows } from "../../numerics/functions/table.ts";
import { BoundedMap } from "../../symbolic/cache.ts";
import { host, tablePathsIn } from "../host.ts";
import type { Clock } from "./csv/series.ts";
import { type Document, placed } from "./document.ts";

/** `solve` loads its problem for each scheme that it tries. */
const parsed = new BoundedMap<string, { text: string; rows: FileRows; clock: Clock; warnings: string[] }>(8);

export async function loadTables(document: Document): Promise<{ files: TableFiles; clock: Clock; warnings: string[] }> {
  const files = new Map<string, FileRows>();
  const warnings: string[] = [];
  let clock: Clock = {};
  if (tablePathsIn(document.data).length === 0) return { files, clock, warnings };
  const { readSeries } = await import("./csv/series.ts");
  const { tables = {} } = placed(document, () => validate(problemSchema, document.data, EXAMPLES));
  for (const [name, { file: path, ...layout }] of Object.entries(tables)) {
    if (path === undefined) continue;
    const read = () => host.readTable(path, document.file);
    const { file, text } = placed(document, () => within(["tables", name, "file"], read));
    const key = JSON.stringify([file, layout, clock]);
    let known = parsed.get(key);
    if (known?.text !== text) {
      known = blaming(file, () => {
        const { by, values, rows, written, ...found } = readSeries(text, layout, clock);
        checkRows(
          { by, values },
          (j) => rows[j],
          (j) => written[j],
        );
        const ends = [`row ${rows[0]}`, `row ${rows.at(-1)} of ${path}`] as const;
        return { text, rows: { by, values, ends }, clock: found.clock, warnings: found.warnings };
      });
      parsed.set(key, known);
    }
    files.set(name, known.rows);
    warnings.push(...known.warnings.map((warning) => `in ${path}, ${warning}`));
    clock = { origin: clock.origin ?? known.clock.origin, unit: clock.unit ?? known.clock.unit };
  }
  return { files, clock, warnings };
}
