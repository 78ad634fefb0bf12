/** The document of a result, and its LaTeX and HTML. Each printer is loaded only when it is asked for. */

import type { DifferenceReport } from "../../analyze/truncation/difference.ts";
import type { DesignReport } from "../../report/data/results/design.ts";
import type { ConvergenceReport } from "../../report/data/results/run.ts";
import type { SchemeReport } from "../../report/data/scheme/scheme.ts";
import type { Report } from "../../report/document/blocks.ts";
import { host } from "../host.ts";
import type { TimeRuleReport } from "./time-rule.ts";
import type { Trial } from "./trial.ts";

/** What `inspect`, `stencil`, `tableau`, `converge` or `design` gives. */
export type Typesettable = SchemeReport | DifferenceReport | TimeRuleReport | ConvergenceReport | DesignReport;

export async function reportOf(data: Typesettable, trial?: Trial): Promise<Report> {
  if ("runs" in data) return (await import("../../report/document/run.ts")).convergenceReport(data);
  if ("solutions" in data) return (await import("../../report/document/design.ts")).designReport(data);
  if ("weights" in data) return (await import("../../report/document/formulas.ts")).differenceReport(data);
  if (!("scheme" in data)) return (await import("../../report/document/time-rule.ts")).timeRuleReport(data);
  const { inspectionReport } = await import("../../report/document/inspection/inspection.ts");
  return inspectionReport(data, trial && (await (await import("./trial.ts")).trialBlocks(trial, data)));
}

/** A whole article, which needs only standard packages. */
export async function latex(data: Typesettable): Promise<string> {
  return (await import("../../report/print/latex.ts")).latexOf(await reportOf(data), host.version);
}

/** One page that works offline. */
export async function html(data: Typesettable, trial?: Trial): Promise<string> {
  return host.page(await reportOf(data, trial));
}
