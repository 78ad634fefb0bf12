/** What a scheme keeps or dissipates, and how that fared against the compiled step. */
import { check, type Evidence, unchecked } from "../../../analyze/check/claim.ts";
import { lawOn } from "../../../analyze/check/laws.ts";
import type { CompiledStep } from "../../../analyze/check/step.ts";
import { capitalized } from "../../../analyze/figures.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { type EnergyLaw, lawText } from "../../../derive/carry/laws.ts";
import type { Finding } from "./report.ts";

export interface LawReport extends Pick<EnergyLaw, "name" | "kind"> {
  /** Whether it holds for every dt, on this problem and this space. */
  holds: boolean;
  /** A law that is lost claims nothing, and has a warning in place of these. */
  evidence?: Evidence;
  note?: string;
}

export function describeLaws(step: CompiledStep, grid?: Grid): LawReport[] {
  const { laws = [], time } = step.program;
  return laws.map((law) => {
    const { name, kind } = law;
    if (time.formula?.lawsLost) return { name, kind, holds: false };
    const { value, ...outcome } = check(
      grid ? lawOn(law, grid) : { derived: true, test: () => unchecked("there is no grid") },
      step,
    );
    return { name, kind, holds: value, ...outcome };
  });
}

export const lawFindings = (laws: readonly LawReport[]): Finding[] =>
  laws.flatMap((law) => {
    const text = law.holds ? capitalized(lawText(law)) : `The law of the scheme's own ${law.name} does not hold here`;
    return law.note ? { kind: "law", text: `${text} (${law.evidence}). ${law.note}` } : [];
  });
