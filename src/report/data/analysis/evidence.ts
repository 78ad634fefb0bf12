/** The one way from the analysis to a report. Each part is compared with the compiled step, and a refuted one is withheld. */

import { errorTerms } from "../../../analyze/check/accuracy/error-terms.ts";
import { expectedOrders } from "../../../analyze/check/accuracy/expected-orders.ts";
import { interiorOrders } from "../../../analyze/check/accuracy/interior-orders.ts";
import type { Term } from "../../../analyze/check/accuracy/term-study.ts";
import { type Claim, type Conjecture, check, type Evidence, unchecked } from "../../../analyze/check/claim.ts";
import { amplificationFactors, analyzedFactors, type Factors } from "../../../analyze/check/stability/factors.ts";
import { verdictOn } from "../../../analyze/check/stability/stability.ts";
import { limitOn } from "../../../analyze/check/stability/step-limit.ts";
import type { CompiledStep } from "../../../analyze/check/step.ts";
import { corrected } from "../../../analyze/check/verdict.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { isUndecided, type Stability } from "../../../analyze/stability/stability.ts";
import type { WaveLimit } from "../../../analyze/stability/step-limit.ts";
import { factorsOfTwin } from "../../../analyze/stability/symbolic/amplification.ts";
import type { Verdict } from "../../../analyze/verdict.ts";
import type { Outcomes } from "../deferred.ts";
import { type Deferred, once } from "../deferred.ts";
import { orderFindings } from "./findings.ts";
import { describeLaws, type LawReport, lawFindings } from "./laws.ts";
import { type AnalysisReport, type FamilyReport, type Finding, inapplicable } from "./report.ts";

export type Claimed = "order" | "expectedOrder" | "stepError" | "amplification" | "waves" | "stable" | "stepLimit";

/** What rests on a claim. */
export interface ClaimsReport extends Partial<AnalysisReport> {
  /** The leading residual of the exact solution: in space for each field's equation, and in time if it were linear. */
  truncation: { space: Record<string, string>; time?: string };
  order: Verdict["order"];
  stability?: Stability & Pick<Grid, "cells" | "dt">;
  /** Whether nothing outgrows the equation on these cells with this dt. Null where there is no verdict. */
  stable: boolean | null;
  /** For a scheme with parameters, the formulas that hold them as symbols. */
  family?: FamilyReport;
  /** What the scheme keeps or dissipates, if it declares anything. */
  laws?: LawReport[];
  /** How each claim fared against the compiled step. */
  evidence: Record<Claimed, Evidence>;
  /** For each, a sentence on what was compared, on what was measured, or on why nothing could be. */
  evidenceNotes: Record<Claimed, string>;
}

/** What the analysis has found, before any check. A kind of space leaves out what it lacks. */
export interface Analysis {
  verdict: Verdict;
  /** The terms behind the verdict's orders, and those that `parts.stepError` writes. */
  terms?: readonly Term[];
  stepTerms?(): readonly Term[];
  /** The formulas of `parts.amplification`, in numbers. */
  factors?(): Factors | undefined;
  /** The verdict on the grid, with any slow growth that only the other parts reveal. */
  stability?(): Stability | undefined;
  truncation?: ClaimsReport["truncation"];
  /** Writes the deferred formulas, after which all the data that they hold have their names. */
  writeFormulas?(): unknown;
  /** The parts for any values of the scheme's parameters. One may need the step, to check another member. */
  family?: { [Key in keyof FamilyReport]-?: (step: CompiledStep) => FamilyReport[Key] };
  /** `findings` are those that rest on the factors. */
  parts: Partial<Deferred<AnalysisReport>> &
    Deferred<Pick<AnalysisReport, "stepError" | "amplification" | "stepLimit" | "waves">>;
}

/** The parts that show the derived factors in numbers, and are withheld when those are refuted. */
const FROM_FACTORS = ["stepStencil", "waves", "region", "spectrum"] as const;
const WITHHELD = inapplicable("It is withheld, since it rests on factors that are wrong.");

const absent = <T>(derived: T, reason = "there is none"): Conjecture<T> => ({ derived, test: () => unchecked(reason) });

const isRefuted = (claim: () => Claim<unknown>) => claim().evidence === "measured";

/** Each claim of an analysis, which is checked when it is first asked for. */
function claimsOf(analysis: Analysis, step: CompiledStep, grid?: Grid) {
  const { parts, verdict, terms = [], stepTerms = () => [] } = analysis;
  const claim = <T>(conjecture: () => Conjecture<T>) => once(() => check(conjecture(), step));
  const order = claim(() => interiorOrders(verdict.order, terms, stepTerms));
  const waves = claim(() =>
    grid && verdict.stability ? amplificationFactors(analyzedFactors(grid), grid) : absent(undefined),
  );
  const stepLimit = claim((): Conjecture<Partial<WaveLimit>> => {
    const derived = parts.stepLimit();
    if (!(grid && verdict.stability && "verdict" in derived)) return absent({});
    return limitOn({ verdict: derived.verdict, dt: derived.dt }, grid, verdict.stability.growthRate, !isRefuted(waves));
  });
  const stable = claim((): Conjecture<Stability | undefined> => {
    const derived = analysis.stability?.();
    if (!grid || !derived) return absent(undefined);
    if (step.program.coupled && !derived.unstable)
      return absent(derived, "the feedback through the nonlocal terms is left out");
    // The verdict on an unstable step names the limit too.
    return verdictOn(derived, grid, !isRefuted(waves) && !(derived.unstable && isRefuted(stepLimit)));
  });
  const expectedOrder = claim(() => expectedOrders(order(), grid, stepLimit().value.dt));
  const stepError = claim(() => {
    const [written, { time }] = [stepTerms(), verdict.order];
    // A term in dt that is not derived must still be told from those in h.
    const unwritten = time && written.every(({ dt }) => dt === 0) ? [{ h: 0, dt: time, shown: true }] : [];
    return written.length ? errorTerms([...written, ...unwritten]) : absent([]);
  });
  const amplification = claim(() => {
    const factors = analysis.factors?.();
    return factors && grid
      ? amplificationFactors(factors, grid, step.program.kind === "stencil" ? factorsOfTwin() : undefined)
      : absent(factors, factors && "each step has its own grid");
  });
  return { order, expectedOrder, stepError, amplification, waves, stable, stepLimit };
}

/** An analysis as a report may print it. */
export interface Checked extends Pick<Analysis, "writeFormulas"> {
  parts: Deferred<Omit<ClaimsReport, "evidence" | "evidenceNotes">>;
  claims: Outcomes<Claimed>;
  /** With the warnings that outlast the checks. */
  verdict(): Verdict;
}

/** No claim is checked until a part that rests on it is read. */
export function withEvidence(analysis: Analysis, step: CompiledStep, grid?: Grid): Checked {
  const { truncation = { space: {} }, writeFormulas } = analysis;
  const derived = { ...analysis.parts, stepLimit: once(analysis.parts.stepLimit) };
  const claims = claimsOf({ ...analysis, parts: derived }, step, grid);
  const { order, waves, stable, stepLimit } = claims;
  const verdict = once(() => corrected(analysis.verdict, step, { order: order(), stability: stable() }, grid));
  const numerical = FROM_FACTORS.filter((key) => derived[key]).map((key) => [
    key,
    () => (isRefuted(waves) ? WITHHELD[key] : derived[key]?.()),
  ]);
  const unlessRefuted = <Key extends "stepError" | "amplification">(key: Key) =>
    isRefuted(claims[key]) ? inapplicable(claims[key]().note)[key] : (derived[key]() as AnalysisReport[Key]);
  const laws = once(() => describeLaws(step, grid));
  const family = () =>
    Object.entries(analysis.family ?? {}).flatMap(([key, part]) => {
      const found = !isRefuted(claims[key as keyof FamilyReport]) && !isRefuted(waves) && part(step);
      return found ? [[key, found]] : [];
    });
  const parts: Checked["parts"] = {
    ...(analysis.family && { family: () => Object.fromEntries(family()) }),
    ...(step.program.laws?.length ? { laws } : {}),
    truncation: () => (isRefuted(order) || isRefuted(claims.stepError) ? { space: {} } : truncation),
    order: () => order().value,
    stable: () => {
      const { value } = stable();
      const isOpen = step.program.coupled && !value?.unstable;
      return grid && value && !isOpen && !isUndecided(value, grid.dt) ? !value.unstable : null;
    },
    stability: () => {
      const { value } = stable();
      return grid && value && { cells: grid.cells, dt: grid.dt, ...value };
    },
    stepError: () => unlessRefuted("stepError"),
    amplification: () => unlessRefuted("amplification"),
    stepLimit: () =>
      isRefuted(stepLimit) ? { status: "numerical", ...stepLimit().value, scan: [] } : derived.stepLimit(),
    ...Object.fromEntries(numerical),
    findings: (): Finding[] => [
      ...orderFindings(verdict()),
      ...lawFindings(laws()),
      ...(isRefuted(waves) || isRefuted(stable) ? [] : (derived.findings?.() ?? [])),
    ],
  };
  return { parts, claims, verdict, writeFormulas };
}
