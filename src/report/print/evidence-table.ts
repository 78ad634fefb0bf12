import type { ClaimsReport } from "../data/evidence.ts";

export type Claimed = keyof typeof CLAIMS;

/** What a reader calls each claim of a report. */
const CLAIMS = {
  order: "interior order",
  expectedOrder: "order to expect",
  stepError: "error terms",
  amplification: "formula for G",
  waves: "values of G",
  stable: "stability",
  stepLimit: "step limit",
};

/** A row for each claim that the report makes or withholds: its name, its evidence and its note. */
export function evidenceRows(report: Partial<ClaimsReport>): string[][] {
  const { evidence, evidenceNotes } = report;
  if (!evidence || !evidenceNotes) return [];
  const isMade = (key: Claimed) => {
    if (key === "order" || key === "expectedOrder" || evidence[key] !== "unchecked") return true;
    return key === "stable" ? report.stable !== null : report[key]?.status !== "not applicable";
  };
  return (Object.keys(CLAIMS) as Claimed[])
    .filter(isMade)
    .map((key) => [CLAIMS[key], evidence[key], evidenceNotes[key]]);
}
