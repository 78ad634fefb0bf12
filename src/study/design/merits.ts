/** A member of a family as a declaration, and what `inspect` and the compiled step say of it. */

import { check } from "../../analyze/check/claim.ts";
import { tiedError } from "../../analyze/check/tied.ts";
import { isDesigned, type Ladder, numbersOf, vanishesAt } from "../../analyze/design/family.ts";
import { atSolution } from "../../analyze/design/order.ts";
import type { Solution } from "../../analyze/design/systems.ts";
import { ratioOf } from "../../analyze/design/tie.ts";
import { H, show } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import type { DesignSolution, Merits } from "../../report/data/design.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate, toDouble } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, type Sym, sum, sym, termsOf } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { degreeIn, simplify } from "../../symbolic/simplify.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { compiledStep } from "../compile/source.ts";
import { inspect } from "../inspect/inspect.ts";
import { type Bench, programOf } from "./bench.ts";

/** A number with many digits is written as a decimal. */
const written = (e: Expr): string =>
  e.kind === "num" && e.value.d > 1000n && decimal(toDouble(e.value)) === e ? String(toDouble(e.value)) : show(e);

const byName = (entries: Iterable<readonly [Sym, Expr]>, order: readonly Sym[]) =>
  Object.fromEntries(
    [...entries].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b)).map(([{ name }, e]) => [name, written(e)]),
  );

const inDecimals = (symbols: Iterable<Sym>, { at }: Solution, digits = 15) =>
  [...symbols].map((symbol) => [symbol, decimal(Number(at(symbol).toPrecision(digits)))] as const);

/** The keys that say what a solution is. `tuned` are those of its free parameters that a minimization has fixed. */
export function describeValues({ family: { unknowns } }: Bench, solution: Solution, tuned: readonly Sym[] = []) {
  const { values, roots, free, at } = solution;
  const numerical = [...roots.keys(), ...tuned];
  const isOpen = (e: Expr) => dependsOn(e, (symbol) => isDesigned(symbol) && !numerical.includes(symbol));
  const constants = [...numerical, ...[...values].flatMap(([symbol, e]) => (isOpen(e) ? [] : symbol))];
  const rounded = constants.filter((symbol) => symbolsOf(values.get(symbol) ?? symbol).some(isDesigned));
  return {
    values: byName(new Map([...values, ...inDecimals(rounded, solution, tuned.length ? 12 : 15)]), unknowns),
    numbers: Object.fromEntries(
      unknowns.filter((each) => constants.includes(each)).map((each) => [each.name, at(each)]),
    ),
    ...(roots.size > 0 && { roots: Object.fromEntries([...roots].map(([{ name }, e]) => [name, `${show(e)} = 0`])) }),
    free: byName(
      [...free].filter(([symbol]) => !tuned.includes(symbol)),
      unknowns,
    ),
  } satisfies Partial<DesignSolution>;
}

/**
 * The scheme with the values of a solution. A name in the tie that is left open is what the grid makes it; but in the
 * declaration that is `frozen`, it and the problem's parameters are numbers.
 */
export function declarationOf({ declaration, family }: Bench, solution: Solution, frozen = false): ResolvedScheme {
  const { step, declared, program } = family;
  const own = new Map([...solution.free, ...inDecimals(solution.roots.keys(), solution), ...solution.values]);
  const isDeclared = ({ name }: Sym) => Object.hasOwn(declaration.parameters ?? {}, name);
  const used = symbolsOf(...own.values()).filter(isDesigned);
  for (const symbol of [...own.keys()]) if (!isDeclared(symbol) && !used.includes(symbol)) own.delete(symbol);
  for (const symbol of used.filter((each) => !isDeclared(each) && !solution.roots.has(each)))
    own.set(
      symbol,
      ((!frozen && step && ratioOf(symbol, step)) || (own.get(symbol) ?? declared.get(symbol))) ?? symbol,
    );
  const entries = [...own].map(
    ([symbol, e]) => [symbol, frozen ? simplify(atValues(e, program.problem.parameters)) : e] as const,
  );
  return { ...declaration, parameters: { ...declaration.parameters, ...byName(entries, family.unknowns) } };
}

/** The member that the scheme declares. The names that a tie has added stay open. */
export function asDeclared({ family, declaration }: Bench): Solution {
  const own = [...family.declared].filter(([{ name }]) => Object.hasOwn(declaration.parameters ?? {}, name));
  const values = new Map(own.filter(([symbol]) => family.unknowns.includes(symbol)));
  return { values, roots: new Map(), free: new Map(), at: numbersOf(family) };
}

function withConstants(error: Merits["error"]): Pick<Merits, "error" | "errorConstant"> {
  const constants = Object.entries(error).flatMap(([key, text]) => {
    const terms = termsOf((text && unlessRefused(() => simplify(parse(text, { names: [], lookup: sym })))) || sum([]));
    const monomials = new Set(
      terms.map((term) =>
        symbolsOf(term)
          .map((symbol) => `${symbol.name}${degreeIn(term, symbol)}`)
          .join(),
      ),
    );
    return monomials.size === 1 ? [[key, evaluate(sum(terms), () => 1)]] : [];
  });
  return { error, errorConstant: Object.fromEntries(constants) };
}

/** `curves` is a function, since they are wanted of few members. */
export type Judged = Omit<Merits, "curves"> & { warnings: string[]; curves(): NonNullable<Merits["curves"]> };

export async function meritsOf(bench: Bench, declaration: ResolvedScheme, dt = bench.grid.dt): Promise<Judged> {
  const { problem, set, grid, family } = bench;
  const found = await inspect({ ...declaration, order: undefined }, problem, {
    set: set.problem,
    cells: [...grid.cells],
    dt: family.program.requiredStep ? undefined : dt,
  });
  const { order, stepLimit, truncation, evidence, evidenceNotes, tableaux } = found;
  const limit = stepLimit && "verdict" in stepLimit ? stepLimit : undefined;
  // The modes of the ends may be unstable before any wave is.
  const atEnds =
    found.stability?.unstable && found.stability.unstable.mode !== "wave" ? found.stability.stepLimit : undefined;
  const never = limit?.verdict === "unstable for every step" || atEnds === null;
  const claim = family.step ? "stable" : "stepLimit";
  return {
    order: { space: order.space, time: order.time },
    ...withConstants({ space: Object.values(truncation.space)[0], time: truncation.time }),
    stable: family.step || !limit ? found.stable : !never,
    stability: never ? "unstable for every step" : atEnds ? "stable up to a limit" : limit?.verdict,
    stepLimit: never ? null : (atEnds ?? limit?.dt ?? null),
    ...(tableaux?.length === 1 && { aStable: tableaux[0].aStable }),
    evidence: { order: evidence.order, stability: evidence[claim] },
    evidenceNotes: { order: evidenceNotes.order, stability: evidenceNotes[claim] },
    warnings: found.stable === false ? [] : found.warnings,
    curves: () => ({ waves: found.waves, scan: limit?.scan }),
  };
}

/** The merits of a member with dt tied to h. Its order and its error are then those along the tie, which `ladder` has. */
export async function tiedMerits(bench: Bench, solution: Solution, ladder: Ladder, step: Expr): Promise<Judged> {
  const declaration = declarationOf(bench, solution, true);
  const dt = evaluate(step, (symbol) => (symbol === H ? bench.grid.spacings[0] : solution.at(symbol)));
  const merits = await meritsOf(bench, declaration, dt);
  const termsAt = (power: number) =>
    [...(ladder.terms?.(power) ?? [])].map(([field, e]) => [field, atSolution(e, solution)] as const);
  const holds = (power: number) => ladder.conditions(power).every((e) => vanishesAt(e, solution.at));
  let order = 0;
  while (order < ladder.top && holds(order)) order++;
  const terms = new Map(order < ladder.top ? termsAt(order) : []);
  const program = await programOf(bench, declaration, bench.problem, bench.set.problem);
  const claim = check(tiedError(terms, order, step, solution.at), compiledStep(program));
  const inRoots = new Map(inDecimals(solution.roots.keys(), solution, 6));
  const [error] = [...terms.values()].map((e) => show(simplify(mapSymbols(e, (symbol) => inRoots.get(symbol)))));
  const refuted = claim.evidence === "measured";
  // A limit on dt means little where the values follow dt.
  const follows = [...solution.values.values()].some((e) =>
    dependsOn(e, (symbol) => isDesigned(symbol) && dependsOn(step, (each) => each === symbol)),
  );
  return {
    ...merits,
    order: refuted ? { space: null, time: null } : { space: order, time: order / degreeIn(step, H) },
    ...withConstants(refuted ? {} : { space: error }),
    ...(follows && { stepLimit: null, stability: undefined }),
    evidence: { ...merits.evidence, order: claim.evidence },
    evidenceNotes: { ...merits.evidenceNotes, order: claim.note },
    warnings: refuted ? [`the analysis disagrees with the compiled step. ${claim.note}`] : merits.warnings,
  };
}
