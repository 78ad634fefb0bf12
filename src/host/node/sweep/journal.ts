/** The file of a sweep, in JSON Lines: a heading that says which sweep it is, and then a line for each run. */

import { appendFileSync, closeSync, openSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { type Plan, type Shard, sizeOf } from "../../../model/sweep.ts";
import { fileError, InputError } from "../../../numerics/errors.ts";
import { type SweepReport, type SweepResult, sweepCsv } from "../../../report/data/results/sweep.ts";
import { attempt } from "../../../study/attempt.ts";
import { digest } from "../cache.ts";
import { checkTargets, commit, headOf, identityOf, isSpecial, occupied, realPath, writing } from "../files.ts";
import { VERSION } from "../package.ts";
import { lock } from "./lock.ts";

const FORMAT = 1;

export interface Heading {
  /** The format of the file. */
  sweep: number;
  version: string;
  /** A digest of the schemes and the problem, wherever their files are. */
  declarations: string;
  shard?: Shard;
  plan: Plan;
}

export interface Journal {
  heading: Heading;
  runs: SweepResult[];
}

export const headingOf = (plan: Plan, declarations: readonly unknown[], shard?: Shard): Heading => ({
  sweep: FORMAT,
  version: VERSION,
  declarations: digest(JSON.stringify(declarations)).slice(0, 16),
  ...(shard && { shard }),
  plan,
});

/** What makes these two different sweeps, if anything does. */
export function difference(a: Heading, b: Heading): string | undefined {
  const partsOf = ({ plan: { lists, problem, ...rest }, declarations }: Heading): Record<string, unknown> => ({
    problem,
    ...lists,
    ...rest,
    "what the schemes or the problem declare": declarations,
  });
  const [first, second] = [partsOf(a), partsOf(b)];
  const differs = (key: string) => JSON.stringify(first[key]) !== JSON.stringify(second[key]);
  return Object.keys({ ...first, ...second })
    .find(differs)
    ?.replace(/^set\./, "");
}

/** A line counts once its line end is there. What follows the last one was torn by a kill, and is left out. */
export function readJournal(file: string): Journal {
  const refuse = (reason: string, remedy: string, place = file) => fileError(place, reason, remedy);
  const text = attempt(() => readFileSync(realPath(file), "utf8"));
  if (text === undefined) throw refuse("it cannot be read.", "Check the path and its permissions.");
  const [first, ...lines] = text
    .replace(/^\ufeff/, "")
    .split("\n")
    .slice(0, -1);
  const heading = attempt((): Heading => JSON.parse(first));
  if (heading && heading.sweep > FORMAT) throw refuse(`it is from schemegen ${heading.version}.`, "Use that version.");
  const size = heading?.sweep === FORMAT && attempt(() => sizeOf(heading.plan));
  if (!heading || !size) throw refuse("this is not the file of a sweep.", "Name another; it has not been changed.");
  const runs = lines.flatMap((line, k) => {
    if (!line.trim()) return [];
    const run = attempt((): SweepResult => JSON.parse(line));
    const hasOutcome = run && (typeof run.error === "string" || (run.errors && run.ranges && run.invariants));
    if (hasOutcome && run.set && Number.isInteger(run.index) && run.index >= 0 && run.index < size) return [run];
    throw refuse("this line is damaged.", "Delete it, and the sweep will make that run again.", `${file}:${k + 2}`);
  });
  return { heading, runs };
}

const lineOf = (data: object) => `${JSON.stringify(data)}\n`;

/** The runs that `file` holds of this sweep. Any other content is refused, so that it is not written over. */
export function earlierRuns(file: string, heading: Heading): Journal {
  if (!headOf(file)) return { heading, runs: [] };
  const found = readJournal(file);
  const differing =
    difference(found.heading, heading) ?? (String(found.heading.shard) === String(heading.shard) ? undefined : "shard");
  if (!differing) return found;
  const remedy = "Name another file, or delete this one; it has not been changed.";
  throw fileError(file, `it holds another sweep, which differs in ${differing}.`, remedy);
}

interface Files {
  journal: string;
  csv?: string;
}

/** A table is replaced only if its journal is there to make it again. */
function checkTable({ journal, csv }: Files): void {
  const head = csv && headOf(csv);
  if (!head) return;
  if (!/^"?index\W+scheme/.test(head)) throw occupied(csv, "is not the table of a sweep");
  if (!headOf(journal)) throw occupied(csv, `is the table of a sweep whose journal, ${journal}, is gone`);
}

/** The files that `out` stands for. Each shard has its own, and a table is written beside the journal. */
export function filesOf(out: string, inputs: readonly unknown[], shard?: Shard): Files {
  const extension = extname(out);
  if (!/^\.(jsonl|csv)$/i.test(extension))
    throw new InputError("the format is not known.", "End the name in .jsonl or .csv.", [], out);
  const stem = out.slice(0, -extension.length) + (shard ? `.${shard.join("-of-")}` : "");
  const files = /csv/i.test(extension)
    ? { journal: `${stem}.jsonl`, csv: stem + extension }
    : { journal: stem + extension };
  if (isSpecial(files.journal)) throw fileError(files.journal, "this is not a plain file.", "Name another.");
  checkTargets([...Object.values(files), `${realPath(files.journal)}.lock`], inputs);
  checkTable(files);
  return files;
}

export interface OpenJournal extends Journal {
  append(run: SweepResult): void;
  /** Writes the table, if one is asked for. */
  tabulate(report: SweepReport): void;
  close(): void;
}

/**
 * Opens a journal to go on with, keeping those of its runs that `keep` accepts. Each opening makes a new file under the
 * name, so a writer that has lost its lock, by being silent for too long on another machine, can no longer reach it.
 */
export function openJournal(files: Files, heading: Heading, keep: (run: SweepResult) => boolean): OpenJournal {
  const { journal: file, csv } = files;
  const { isHeld, release } = lock(file);
  const remedy = "Mend that, and give the same command to go on.";
  const lost = () =>
    fileError(
      file,
      "another process has taken or removed it.",
      "If no other sweep is finishing it, give the same command again.",
    );
  try {
    const found = earlierRuns(file, heading);
    const runs = found.runs.filter(keep);
    if (!isHeld()) throw lost();
    commit([[file, [found.heading, ...runs].map(lineOf).join("")]]);
    const descriptor = writing(file, () => openSync(realPath(file), "a"));
    const identity = identityOf(file);
    const confirm = () => {
      if (identityOf(file) !== identity) throw lost();
    };
    return {
      heading: found.heading,
      runs,
      append(run) {
        writing(file, () => appendFileSync(descriptor, lineOf(run)), remedy);
        confirm();
      },
      tabulate(report) {
        confirm();
        checkTable(files);
        if (csv) commit([[csv, sweepCsv(report)]]);
      },
      close() {
        release();
        writing(file, () => closeSync(descriptor), remedy);
      },
    };
  } catch (error) {
    release();
    throw error;
  }
}
