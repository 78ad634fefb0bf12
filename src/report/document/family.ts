/** The formulas that hold a scheme's parameters as symbols. Each stands below the same formula for the declared values. */

import { brief } from "../../analyze/figures.ts";
import type { InParameters } from "../data/analysis/report.ts";
import type { Readable } from "../data/notation.ts";
import { type Blocks, formula, note, part, separated, text } from "./blocks.ts";

export const forAny = ({ parameters }: InParameters, content: Blocks): Blocks =>
  part(["For any ", separated(parameters.map(formula))], content);

export function familyLimitBlocks({ family, letters: { dt, h, theta } }: Readable): Blocks {
  if (!family?.stepLimit) return [];
  const { formula: bound, condition, wave, principal, member } = family.stepLimit;
  const values = separated(Object.entries(member?.values ?? {}).map((each) => formula(each.join(" = "))));
  return forAny(family.stepLimit, [
    text(
      [
        `The wave with ${theta}/pi = ${wave.map((each) => brief(each / Math.PI)).join(", ")} needs `,
        formula(`${dt} <= ${bound}`),
        ", where that is positive",
      ],
      condition && ["That is, ", formula(condition)],
    ),
    note(
      member && ["It is the scheme's limit at ", values, ` (${member.evidence}).`],
      `Other values may need a shorter step than this gives.${principal ? ` The formula holds as ${h} vanishes.` : ""}`,
    ),
  ]);
}
