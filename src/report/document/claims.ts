/** The parts of an inspection that make claims, on accuracy and on stability. Each states its evidence beside its title. */

import type { Evidence } from "../../analyze/check/claim.ts";
import { brief, capitalized } from "../../analyze/figures.ts";
import { pathText } from "../../analyze/order/paths.ts";
import { growthText, isUndecided, undecidedText } from "../../analyze/stability/stability.ts";
import type { Claimed } from "../data/analysis/evidence.ts";
import type { Standing, StepErrorReport, WaveFormulas, WavesReport } from "../data/analysis/report.ts";
import { type Letters, type Readable, renamedIn } from "../data/notation.ts";
import {
  type Blocks,
  definitions,
  either,
  type Fact,
  figures,
  formula,
  labelled,
  lines,
  NUMBERS,
  note,
  only,
  part,
  separated,
  type Text,
  table,
  text,
  WORDS,
} from "./blocks.ts";
import { familyLimitBlocks, forAny } from "./family.ts";
import { listingBlocks } from "./formulas.ts";

/** A formula of more characters is detail. */
const SHORT = 700;

/** What a reader calls each claim. */
const CLAIMS: Record<Claimed, string> = {
  order: "interior order",
  expectedOrder: "order to expect",
  stepError: "error terms",
  amplification: "formula for G",
  waves: "values of G",
  stable: "stability",
  stepLimit: "step limit",
};

/** A part that does not apply claims nothing, and one that is withheld has the measurement in its note. */
function claim(title: Text, found: Standing, evidence: Evidence | undefined, body: Blocks, folded = false): Blocks {
  const absent = found.status === "not applicable";
  const words = evidence === "measured" ? [evidence] : absent || !evidence ? [found.status] : [found.status, evidence];
  return part(title, [!absent && body, note(found.note)], { remark: words.join(", "), clipped: true, folded });
}

/** The numbers that some formula names. */
export function numberBlocks({ numbers = {}, step, stepError, amplification, stepLimit, family }: Readable): Blocks {
  const words = new Set(JSON.stringify([step, stepError, amplification, stepLimit, family]).match(/\w+/g));
  const used = Object.entries(numbers).filter(([name]) => words.has(name));
  return part("Dimensionless numbers", definitions(Object.fromEntries(used)));
}

const power = (value?: number | "spectral" | null) => (value === 0 ? "inconsistent" : String(value ?? "-"));

function orderBlocks({ order, boundary, evidence, letters: { h, dt } }: Readable): Blocks {
  if (!order) return [];
  const { expected, startup, along, withGrid } = order;
  const rows = [
    ["interior", power(order.space), power(order.time)],
    ...(boundary ? [["end rows", power(order.boundary), ""]] : []),
    ...(startup === null ? [] : [["start-up", "", power(startup)]]),
    [
      `to expect${along ? `, with ${renamedIn(pathText(along), { h, dt })}` : ""}`,
      power(expected.space),
      power(expected.time),
    ],
    ...(withGrid ? [[`if ${h} shrinks with ${dt}`, "", power(withGrid)]] : []),
  ];
  return part("Order", table(["", `in ${h}`, `in ${dt}`], rows, WORDS), { remark: evidence?.order });
}

function errorBlocks(equations: StepErrorReport["equations"], { h, dt, tau }: Letters): Blocks {
  const terms = equations.flatMap(({ field, terms: own }) =>
    own.map((term, k) => [
      k ? "" : `for ${field}`,
      term.formula ?? `a term of order ${h}^${term.h} * ${dt}^${term.dt}, too long to write`,
    ]),
  );
  const sums = equations.map(({ field, residual }) => formula(`${tau}_${field} = ${residual} + ...`));
  const modified = equations.flatMap((each) => [
    ...(each.inTime ? [each.inTime] : []),
    each.dimensionless ?? each.modified,
  ]);
  return [
    part(either("Leading terms, scheme - equation", "Leading terms, scheme − equation"), [
      only("terminal", labelled(terms)),
      only("page", lines(sums)),
    ]),
    part("Modified equation", lines(modified.map((each) => either(each, formula(`${each} + ...`))))),
  ];
}

export function accuracyBlocks(report: Readable): Blocks {
  const { stepError, truncation, derived = [], evidence, letters, family } = report;
  const equations = stepError?.equations ?? [];
  const long = equations.some(({ modified }) => modified.length > SHORT);
  const errors = [
    errorBlocks(equations, letters),
    family?.stepError && forAny(family.stepError, errorBlocks(family.stepError.equations, letters)),
  ];
  const inSpace = Object.entries(truncation?.space ?? {}).map(([field, error]) => [
    ["in space, for ", formula(field)],
    formula(error),
  ]);
  const timeIsShown = equations.some(({ terms }) => terms.some((term) => term.dt && term.formula));
  return [
    derived.filter(({ prose }) => prose).map(listingBlocks),
    stepError && claim("Truncation error of the whole step", stepError, evidence?.stepError, errors, long),
    part("Residual of the exact solution", [
      (long || !equations.length) && only("page", labelled(inSpace)),
      truncation?.time && !timeIsShown && labelled([["in time, for a linear problem", formula(truncation.time)]]),
    ]),
    part(either("Data", "Data that the formulas name"), definitions(report.abbreviations), {
      clipped: true,
      folded: true,
    }),
    orderBlocks(report),
  ];
}

function waveLines({ polynomial, factor, z, dissipation, dispersion }: WaveFormulas, letters: Letters): string[] {
  return [
    factor ? `${letters.G} = ${factor}` : polynomial && `0 = ${polynomial}`,
    z && ("value" in z ? `${letters.z} = ${z.value}` : `0 = ${z.polynomial}`),
    // A real factor shows its own modulus.
    dissipation && dispersion && `|${letters.G}|^2 = ${dissipation}`,
    dispersion,
  ].flatMap((each) => each || []);
}

function amplificationBlocks({ amplification, stability, stepLimit, evidence, letters, family }: Readable): Blocks {
  if (!amplification) return [];
  const { G, theta, i, j, k, h, dt, omega } = letters;
  const { z, dispersion, coefficients, status } = amplification;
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
  const axes = stability?.cells.length ?? 1;
  const meaning = [
    `A wave whose phase advances by ${theta} over a width ${h}`,
    axes > 1
      ? `, and by ${theta}_y${axes > 2 ? ` and ${theta}_z` : ""} over a cell along the other ${axes > 2 ? "axes" : "axis"}`
      : `, such as exp(${i}*${j}*${theta})`,
    ", is multiplied in each step by ",
    formula(dispersion ? `${G} = |${G}|*exp(-${i}*${omega}*${dt})` : G),
    z ? `. With ${letters.z} for ${dt} times the wave's rate under the discretization in space,` : ", where:",
  ];
  const words = new Set(JSON.stringify([all, stepLimit, family]).match(/\w+/g));
  const used = Object.entries(coefficients).filter(([name]) => words.has(name));
  const frozen = definitions(coefficients);
  const body = [
    only("page", text(meaning)),
    written(amplification),
    frozen && only("page", text("The frozen coefficients are:")),
    only("page", frozen),
    only("terminal", definitions(Object.fromEntries(used))),
    family?.amplification &&
      forAny(family.amplification, [
        written(family.amplification, family.amplification.derived),
        definitions(family.amplification.coefficients),
      ]),
  ];
  const title = [`Amplification factor ${G}`, either(` of a wave with ${k}*${h} = ${theta}`, "")];
  const long = all.some((each) => each.length > SHORT);
  return [
    claim(title, amplification, evidence?.amplification, body, long),
    // The weights of the step name the coefficients too.
    status === "not applicable" && only("page", part("Frozen coefficients", frozen)),
  ];
}

function limitBlocks(report: Readable): Blocks {
  const { stepLimit, boundary, evidence, letters } = report;
  if (!stepLimit || !("verdict" in stepLimit))
    return stepLimit && claim("Step limit", stepLimit, evidence?.stepLimit, []);
  const { verdict, dt, formula: closed, condition, wave, status } = stepLimit;
  const value = dt && brief(dt, 5);
  const bounds = closed && status !== "exact" ? [closed, ", here ", formula(`${value}`)] : [];
  const limit = formula(`${letters.dt} <= ${bounds.length ? closed : [closed, value].filter(Boolean).join(" = ")}`);
  const subject = either("The", boundary ? "Away from the ends, the" : "The");
  const angles = wave?.map((theta) => brief(theta / Math.PI)).join(", ");
  const body = text(
    [subject, ` scheme is ${verdict}`, value ? [": ", limit, bounds.slice(1)] : ""],
    condition && ["That is, ", formula(condition)],
    angles && `The first wave to grow has ${letters.theta}/pi = ${angles}`,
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

/** A line for each claim that the report makes or withholds: its name, its evidence and its note. */
export function evidenceBlocks(report: Readable): Blocks {
  const { evidence, evidenceNotes } = report;
  if (!evidence || !evidenceNotes) return [];
  const isMade = (key: Claimed) => {
    if (key === "order" || key === "expectedOrder" || evidence[key] !== "unchecked") return true;
    return key === "stable" ? report.stable !== null : report[key]?.status !== "not applicable";
  };
  const { G, h, dt } = report.letters;
  const made = (Object.keys(CLAIMS) as Claimed[]).filter(isMade);
  const rows = made.map((key) =>
    [CLAIMS[key], evidence[key], evidenceNotes[key]].map((cell) => renamedIn(cell, { G, h, dt })),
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
    const value = expected !== null && withEvidence(power(expected), expected === inside ? "order" : "expectedOrder");
    return [`Order in ${key}`, value, lost];
  });
  return [...orders, ["Stability", withEvidence(verdictOf(report), "stable"), Boolean(stability?.unstable)]];
}
