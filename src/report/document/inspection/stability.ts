/** What an inspection says of stability, and of the dissipation and dispersion of waves. */

import { brief } from "../../../analyze/figures.ts";
import { isUndecided } from "../../../analyze/stability/stability.ts";
import { growthText, undecidedText } from "../../../analyze/stability/wording.ts";
import type { WaveFormulas, WavesReport } from "../../data/analysis/report.ts";
import type { Letters } from "../../data/notation/letters.ts";
import {
  assignments,
  type Blocks,
  definitions,
  either,
  figures,
  formula,
  lines,
  NUMBERS,
  note,
  only,
  part,
  separated,
  type Text,
  table,
  text,
} from "../blocks.ts";
import { forAny } from "../formulas.ts";
import { claim, SHORT_FORMULA } from "./claims.ts";
import type { Readable } from "./readable.ts";
import { usedIn } from "./readable.ts";

function waveLines({ polynomial, factor, z, dissipation, dispersion }: WaveFormulas, letters: Letters): string[] {
  return [
    factor ? `${letters.G} = ${factor}` : polynomial && `0 = ${polynomial}`,
    z && ("value" in z ? `${letters.z} = ${z.value}` : `0 = ${z.polynomial}`),
    // A real factor shows its own modulus.
    dissipation && dispersion && `|${letters.G}|^2 = ${dissipation}`,
    dispersion,
  ].flatMap((each) => each || []);
}

/** What the letters of a wave's formulas mean. */
function waveText({ z, dispersion }: WaveFormulas, axes: number, letters: Letters): Text {
  const { G, theta, i, j, h, dt, omega } = letters;
  const along = [
    `, such as exp(${i}*${j}*${theta})`,
    `, and by ${theta}_y over a cell along the other axis`,
    `, and by ${theta}_y and ${theta}_z over a cell along the other axes`,
  ];
  return [
    `A wave whose phase advances by ${theta} over a width ${h}`,
    along[axes - 1],
    ", is multiplied in each step by ",
    formula(dispersion ? `${G} = |${G}|*exp(-${i}*${omega}*${dt})` : G),
    z ? `. With ${letters.z} for ${dt} times the wave's rate under the discretization in space,` : ", where:",
  ];
}

function amplificationBlocks({ amplification, stability, stepLimit, evidence, letters, family }: Readable): Blocks {
  if (!amplification) return [];
  const { G, theta, k, h, dt } = letters;
  const { coefficients, status } = amplification;
  const all = waveLines(amplification, letters);
  const written = (formulas: WaveFormulas, derived: readonly string[] = []) => [
    lines(waveLines(formulas, letters).map(formula)),
    formulas.longSteps &&
      text([
        `As ${dt} grows, the factors tend to the roots of `,
        formula(formulas.longSteps),
        derived.length ? [", with ", separated(derived.map(formula)), " as they are defined"] : "",
      ]),
  ];
  const frozen = definitions(coefficients);
  const body = [
    only("page", text(waveText(amplification, stability?.cells.length ?? 1, letters))),
    written(amplification),
    frozen && only("page", text("The frozen coefficients are:")),
    only("page", frozen),
    only("terminal", definitions(usedIn([all, stepLimit, family], coefficients))),
    family?.amplification &&
      forAny(family.amplification, [
        written(family.amplification, family.amplification.derived),
        definitions(family.amplification.coefficients),
      ]),
  ];
  const title = [`Amplification factor ${G}`, either(` of a wave with ${k}*${h} = ${theta}`, "")];
  const long = all.some((each) => each.length > SHORT_FORMULA);
  return [
    claim(title, amplification, evidence?.amplification, body, long),
    // The weights of the step name the coefficients too.
    status === "not applicable" && only("page", part("Frozen coefficients", frozen)),
  ];
}

const anglesText = (wave: readonly number[], { theta }: Letters) =>
  `${theta}/pi = ${wave.map((angle) => brief(angle / Math.PI)).join(", ")}`;

function familyLimitBlocks({ family, letters }: Readable): Blocks {
  if (!family?.stepLimit) return [];
  const { formula: bound, condition, wave, principal, member } = family.stepLimit;
  const values = separated(assignments(member?.values));
  return forAny(family.stepLimit, [
    text(
      [
        `The wave with ${anglesText(wave, letters)} needs `,
        formula(`${letters.dt} <= ${bound}`),
        ", where that is positive",
      ],
      condition && ["That is, ", formula(condition)],
    ),
    note(
      member && ["It is the scheme's limit at ", values, ` (${member.evidence}).`],
      `Other values may need a shorter step than this gives.${principal ? ` The formula holds as ${letters.h} vanishes.` : ""}`,
    ),
  ]);
}

function limitBlocks(report: Readable): Blocks {
  const { stepLimit, boundary, evidence, letters } = report;
  if (!stepLimit || !("verdict" in stepLimit))
    return stepLimit && claim("Step limit", stepLimit, evidence?.stepLimit, []);
  const { verdict, dt, formula: closed, condition, wave, status } = stepLimit;
  const value = dt && brief(dt, 5);
  const limit =
    closed && status !== "exact"
      ? [formula(`${letters.dt} <= ${closed}`), ", here ", formula(`${value}`)]
      : formula(`${letters.dt} <= ${[closed, value].filter(Boolean).join(" = ")}`);
  const subject = either("The", boundary ? "Away from the ends, the" : "The");
  const body = text(
    [subject, ` scheme is ${verdict}`, value ? [": ", limit] : ""],
    condition && ["That is, ", formula(condition)],
    wave && `The first wave to grow has ${anglesText(wave, letters)}`,
  );
  return claim("Step limit of the waves", { status }, evidence?.stepLimit, [
    body,
    note(stepLimit.note),
    familyLimitBlocks(report),
  ]);
}

/**
 * The branch that travels forward, at a few wavelengths. A row has the cells a wavelength, |G|, the equation's own |G|,
 * and, if waves travel, their speed over the exact one.
 */
function waveRows({ theta, branches }: WavesReport): string[][] {
  const reach = (branch: (typeof branches)[number]) => (branch.exact?.phase[0] ?? 0) + 1e-9 * branch.modulus[0];
  const physical = branches.filter(({ exact }) => exact).sort((a, b) => reach(b) - reach(a));
  const exact = physical[0]?.exact;
  if (!exact) return [];
  const travels = exact.phase.some((phase) => Math.abs(phase) > 1e-12);
  return [16, 8, 4, 2].flatMap((cells) => {
    const k = theta.findIndex((each) => each >= (2 * Math.PI) / cells - 1e-9);
    if (k < 0) return [];
    // Two branches that have met may have been exchanged, which shows as one that runs backward beside one that does not.
    const forward = physical.filter(({ phase }) => phase[k] * exact.phase[k] > 0);
    const branch = forward.length === 1 && physical.length === 2 ? forward[0] : physical[0];
    const speed = exact.phase[k] ? brief(branch.phase[k] / exact.phase[k], 6) : "";
    return [[String(cells), brief(branch.modulus[k], 6), brief(exact.modulus[k], 6), ...(travels ? [speed] : [])]];
  });
}

function waveBlocks({ waves, evidence, letters }: Readable): Blocks {
  if (!waves?.branches.length) return [];
  const rows = waveRows(waves);
  const head = ["cells a wavelength", `|${letters.G}|`, "exact", "speed/exact"].slice(0, rows[0]?.length);
  const body = [table(head, rows, NUMBERS), figures((plot) => plot.waveFigures(waves))];
  const blocks = claim("Dissipation and dispersion", waves, evidence?.waves, body);
  return rows.length ? blocks : only("page", blocks);
}

function verdictBlocks({ stability, evidence, letters: { G, dt } }: Readable): Blocks {
  if (!stability) return [];
  const { cells, amplification, shortestWave } = stability;
  const body = text(
    `Largest |${G}| of any wave: ${brief(amplification, 6)}`,
    shortestWave !== undefined && `The shortest wave has ${G} = ${brief(shortestWave, 6)}`,
    isUndecided(stability, stability.dt)
      ? `No verdict: ${undecidedText(stability)}`
      : (growthText(stability) ?? "No instability found: nothing grows but what the equation itself makes grow"),
  );
  const words = [evidence?.stable !== "measured" && "numerical", evidence?.stable, "about the initial data"];
  const remark = words.filter(Boolean).join(", ");
  return part(`Stability on ${cells.join(" x ")} cells with ${dt} = ${brief(stability.dt)}`, body, { remark });
}

export function stabilityBlocks(report: Readable): Blocks {
  const { stepLimit, region, spectrum } = report;
  const radius = spectrum && `Spectral radius on ${spectrum.cells.join(" x ")} cells: ${brief(spectrum.radius, 6)}`;
  return [
    verdictBlocks(report),
    (region || spectrum || stepLimit) &&
      figures((plot) => [
        ...(region ? plot.regionFigures(region) : []),
        ...(spectrum ? plot.spectrumFigures(spectrum) : []),
        ...(stepLimit && "verdict" in stepLimit ? plot.limitFigures(stepLimit) : []),
      ]),
    amplificationBlocks(report),
    limitBlocks(report),
    waveBlocks(report),
    spectrum && claim("Spectrum of the step with its end rows", spectrum, "unchecked", text(radius)),
  ];
}
