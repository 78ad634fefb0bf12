/** What `inspect` and the compiled step say of a member of a family. */

import { tiedError } from "../../analyze/check/accuracy/tied.ts";
import { type Refinement, waveOrders } from "../../analyze/check/accuracy/wave-order.ts";
import { type Claim, check } from "../../analyze/check/claim.ts";
import { type Ladder, vanishesAt } from "../../analyze/design/family.ts";
import type { Solution } from "../../analyze/design/members.ts";
import { atSolution } from "../../analyze/design/order.ts";
import { taylorCoefficient } from "../../analyze/design/step.ts";
import { brief } from "../../analyze/figures.ts";
import type { TableauReport } from "../../analyze/tableau/describe.ts";
import { H, show } from "../../model/jets.ts";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import { numberOf } from "../../model/settings.ts";
import type { Claimed } from "../../report/data/analysis/evidence.ts";
import type { Merits } from "../../report/data/results/design.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { coefficientOf, decimal, type Expr, factorsOf, pow, product, sum, sym, termsOf } from "../../symbolic/expr.ts";
import { inner, range } from "../../symbolic/lists.ts";
import { parse } from "../../symbolic/parse.ts";
import { degreeIn, simplify } from "../../symbolic/simplify.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import { compiledStep } from "../compile/source.ts";
import { inspect } from "../inspect/inspect.ts";
import { prepare } from "../load/prepare.ts";
import type { Bench } from "./bench.ts";
import { declarationOf, written } from "./declaration.ts";

/** The residual that a tableau leaves on a linear problem, in numbers. A rounded one has none in symbols. */
function tableauError({ A, Gamma, b }: TableauReport, order: number, field: string): string | undefined {
  const whole = A.map((row, i) => row.map((entry, j) => numberOf(entry) + numberOf(Gamma?.[i][j] ?? 0)));
  const stages = range(1, order).reduce(
    (v) => whole.map((row) => inner(row, v)),
    b.map(() => 1),
  );
  const constant = taylorCoefficient(order + 1) - inner(b.map(numberOf), stages);
  return Math.abs(constant) > 1e-12 ? `${brief(constant, 6)}*dt^${order}*${field}_${"t".repeat(order + 1)}` : undefined;
}

/** The terms with their constants. A fraction of many digits, or of `rounded` weights, gives way to its decimal. */
function withConstants(given: Merits["error"], rounded = false): Pick<Merits, "error" | "errorConstant"> {
  const [error, errorConstant]: [Merits["error"], Merits["errorConstant"]] = [{ ...given }, {}];
  for (const key of ["space", "time"] as const) {
    const text = given[key];
    const e = text && unlessRefused(() => simplify(parse(text, { names: [], lookup: (name) => sym(name) })));
    const terms = e ? termsOf(e) : [];
    const [monomial, other] = new Set(
      terms.map((term) => product(factorsOf(term).filter((each) => !isConstant(each)))),
    );
    if (!text || !monomial || other) continue;
    errorConstant[key] = evaluate(sum(terms), () => 1);
    if (terms.some((term) => coefficientOf(term).n > 9999n || (rounded && coefficientOf(term).d > 999n)))
      error[key] = `${brief(errorConstant[key], 4)}*${show(monomial)}`;
  }
  return { error, errorConstant };
}

/** The merits of a member. Its `curves` are found only on request, since few members need them. */
export type Judged = Omit<Merits, "curves"> & { warnings: string[]; curves(): NonNullable<Merits["curves"]> };

/** Where the probe of the error terms could not tell, that of one wave may. */
async function confirmed(bench: Bench, declaration: ResolvedScheme, merits: Judged, orders: readonly Refinement[]) {
  if (merits.evidence.order !== "unchecked" || orders.length === 0) return merits;
  const { program } = await prepare(declaration, bench.problem, bench.set.problem);
  const { evidence, note } = check(waveOrders(orders, bench.grid), compiledStep(program));
  return evidence === "checked" ? withEvidence(merits, { evidence, note }) : merits;
}

const withEvidence = (merits: Judged, { evidence, note }: Pick<Claim<unknown>, "evidence" | "note">): Judged => ({
  ...merits,
  evidence: { ...merits.evidence, order: evidence },
  evidenceNotes: { ...merits.evidenceNotes, order: note },
});

export async function meritsOf(bench: Bench, declaration: ResolvedScheme, dt = bench.grid.dt): Promise<Judged> {
  const merits = await inspected(bench, declaration, dt);
  const orders = (["space", "time"] as const).flatMap((along) => {
    const order = merits.order[along];
    return order === "spectral" ? [] : { along, order: order ?? Number.NaN };
  });
  return confirmed(bench, declaration, merits, orders);
}

async function inspected(bench: Bench, declaration: ResolvedScheme, dt: number): Promise<Judged> {
  const { problem, set, grid, family } = bench;
  const found = await inspect({ ...declaration, order: undefined }, problem, {
    set: set.problem,
    cells: [...grid.cells],
    dt: family.program.requiredStep ? undefined : dt,
  });
  const { order, stepLimit, truncation, stepError, evidence, evidenceNotes, tableaux } = found;
  const limit = stepLimit && "verdict" in stepLimit ? stepLimit : undefined;
  // The modes of the ends may be unstable before any wave is.
  const atEnds =
    found.stability?.unstable && found.stability.unstable.mode !== "wave" ? found.stability.stepLimit : undefined;
  const never = limit?.verdict === "unstable for every step" || atEnds === null;
  const picked = <Value>(all: Record<Claimed, Value>) => ({
    order: all.order,
    waves: all.waves,
    stability: family.step ? all.stable : all.stepLimit,
  });
  const [tableau, other] = tableaux ?? [];
  const [field] = family.program.problem.fields;
  const terms = stepError && "equations" in stepError ? stepError.equations.flatMap((each) => each.terms) : [];
  // The leading term of the error that has no power of h, or none of dt.
  const alone = (without: "h" | "dt") => terms.find((term) => term[without] === 0)?.formula ?? undefined;
  // A term that is not derived, is long, or needs the abbreviations of `inspect` is given by its power alone.
  const short = (text: string | undefined, name: string, power: unknown) => {
    const words = text?.match(/\w+/g)?.some((word) => Object.hasOwn(found.abbreviations ?? {}, word));
    if (text && text.length < 200 && !words) return text;
    return typeof power === "number" ? `O(${show(pow(sym(name), power))})` : undefined;
  };
  const ofTableau = tableau && !other && order.time ? tableauError(tableau, order.time, field) : undefined;
  const error = {
    space: short(Object.values(truncation.space)[0] ?? alone("dt"), "h", order.space),
    time: family.program.requiredStep ? undefined : short(truncation.time ?? ofTableau ?? alone("h"), "dt", order.time),
  };
  return {
    order: { space: order.space, time: order.time },
    ...withConstants(error, stepError?.status === "numerical"),
    stable: family.step || !limit ? found.stable : !never,
    stability: never ? "unstable for every step" : atEnds ? "stable up to a limit" : limit?.verdict,
    stepLimit: never ? null : (atEnds ?? limit?.dt ?? null),
    ...(tableau && !other ? { aStable: tableau.aStable } : {}),
    evidence: picked(evidence),
    evidenceNotes: picked(evidenceNotes),
    warnings: found.stable === false ? [] : found.warnings,
    curves: () => ({ waves: found.waves, scan: limit?.scan }),
  };
}

/** The merits of a member with dt tied to h. Its order and its error are then those along the tie, which `ladder` has. */
export async function tiedMerits(bench: Bench, solution: Solution, ladder: Ladder, step: Expr): Promise<Judged> {
  const { declaration, program, frozen } = await declarationOf(bench, solution);
  const along = (h: number) => evaluate(step, (symbol) => (symbol === H ? h : solution.at(symbol)));
  const merits = await inspected(bench, declaration, along(bench.grid.spacings[0]));
  const termsAt = (power: number) =>
    [...(ladder.terms?.(power) ?? [])].map(([field, e]) => [field, atSolution(e, solution)] as const);
  const holds = (power: number) => ladder.conditions(power).every((e) => vanishesAt(e, solution.at));
  let order = 0;
  while (order < ladder.top && holds(order)) order++;
  const terms = new Map(order < ladder.top ? termsAt(order) : []);

  const claim = check(tiedError(terms, order, step, solution.at), compiledStep(program));
  const inRoots = {
    values: new Map([...solution.roots.keys()].map((symbol) => [symbol, decimal(solution.at(symbol))])),
  };
  const [error] = [...terms.values()].map((e) => written(atSolution(e, inRoots)));
  const refuted = claim.evidence === "measured";
  // Away from the tie, such weights are not even consistent.
  const untied = merits.order.space === 0;
  const tied: Judged = {
    ...withEvidence(merits, claim),
    order: refuted ? { space: null, time: null } : { space: order, time: order / degreeIn(step, H) },
    ...withConstants(refuted ? {} : { space: error }),
    // A limit on dt means little where the values hold for one dt only.
    ...((frozen !== undefined || untied) && { stepLimit: null, stability: undefined }),
    warnings: refuted
      ? [`the analysis disagrees with the compiled step. ${claim.note}`]
      : untied
        ? []
        : merits.warnings,
  };
  return confirmed(bench, declaration, tied, [{ along, order: order < ladder.top ? order : Number.POSITIVE_INFINITY }]);
}
