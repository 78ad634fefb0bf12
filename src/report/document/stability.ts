/** Whether a step is stable, and what it does to waves. */
import { brief } from "../../analyze/figures.ts";
import { growthText } from "../../analyze/stability/stability.ts";
import type { AmplificationReport } from "../data/analysis.ts";
import type { Letters } from "../data/notation.ts";
import { limitFigures, regionFigures, spectrumFigures } from "../plot/analysis-figures.ts";
import { type Blocks, figures, lines, part, text } from "./blocks.ts";
import { type Derived, SHORT, standing } from "./derived.ts";
import { equalities } from "./scheme.ts";
import { formula } from "./tex.ts";

function amplificationBlocks(report: AmplificationReport, letters: Letters, axes: number): Blocks {
  const { G, theta, i, j, h, dt, omega } = letters;
  const { polynomial, factor, z, dissipation, dispersion, coefficients } = report;
  const all = [
    factor ? `${G} = ${factor}` : polynomial && `0 = ${polynomial}`,
    z && ("value" in z ? `${letters.z} = ${z.value}` : `0 = ${z.polynomial}`),
    dissipation && `abs(${G})^2 = ${dissipation}`,
    dispersion,
  ].flatMap((each) => (each ? [each] : []));
  const frozen = Object.keys(coefficients).length > 0 && [
    text("The frozen coefficients are"),
    equalities(coefficients),
  ];
  const meaning = text(
    `A wave whose phase advances by ${theta} over a width ${h}`,
    axes > 1
      ? `, and by ${theta}_y${axes > 2 ? ` and ${theta}_z` : ""} over a cell along the other ${axes > 2 ? "axes" : "axis"}`
      : `, such as exp(${i}*${j}*${theta})`,
    ", is multiplied in each step by ",
    formula(dispersion ? `${G} = abs(${G})*exp(-${i}*${omega}*${dt})` : G),
    z ? `. With ${letters.z} for ${dt} times the wave's rate under the discretization in space,` : ", where",
  );
  const long = all.some((each) => each.length > SHORT);
  return part(
    "Amplification factor",
    [all.length > 0 && [meaning, lines(all.map(formula))], frozen, standing(report)],
    long,
  );
}

export function stabilityBlocks(report: Derived): Blocks {
  const { stability, stepLimit, amplification, region, spectrum, boundary, letters } = report;
  const limit = stepLimit && "verdict" in stepLimit ? stepLimit : undefined;
  const { unstable } = stability ?? {};
  const bound = [limit?.formula, limit?.dt && brief(limit.dt, 5)].filter(Boolean);
  return [
    stability &&
      text(
        `On ${stability.cells.join(" × ")} cells with `,
        formula(`${letters.dt} = ${brief(stability.dt, 5)}`),
        unstable
          ? `, the step is ${growthText(stability)?.replace(/^./, (first) => first.toLowerCase())}.`
          : ", nothing grows but what the equation itself makes grow.",
        " The largest ",
        formula(`abs(${letters.G})`),
        ` of any wave is ${brief(stability.amplification, 6)}.`,
        spectrum?.eigenvalues.length
          ? ` On ${spectrum.cells.join(" × ")} cells${boundary ? ", with the end rows," : ""} the spectral radius is ${brief(spectrum.radius, 6)}.`
          : "",
      ),
    limit &&
      text(`${boundary ? "Away from the ends, the" : "The"} scheme is ${limit.verdict}${bound.length ? ":" : "."}`),
    bound.length > 0 && lines([formula(`${letters.dt} <= ${bound.join(" = ")}`)]),
    standing(stepLimit),
    (region || spectrum || limit) &&
      figures(() => [
        ...(region ? regionFigures(region) : []),
        ...(spectrum ? spectrumFigures(spectrum) : []),
        ...(limit ? limitFigures(limit) : []),
      ]),
    amplification && amplificationBlocks(amplification, letters, stability?.cells.length ?? 1),
  ];
}

export function verdictOf({ stability, stepLimit, letters: { dt } }: Derived): string | undefined {
  if (stability?.unstable) {
    const limit = stability.stepLimit ? `; the limit is ${brief(stability.stepLimit, 4)}` : "";
    return `${stability.unstable.slow ? "slowly " : ""}unstable at ${dt} = ${brief(stability.dt)}${limit}`;
  }
  if (!stepLimit || !("verdict" in stepLimit)) return stability && `stable at ${dt} = ${brief(stability.dt)}`;
  return stepLimit.dt ? `stable up to ${dt} = ${brief(stepLimit.dt, 4)}` : stepLimit.verdict;
}
