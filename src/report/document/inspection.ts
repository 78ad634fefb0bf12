/** The report of an inspection. Whatever was not derived for this scheme is left out. */
import { pathText } from "../../analyze/order/paths.ts";
import { forReading, renamedIn } from "../data/notation.ts";
import { waveFigures } from "../plot/analysis-figures.ts";
import { type Claimed, evidenceRows } from "../print/evidence-table.ts";
import { waveRows } from "../print/wave-table.ts";
import {
  type Blocks,
  type Fact,
  facts,
  figures,
  lines,
  note,
  part,
  present,
  type Report,
  table,
  text,
  warnings,
} from "./blocks.ts";
import { type Derived, type Inspected, SHORT, sentence, standing } from "./derived.ts";
import { equationBlocks } from "./equations.ts";
import { withMathematics } from "./prose.ts";
import { schemeBlocks } from "./scheme.ts";
import { stabilityBlocks, verdictOf } from "./stability.ts";
import { formula, formulaIn } from "./tex.ts";

const power = (value?: number | "spectral" | null) => (value === 0 ? "inconsistent" : String(value ?? "–"));

function accuracyBlocks({ order, boundary, truncation, stepError, derived = [], letters }: Derived): Blocks {
  const { h, dt, tau } = letters;
  const whole = stepError?.equations ?? [];
  const long = whole.some(({ modified }) => modified.length > SHORT);
  const residuals = [
    ...Object.entries(truncation?.space ?? {}).map(([field, error]) => [
      "In space, for ",
      formula(field),
      ": ",
      formula(error),
    ]),
    ...(truncation?.time ? [["In time, for a linear problem: ", formula(truncation.time)]] : []),
  ];
  return [
    order &&
      table(
        ["Order", ["in ", formula(h)], ["in ", formula(dt)]],
        [
          ["interior", power(order.space), power(order.time)],
          ...(boundary ? [["end rows", power(order.boundary), ""]] : []),
          ...(order.startup === null ? [] : [["start-up", "", power(order.startup)]]),
          [
            `to expect${order.along ? `, with ${pathText(order.along)}` : ""}`,
            power(order.expected.space),
            power(order.expected.time),
          ],
          ...(order.withGrid ? [[`if ${h} shrinks with ${dt}`, "", power(order.withGrid)]] : []),
        ],
      ),
    (long || !whole.length) && part("Residual of the exact solution", lines(residuals)),
    part(
      "Truncation error of the whole step",
      lines(whole.map(({ field, residual }) => formula(`${tau}_${field} = ${residual} + ...`))),
      long,
    ),
    part("Modified equation", lines(whole.map(({ modified }) => formula(`${modified} + ...`))), long),
    standing(stepError),
    derived.map(({ prose, lines: all }) => prose && all.map(note)),
  ];
}

function waveBlocks({ waves, letters: { G } }: Derived): Blocks {
  if (!waves?.branches.length) return [];
  const rows = waveRows(waves);
  const head = ["cells a wavelength", `|${G}|`, `exact |${G}|`, "speed over the exact one"];
  return [table(head.slice(0, rows[0]?.length), rows), figures(() => waveFigures(waves)), standing(waves)];
}

/** What the letters stand for. */
function notationBlocks({ letters, knotTable, boundary, notation }: Derived): Blocks {
  const { h, dt, n, c, j, N, u } = letters;
  return text(
    `The width of a cell is ${h}, the time step is ${dt}, and the superscript ${n} counts time levels.`,
    ...(knotTable?.length
      ? [
          " The unknowns are the coefficients ",
          formula(`${c}[j]`),
          `, where ${j} counts the knots${boundary ? ` from 0 to ${N}` : ""}.`,
        ]
      : []),
    notation && String(notation.fields) !== u ? ` In the scheme, ${u} stands for any field.` : "",
  );
}

/** `extra` comes last: what a trial of the scheme showed. */
export function inspectionReport(inspected: Inspected, extra: Blocks = []): Report {
  const report: Derived = forReading(inspected);
  const { letters, order, stability, evidence, equations = [], findings = [] } = report;
  const repeats = (words: string) => report.warnings.some((each) => sentence(each).startsWith(sentence(words)));
  const marked = (words: string | undefined, claim: Claimed) =>
    words && (evidence ? `${words} (${evidence[claim]})` : words);
  const orderFact = (name: string, key: "space" | "time"): Fact => {
    const [expected, inside] = [order?.expected[key], order?.[key]];
    const lost = typeof expected === "number" && (expected === 0 || expected < Number(inside));
    return [name, expected !== null && marked(power(expected), expected === inside ? "order" : "expectedOrder"), lost];
  };
  const parameters = Object.entries(report.parameters).flatMap(([name, value], k) => [
    k ? ", " : "",
    formula(`${name} = ${value}`),
  ]);
  const blocks = [
    order &&
      facts([
        orderFact("Order in space", "space"),
        orderFact("Order in time", "time"),
        ["Stability", marked(verdictOf(report), "stable"), Boolean(stability?.unstable)],
      ]),
    warnings(report.warnings),
    findings.filter((finding) => !repeats(finding.text)).map((finding) => text(sentence(finding.text))),
    parameters.length > 0 && text("Parameters: ", ...parameters, "."),
    report.notes.map(note),
    notationBlocks(report),
    part("Equations", lines(equations.map(formula))),
    withMathematics(present(schemeBlocks(report, !report.region?.modulus.length)), (source) =>
      formula(renamedIn(source, { u: letters.u })),
    ),
    part("The step", equationBlocks(report)),
    part("Accuracy", accuracyBlocks(report)),
    part("Stability", stabilityBlocks(report)),
    part("Waves", waveBlocks(report)),
    part(
      "Evidence",
      evidenceRows(report).map(([claim, word, said]) => text(`${sentence(`${claim}: ${word}`)} ${said}`)),
    ),
    extra,
  ];
  const title = report.problem ? `${report.scheme} on ${report.problem}` : report.scheme;
  const sources = present(report.source.map((source) => note(`Source: ${source}`)));
  const typeset = withMathematics(present(blocks), (source) => formulaIn(source, letters));
  return { title, subtitle: report.description, blocks: [...sources, ...typeset] };
}
