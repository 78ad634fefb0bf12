/** The analysis, for a person to read. */
import type { Evidence } from "../../analyze/check/claim.ts";
import { brief } from "../../analyze/figures.ts";
import type { AmplificationReport, AnalysisReport, Standing, StepErrorReport, WavesReport } from "../data/analysis.ts";
import type { ClaimsReport } from "../data/evidence.ts";
import { definitions, type Lines, part, section, table } from "./layout.ts";
import { waveRows } from "./wave-table.ts";

/** JSON has the whole of a formula. */
const MAX_LENGTH = 400;

export const clipped = (text: string): string =>
  text.length > MAX_LENGTH ? `${text.slice(0, text.lastIndexOf(" ", MAX_LENGTH))} ... (the rest is in --json)` : text;

/** A part that does not apply claims nothing, and one that is withheld has the measurement in its note. */
function titled(title: string, { status, note }: Standing, evidence: Evidence | undefined, body: Lines): Lines {
  const absent = status === "not applicable";
  const words = evidence === "measured" ? [evidence] : absent || !evidence ? [status] : [status, evidence];
  return section(`${title} (${words.join(", ")})`, [...(absent ? [] : body), ...(note ? [note] : [])]);
}

export function stepErrorText(report: StepErrorReport, evidence: Evidence): Lines {
  const { equations } = report;
  const terms = equations.flatMap(({ field, terms: own }) =>
    own.map(({ h, dt, formula }, k) => [
      k ? "" : `for ${field}`,
      clipped(formula ?? `a term of order h^${h} * dt^${dt}, too long to write`),
    ]),
  );
  return titled("Truncation error of the whole step", report, evidence, [
    ...part("Leading terms, scheme - equation", table(terms)),
    ...part(
      "Modified equation",
      equations.map(({ modified }) => `${clipped(modified)}`),
    ),
  ]);
}

function amplificationText(report: AmplificationReport, evidence: Evidence): Lines {
  const { polynomial, factor, z, dissipation, dispersion, coefficients } = report;
  const formulas = [
    factor ? `G = ${factor}` : `0 = ${polynomial}`,
    ...(z ? ["value" in z ? `z = ${z.value}` : `0 = ${z.polynomial}`] : []),
    ...(dissipation ? [`|G|^2 = ${dissipation}`] : []),
    ...(dispersion ? [dispersion] : []),
  ];
  return titled("Amplification factor G of a wave with k*h = theta", report, evidence, [
    ...formulas.map(clipped),
    ...definitions(coefficients).map(clipped),
  ]);
}

function limitText(report: AnalysisReport["stepLimit"], evidence: Evidence): Lines {
  if (!("verdict" in report)) return titled("Step limit", report, evidence, []);
  const { verdict, dt, formula, wave } = report;
  const limit = dt
    ? `: dt <= ${formula ? `${formula}${report.status === "exact" ? " =" : ", here"} ` : ""}${brief(dt, 5)}`
    : "";
  return titled("Step limit of the waves", report, evidence, [
    `The scheme is ${verdict}${limit}`,
    ...(wave
      ? [`The first wave to grow has theta/pi = ${wave.map((theta) => brief(theta / Math.PI)).join(", ")}`]
      : []),
  ]);
}

function wavesText(report: WavesReport, evidence: Evidence): Lines {
  const rows = waveRows(report);
  const head = ["cells a wavelength", "|G|", "exact", "speed/exact"].slice(0, rows[0]?.length);
  return rows.length
    ? titled(
        "Dissipation and dispersion",
        report,
        evidence,
        table([head, ...rows], () => true),
      )
    : [];
}

export function wavesAndModesText({
  amplification,
  stepLimit,
  waves,
  spectrum,
  findings = [],
  evidence,
}: ClaimsReport): Lines {
  const radius = spectrum && `Spectral radius on ${spectrum.cells.join(" x ")} cells: ${brief(spectrum.radius, 6)}`;
  return [
    ...(amplification ? amplificationText(amplification, evidence.amplification) : []),
    ...(stepLimit ? limitText(stepLimit, evidence.stepLimit) : []),
    ...(waves ? wavesText(waves, evidence.waves) : []),
    ...(spectrum && radius ? titled("Spectrum of the step with its end rows", spectrum, "unchecked", [radius]) : []),
    ...section(
      "Findings",
      findings.map(({ text }) => text),
    ),
  ];
}
