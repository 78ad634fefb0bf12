/** Joins the shards of a sweep. */
import { plural } from "../../../analyze/figures.ts";
import { pointsOf, shareOf } from "../../../model/sweep.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { SweepReport } from "../../../report/data/results/sweep.ts";
import { Ledger } from "../../../study/sweep/ledger.ts";
import { difference, filesOf, type Journal, openJournal, readJournal } from "./journal.ts";

export interface MergeOptions {
  /** A .jsonl file, which the whole sweep can resume from, or a .csv file beside one. */
  out?: string;
  /** Joins what there is, with a warning, where shards or runs are missing. */
  partial?: boolean;
}

type Part = Journal & { file: string };

const MAX_NAMED = 20;
const listed = (items: readonly unknown[]) =>
  items.slice(0, MAX_NAMED).join(", ") + (items.length > MAX_NAMED ? ", ..." : "");

function checkOneSweep([first, ...rest]: readonly Part[]): void {
  const shardOf = ({ heading: { shard = [1, 1] } }: Part) => shard;
  const seen = new Map([[shardOf(first)[0], first.file]]);
  for (const part of rest) {
    const refuse = (reason: string) => new InputError(reason, "Leave one of the two out.", [], part.file);
    const differing = difference(first.heading, part.heading);
    const [k, n] = shardOf(part);
    if (differing) throw refuse(`it is from another sweep than ${first.file}: they differ in ${differing}.`);
    if (n !== shardOf(first)[1])
      throw refuse(`it is from a split into ${n}, and ${first.file} from one into ${shardOf(first)[1]}.`);
    if (seen.has(k)) throw refuse(`shard ${k}/${n} is repeated: ${seen.get(k)} has it too.`);
    seen.set(k, part.file);
  }
}

/** The shards that are not there, and those that stopped early. */
function gapsOf(parts: readonly Part[], ledger: Ledger): string[] {
  const { plan, shard: [, n] = [1, 1] } = parts[0].heading;
  const points = shareOf(pointsOf(plan));
  const waiting = new Map<number, number>();
  for (const [place, point] of points.entries())
    if (ledger.wanted(point).length) waiting.set((place % n) + 1, (waiting.get((place % n) + 1) ?? 0) + 1);
  const fileOf = new Map(parts.map(({ heading, file }) => [heading.shard?.[0] ?? 1, file]));
  const shards = [...waiting.keys()].sort((a, b) => a - b);
  const missing = shards.filter((k) => !fileOf.has(k));
  const short = shards.filter((k) => fileOf.has(k));
  const lack = (k: number) => `${fileOf.get(k)} lacks ${plural(waiting.get(k) ?? 0, "point")}`;
  return [
    ...(missing.length
      ? [
          `${missing.length > 1 ? "shards" : "shard"} ${listed(missing)} of ${n} ${missing.length > 1 ? "are" : "is"} missing`,
        ]
      : []),
    ...(short.length ? [listed(short.map(lack))] : []),
  ];
}

/** With one file, it reports on that file. */
export function merge(files: readonly string[], { out, partial }: MergeOptions = {}): SweepReport {
  if (files.length === 0) throw new InputError("there is no file to merge.", "Name the files of the shards.");
  const parts = files.map((file) => ({ ...readJournal(file), file }));
  checkOneSweep(parts);
  const { shard: _, ...heading } = parts[0].heading;
  const ledger = new Ledger(heading.plan);
  for (const { runs, file } of parts) {
    const repeated = runs.find((run) => !ledger.add(run));
    if (repeated)
      throw new InputError(`the run with index ${repeated.index} is repeated.`, "Delete one line.", [], file);
  }
  const gaps = gapsOf(parts, ledger).join("; ");
  if (gaps && !partial) throw new InputError(`${gaps}.`, "Run those again, or merge what there is with --partial.");
  const report = ledger.report(pointsOf(heading.plan));
  const versions = [...new Set(parts.map((part) => part.heading.version))];
  if (gaps) report.warnings.push(`${gaps}.`);
  if (versions.length > 1) report.warnings.push(`the shards were made by schemegen ${versions.join(" and ")}.`);
  if (out === undefined) return report;

  // The whole sweep may have gone on in its own file since an earlier merge, so that is added to and not replaced.
  const target = filesOf(out, []);
  const whole = new Ledger(heading.plan);
  // A run that failed there gives way to a shard's, which may have been retried since.
  const journal = openJournal(
    target,
    heading,
    (run) => (run.error === undefined || !ledger.has(run)) && whole.add(run),
  );
  try {
    for (const run of report.runs) if (whole.add(run)) journal.append(run);
    const joined = { ...whole.report(pointsOf(heading.plan)), warnings: report.warnings, file: target.journal };
    journal.tabulate(joined);
    return joined;
  } finally {
    journal.close();
  }
}
