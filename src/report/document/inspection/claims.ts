/** How an inspection states its claims: each with its evidence beside its title, in a summary, and in a list. */

import type { Evidence } from "../../../analyze/check/claim.ts";
import { brief, capitalized } from "../../../analyze/figures.ts";
import type { Claimed } from "../../data/analysis/evidence.ts";
import type { Standing } from "../../data/analysis/report.ts";
import { renamedIn } from "../../data/notation/letters.ts";
import type { SpaceClaim } from "../../data/scheme/evidence.ts";
import type { Blocks, Fact, Text } from "../blocks.ts";
import { either, labelled, note, part } from "../blocks.ts";
import type { Readable } from "./readable.ts";

/** A formula of more characters is detail. */
export const SHORT_FORMULA = 700;

/** What a reader calls each claim. */
const CLAIMS: Record<SpaceClaim | Claimed, string> = {
  stencils: "spatial weights",
  limiter: "limiter",
  order: "interior order",
  expectedOrder: "order to expect",
  stepError: "error terms",
  amplification: "formula for G",
  waves: "values of G",
  stable: "stability",
  stepLimit: "step limit",
};

/** A part that does not apply claims nothing, and one that is withheld has the measurement in its note. */
export function claim(
  title: Text,
  found: Standing,
  evidence: Evidence | undefined,
  body: Blocks,
  folded = false,
): Blocks {
  const absent = found.status === "not applicable";
  const words = evidence === "measured" ? [evidence] : absent || !evidence ? [found.status] : [found.status, evidence];
  return part(title, [!absent && body, note(found.note)], { remark: words.join(", "), clipped: true, folded });
}

export const orderText = (value?: number | "spectral" | null) => (value === 0 ? "inconsistent" : String(value ?? "-"));

/** A line for each claim that the report makes or withholds: its name, its evidence and its note. */
export function evidenceBlocks(report: Readable): Blocks {
  const { evidence, evidenceNotes } = report;
  if (!evidence || !evidenceNotes) return [];
  const isMade = (key: SpaceClaim | Claimed) => {
    if (key === "stencils" || key === "limiter" || !(key in evidence)) return key in evidence;
    if (key === "order" || key === "expectedOrder" || evidence[key] !== "unchecked") return true;
    return key === "stable" ? report.stable !== null : report[key]?.status !== "not applicable";
  };
  const { G, h, dt } = report.letters;
  const made = (Object.keys(CLAIMS) as (keyof typeof CLAIMS)[]).filter(isMade);
  const rows = made.map((key) =>
    [CLAIMS[key], evidence[key], evidenceNotes[key]].map((cell = "") => renamedIn(cell, { G, h, dt })),
  );
  return labelled(rows.map(([name, ...rest]) => [either(name, capitalized(name)), ...rest]));
}

function verdictOf({ stable, stability, stepLimit, letters: { dt } }: Readable): string | undefined {
  if (stability?.unstable) {
    const limit = stability.stepLimit ? `; the limit is ${brief(stability.stepLimit, 4)}` : "";
    return `${stability.unstable.slow ? "slowly " : ""}unstable at ${dt} = ${brief(stability.dt)}${limit}`;
  }
  if (!stepLimit || !("verdict" in stepLimit))
    return stable && stability ? `stable at ${dt} = ${brief(stability.dt)}` : undefined;
  return stepLimit.dt ? `stable up to ${dt} = ${brief(stepLimit.dt, 4)}` : stepLimit.verdict;
}

/** The orders to expect and the verdict on stability, which a page opens with. */
export function summaryOf(report: Readable): Fact[] {
  const { order, stability, evidence } = report;
  const withEvidence = (words: string | undefined, key: Claimed) =>
    words && (evidence ? `${words} (${evidence[key]})` : words);
  const orders = (["space", "time"] as const).map((key): Fact => {
    const [expected, inside] = [order?.expected[key], order?.[key]];
    const lost = typeof expected === "number" && (expected === 0 || expected < Number(inside));
    const value =
      expected !== null && withEvidence(orderText(expected), expected === inside ? "order" : "expectedOrder");
    return [`Order in ${key}`, value, lost];
  });
  return [...orders, ["Stability", withEvidence(verdictOf(report), "stable"), Boolean(stability?.unstable)]];
}
