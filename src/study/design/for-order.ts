/** The design for the highest order. */

import { isDesigned } from "../../analyze/design/family.ts";
import type { Solution } from "../../analyze/design/members.ts";
import { atSolution, isExpanded, type Optimum, OrderSearch, type Reached } from "../../analyze/design/order.ts";
import { show } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { decimal } from "../../symbolic/expr.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { caught } from "../attempt.ts";
import { isSecondOrder, modelProblem } from "../load/model-problem.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { type Bench, benchOf, derivativesOf, programOf, type Subject } from "./bench.ts";
import { asDeclared, declarationOf, describeValues } from "./declaration.ts";
import { type Judged, meritsOf, tiedMerits } from "./merits.ts";
import { type Candidate, listed, type Outcome } from "./outcome.ts";
import { withRowSums } from "./row-sums.ts";

/** More solutions than these would take long to check, and nobody would read them. */
const MAX_SOLUTIONS = 24;
/** So many members of an unstable solution are tried for a stable one. */
const MAX_MEMBERS = 12;

/** Without a problem, the equation with all the scheme's derivatives, and then that with each alone. */
async function benchesOf(subject: Subject, problem?: ProblemInput): Promise<Bench[]> {
  if (problem !== undefined) return [await benchOf(subject, problem)];
  const second = isSecondOrder(subject.scheme);
  const all = derivativesOf(subject.scheme).filter((n) => !second || n % 2 === 0);
  const models = [all, ...(all.length > 1 ? all.map((n) => [n]) : [])].map((each) => modelProblem(each, second));
  const made = await Promise.allSettled(models.map((model) => benchOf(subject, model, model.equations)));
  const benches = made.flatMap((each) => (each.status === "fulfilled" ? each.value : []));
  if (benches.length) return benches;
  const { reason } = made[0] as PromiseRejectedResult;
  throw reason instanceof InputError && !reason.path.includes("tie")
    ? reason.with({ remedy: `${reason.remedy} This was tried on ${models[0].equations}, since no problem was given.` })
    : reason;
}

async function searchOn(bench: Bench): Promise<OrderSearch> {
  const { family, scheme, equation } = bench;
  if (family.step && !isExpanded(family.program))
    throw new InputError("the error of this space has no series in h.", "Leave the tie out.", ["tie"]);
  if (scheme.time.steps && !isExpanded(family.program))
    throw new InputError(
      "the conditions of `steps` on a global basis are not derived.",
      "Write a composition with `parts` and `split`, and any other rule as a tableau or a formula.",
      ["time", "steps"],
    );
  const plain = { space: { differences: { order: 2 } }, boundary: undefined, rewrite: undefined };
  // The conditions of a rule in time are read on model equations. One that the scheme does not take is left out.
  const on = async (source: string) => {
    if (scheme.time.tableau || family.step) return undefined;
    const program = await programOf(bench, plain, modelProblem([2], isSecondOrder(scheme), source)).catch(
      caught(InputError),
    );
    return program instanceof InputError ? undefined : program;
  };
  return new OrderSearch(family, { linear: await on(""), nonlinear: await on(" + u^3") }, equation !== undefined);
}

const ordersText = ({ space, time }: Reached, { family }: Bench, search: OrderSearch) =>
  family.step ? `${space}` : listed([search.space && `${space} in space`, search.time && `${time} in time`]);

/** Why a family has nothing to offer. */
function whyNone(bench: Bench, search: OrderSearch, [reached]: readonly Reached[], most?: number): string {
  const names = `${bench.free.length > 1 ? "values" : "value"} of ${listed(bench.free)}`;
  const on = bench.equation ? ` on ${bench.equation}` : "";
  const left = [...(search.space?.terms?.(reached?.space ?? 0).values() ?? [])];
  const text = listed(left.map((each) => show(each)));
  const term = left.some((each) => dependsOn(each, isDesigned)) && text.length < 300 ? text : undefined;
  if (!reached) return `No real ${names} can make the scheme consistent${on}${term ? `: it leaves ${term}` : ""}.`;
  const orders = `The order${on} is ${ordersText(reached, bench, search)}`;
  if (most && Math.max(reached.space, reached.time) >= most) return `${orders} or more for any ${names}.`;
  const unseen =
    search.time || bench.family.step ? "" : " The conditions in time are not derived for this kind of rule.";
  return `${orders}, and no real ${names} can raise it${term ? `, since ${term} cannot ${left.length > 1 ? "all " : ""}vanish for every solution` : ""}.${unseen}`;
}

/** `frozen` says why the declaration has numbers where the solution has dt or the problem's parameters. */
function remarksOn(bench: Bench, search: OrderSearch, optimum: Optimum, frozen?: string): string[] {
  const { step } = bench.family;
  const { solution } = optimum;
  const numerical = [...solution.roots.keys()].map((symbol) => [symbol, decimal(solution.at(symbol))] as const);
  const tied = step && atSolution(atSolution(step, solution), { values: new Map(numerical) });
  const open = tied ? symbolsOf(tied).filter(isDesigned) : [];
  const settings = open.map((symbol) => `${symbol.name} = ${solution.at(symbol)}`);
  const pinned = step ? [] : search.pinned(optimum);
  return [
    ...pinned.map(
      ({ symbol: { name }, value, left, moved, error }) =>
        `Only ${name} = ${show(value)} is consistent: any other fixed value leaves ${show(left)} however fine the grid. ${name} = ${show(moved)} acts on the leading error, which is then ${show(error)}.`,
    ),
    ...(optimum.narrowed
      ? ["This linear problem leaves more freedom, which has gone to the order on nonlinear ones."]
      : []),
    ...(tied ? [`The order holds on this equation, with equal cells and dt = ${show(tied)}.`] : []),
    ...(frozen
      ? [`The declaration holds only for ${listed([...settings, "the problem's present parameters"])}, since ${frozen}`]
      : []),
    ...(step && optimum.space === search.space?.top
      ? [`No error is left up to h^${optimum.space}, where the search ends. The scheme may be exact.`]
      : []),
  ];
}

interface Searched {
  bench: Bench;
  search: OrderSearch;
}

const meritsOfMember = async ({ bench, search }: Searched, solution: Solution) =>
  bench.family.step && search.space
    ? tiedMerits(bench, solution, search.space, bench.family.step)
    : meritsOf(bench, (await declarationOf(bench, solution)).declaration);

/** The first of so many members that is stable, or else the first that runs. If none does, the reason. */
async function memberOf(searched: Searched, given: Solution, count: number) {
  let first: { solution: Solution; merits: Judged } | undefined;
  let refusal: string | undefined;
  for (const solution of [given, ...(count > 1 ? (given.others?.() ?? []) : [])].slice(0, count)) {
    try {
      const merits = await meritsOfMember(searched, solution);
      if (merits.stable !== false) return { solution, merits };
      first ??= { solution, merits };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error.reason;
    }
  }
  return first ?? `${refusal}`;
}

/** The solution as a candidate, or a note on why it is none. */
async function candidateOf(searched: Searched, optimum: Optimum, members: number, most?: number) {
  const { bench, search } = searched;
  const member = await memberOf(searched, optimum.solution, members);
  if (typeof member === "string") {
    const values = Object.entries(describeValues(bench, optimum.solution).values).map((entry) => entry.join(" = "));
    return `The conditions also hold for ${listed(values)}, which is no scheme that runs: ${member}`;
  }
  const { solution, merits } = member;
  const { declaration, frozen } = await declarationOf(bench, solution);
  const { nonlinear = optimum.time } = optimum;
  const { space, time } = merits.order;
  const isShort = (shown: unknown, sought: number) => typeof shown === "number" && shown < sought;
  const short = isShort(space, optimum.space) || (!bench.family.step && isShort(time, optimum.time));
  // A model equation is linear, and may flatter a tableau.
  const flattered = bench.equation && !most && search.time;
  return {
    ...describeValues(bench, solution),
    ...merits,
    order: { space, time: flattered ? Math.min(optimum.time, time ?? optimum.time) : time },
    ...(nonlinear < optimum.time && { linearOnly: { linear: optimum.time, nonlinear } }),
    equation: bench.equation,
    declaration,
    bench,
    before: () => meritsOfMember(searched, asDeclared(bench)),
    notes: remarksOn(bench, search, { ...optimum, solution }, frozen),
    warnings: [
      ...merits.warnings,
      ...(short
        ? [
            `the values meet the conditions of order ${ordersText(optimum, bench, search)}, but the whole step has less. See \`inspect\`.`,
          ]
        : []),
    ],
  } satisfies Candidate;
}

/** `most` is the order at which the search ends. */
export async function forOrder(given: Subject, problem: ProblemInput | undefined, most?: number): Promise<Outcome> {
  const subject = withRowSums(given) ?? given;
  const tried = [];
  for (const bench of await benchesOf(subject, problem)) {
    const search = await searchOn(bench);
    tried.push({ bench, search, reached: search.highest(most) });
  }
  const [first] = tried;
  // A model with one derivative alone counts only if it allows a higher order than the one with them all.
  const beats = (a: Reached, b: Reached) => a.space > b.space || a.time > b.time;
  const better = tried.slice(1).filter(({ reached }) => reached.some((a) => first.reached.every((b) => beats(a, b))));
  const found = (better.length ? better : [first]).flatMap(({ bench, search, reached }) =>
    reached.flatMap((orders) => search.optima(orders)).map((optimum) => ({ bench, search, optimum })),
  );
  // A solution that leaves every parameter free is the family itself, and no design.
  const fixing = found.filter(({ optimum: { solution } }) => solution.free.size < subject.free.length);
  const candidates: Candidate[] = [];
  const notes = fixing.length ? [] : [whyNone({ ...first.bench, free: given.free }, first.search, first.reached, most)];
  for (const each of fixing.slice(0, MAX_SOLUTIONS)) {
    const members = candidates.length > 2 || candidates.some(({ stable }) => stable) ? 1 : MAX_MEMBERS;
    const made = await candidateOf(each, each.optimum, members, most);
    if (typeof made === "string") notes.push(made);
    else candidates.push(made);
  }
  if (fixing.length > MAX_SOLUTIONS)
    notes.push(`Of ${fixing.length} solutions, these have the most freedom. Free fewer parameters to see them all.`);
  const sums = [...(subject.sums ?? [])].filter(([name]) =>
    candidates.some(({ free, roots = {} }) => name in free || name in roots),
  );
  if (sums.length)
    notes.push(`The solutions are written in the nodes: ${listed(sums.map((each) => each.join(" = ")))}.`);
  return { bench: first.bench, before: () => meritsOfMember(first, asDeclared(first.bench)), candidates, notes };
}
