/** All that `inspect` reports of a scheme on a problem. */

import type { CompiledStep } from "../../analyze/check/step.ts";
import type { Verdict } from "../../analyze/findings.ts";
import type { Grid } from "../../analyze/grid.ts";
import type { ClaimsReport } from "./analysis/evidence.ts";
import { withEvidence } from "./analysis/evidence.ts";
import { examine } from "./analysis/examination.ts";
import { examineFractional } from "./analysis/fractional.ts";
import { withDeferred } from "./deferred.ts";
import { Abbreviations } from "./notation/formulas.ts";
import type { Notation } from "./notation/notation.ts";
import { documentLetters, inNotation } from "./notation/notation.ts";
import type { ProgramReport } from "./program/program.ts";
import { describeProgram } from "./program/program.ts";
import { type SpaceEvidence, spaceEvidence } from "./scheme/evidence.ts";
import type { SchemeReport } from "./scheme/scheme.ts";
import { describeScheme } from "./scheme/scheme.ts";
import type { StepReport } from "./step/report.ts";
import { describeStep } from "./step/step.ts";

export type Inspection = SchemeReport &
  SpaceEvidence &
  ProgramReport &
  ClaimsReport & { notation: Notation; step?: StepReport };

interface Options {
  grid?: Grid;
  /** The user gave the grid's cells. */
  isChosen: boolean;
  warningsOf(verdict: Verdict): string[];
}

export function describeInspection(step: CompiledStep, { grid, isChosen, warningsOf }: Options): Inspection {
  const { program } = step;
  const inspection: Inspection = inNotation(program, (): Omit<Inspection, "notation"> => {
    const data = new Abbreviations();
    const { parts, claims, verdict, writeFormulas } = program.memories
      ? examineFractional(step, grid, data)
      : withEvidence(examine(program, grid, isChosen, data), step, grid);
    function abbreviations() {
      writeFormulas?.();
      return data.definitions;
    }
    const scheme = describeScheme(program.scheme, program);
    return withDeferred(
      { ...scheme, ...describeProgram(program, data) },
      {
        step: () => describeStep(program, documentLetters(inspection), abbreviations()),
        abbreviations,
        ...parts,
        ...spaceEvidence(scheme, program.scheme, step.compile, program, claims),
        warnings: () => warningsOf(verdict()),
      },
    );
  });
  return inspection;
}
