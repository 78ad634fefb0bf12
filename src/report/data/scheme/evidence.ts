/** The way from what is derived of a space to a report. Each part is compared with the compiled space, and a refuted one is withheld. */

import { type Conjecture, check, type Evidence, unchecked } from "../../../analyze/check/claim.ts";
import { missAtEnd } from "../../../analyze/check/space/end-block.ts";
import { limiterProperties, missOnRamp } from "../../../analyze/check/space/limiter.ts";
import type { CompiledSpace } from "../../../analyze/check/space/model.ts";
import { type Approximation, missOnModes } from "../../../analyze/check/space/wavenumbers.ts";
import type { Compiler } from "../../../analyze/check/twin/twin.ts";
import { brief } from "../../../analyze/figures.ts";
import { withContinuity } from "../../../derive/elements/space.ts";
import type { Program } from "../../../derive/program/program.ts";
import { parameterValues } from "../../../model/parameters.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { symbolsOf } from "../../../symbolic/traverse.ts";
import type { Outcomes } from "../deferred.ts";
import { evidenceParts, once, withDeferred } from "../deferred.ts";
import { PrintedSpace } from "./read-back.ts";
import { describeScheme, type SchemeReport } from "./scheme.ts";

export type SpaceClaim = "stencils" | "limiter";

/** How the claims on the space fared, each with a sentence. A report that shows no weights of a derivative has none. */
export interface SpaceEvidence {
  evidence: Partial<Record<SpaceClaim, Evidence>>;
  evidenceNotes: Partial<Record<SpaceClaim, string>>;
}

/** Weights agree with the compiled space if they miss it by less than this. Some are printed to six digits only. */
const TOLERANCE = 2e-5;

/** The claims on a Fourier mode, by what a reader calls them. */
function approximationsIn(
  report: SchemeReport,
  printed: PrintedSpace,
  { space }: Scheme,
): Record<string, Approximation[]> {
  const { operators = [], knotTable, stencils, elementMatrices, volumes } = report;
  if (volumes) return { stencils: volumes.slopes.map((slope) => printed.slope(slope)) };
  // Where a derivative is upwind, a row for it that does not lean serves only conditions and mixed derivatives.
  const rows = stencils?.rows ?? knotTable.filter((row) => !operators.some(({ of }) => of.endsWith(`_${row.of}`)));
  return {
    "modified wavenumbers": operators.flatMap((operator) => printed.operator(operator)),
    stencils: space.differences?.staggered ? [printed.staggered(rows[1])] : printed.table(rows),
    "element matrices": elementMatrices ? printed.elements(elementMatrices) : [],
  };
}

/** What is compared with the compiled space, and by how much it misses. */
function comparison(report: SchemeReport, printed: PrintedSpace, space: CompiledSpace): [string[], number] {
  const { endBlock, volumes } = report;
  // A limiter is not linear in a small wave on a uniform state.
  if (volumes?.limiter)
    return [
      ["stencils"],
      missOnRamp(
        space,
        volumes.slopes.map((each) => printed.onUnitCells(each)),
      ),
    ];
  const claims = Object.entries(approximationsIn(report, printed, space.scheme)).filter(([, all]) => all.length);
  const names = claims.map(([name]) => name);
  // Of Galerkin weights on a basis that is no polynomial, only the knot table is shown.
  const onKnots = { ...space.scheme.space, galerkin: undefined, collocate: "knots" as const };
  const isTableAlone = space.scheme.space.galerkin && !report.stencils && !report.elementMatrices;
  const miss = missOnModes(
    isTableAlone ? { ...space, scheme: { ...space.scheme, space: onKnots } } : space,
    claims.flatMap(([, all]) => all),
  );
  return endBlock
    ? [[...names, "end block"], Math.max(miss, missAtEnd(space, printed.endBlock(endBlock)))]
    : [names, miss];
}

const stencilsOf = (report: SchemeReport, printed: PrintedSpace): Conjecture<SchemeReport, CompiledSpace> => ({
  derived: report,
  test(space) {
    const [names, miss] = comparison(report, printed, space);
    if (!Number.isFinite(miss)) return unchecked("the weights have no values on the model equation");
    const [compared, { volumes }] = [new Intl.ListFormat("en-GB").format(names), report];
    if (miss < TOLERANCE)
      return {
        evidence: "checked",
        note: `Compiled for a linear model equation, the space has the ${compared} shown, to within ${brief(Math.max(miss, 1e-12), 1)}.`,
      };
    return {
      evidence: "measured",
      value: { ...report, ...WITHHELD, volumes: volumes && { ...volumes, slopes: [], weno: undefined } },
      note: `The derived weights are withheld. The compiled space misses the ${compared} by ${brief(miss, 2)}.`,
    };
  },
});

const WITHHELD = {
  operators: undefined,
  knotTable: [],
  stencils: undefined,
  elementMatrices: undefined,
  endBlock: undefined,
};

/** The parts of `report` that show the space, as they outlast the checks, and the claims behind them. */
function checkedParts(report: SchemeReport, scheme: Scheme, compile: Compiler, program?: Program) {
  const values = parameterValues([...scheme.parameters, ...(program?.problem.parameters ?? [])]);
  const borrowed = symbolsOf(...(scheme.dependent ?? []).map(({ value }) => value));
  const ofProblem = borrowed.filter(({ scope }) => scope === "problem");
  const space = { scheme, compile, problemValues: Object.fromEntries(ofProblem.map((p) => [p.name, values(p)])) };
  const stencils = once(() => check(stencilsOf(report, new PrintedSpace(scheme, values)), space));
  const facts = report.volumes?.limiter;
  const limiter = facts && once(() => check(limiterProperties(facts), space));
  const volumes = () => ({ ...stencils().value.volumes, ...(limiter && { limiter: limiter().value }) });
  const shown = (Object.keys(WITHHELD) as (keyof typeof WITHHELD)[]).filter((key) => report[key]);
  return {
    parts: {
      ...Object.fromEntries(shown.map((key) => [key, () => stencils().value[key]])),
      ...(report.volumes && { volumes }),
    },
    claims: { stencils, ...(limiter && { limiter }) },
  };
}

/**
 * No claim is checked until a part that rests on it is read. With a problem, `program` is the scheme's on it, and the claims
 * on the space join those `ofStep`.
 */
export function spaceEvidence<OfStep extends string = never>(
  report: SchemeReport,
  scheme: Scheme,
  compile: Compiler,
  program?: Program,
  ofStep?: Outcomes<OfStep>,
) {
  const { operators, knotTable, stencils, elementMatrices, volumes } = report;
  const showsDerivative = knotTable.length > 1 || operators || stencils || elementMatrices || volumes;
  const { parts, claims } = !showsDerivative
    ? { parts: {}, claims: {} }
    : checkedParts(report, program ? scheme : withContinuity(scheme), compile, program);
  return { ...parts, ...evidenceParts({ ...ofStep, ...claims } as Outcomes<OfStep | SpaceClaim>) };
}

/** All that `inspect` reports of a scheme alone. */
export function inspectScheme(scheme: Scheme, compile: Compiler): SchemeReport & SpaceEvidence {
  const report = describeScheme(scheme);
  return withDeferred({ ...report }, spaceEvidence(report, scheme, compile));
}
