/** The design for the highest order. */

import { isDesigned } from "../../analyze/design/family.ts";
import { isExpanded, type Optimum, OrderSearch, type Reached } from "../../analyze/design/order.ts";
import type { Solution } from "../../analyze/design/systems.ts";
import { capitalized } from "../../analyze/figures.ts";
import { show } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";

import { dependsOn } from "../../symbolic/traverse.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { type Bench, benchOf, derivativesOf, isSecondOrder, modelOf, programOf, type Subject } from "./bench.ts";
import { asDeclared, declarationOf, describeValues } from "./declaration.ts";
import { meritsOf, tiedMerits } from "./merits.ts";
import { type Candidate, listed, type Outcome } from "./outcome.ts";
import { withRowSums } from "./row-sums.ts";

/** More solutions than these would take long to check, and nobody would read them. */
const MAX_SOLUTIONS = 24;
const FROZEN =
  "The declaration holds for one ratio of dt to h and for the problem's present parameters, which it has as numbers.";

/** A model that the scheme does not take is left out. */
const unlessRefused = <Result>(made: Promise<Result>) =>
  made.catch((error) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });

/** Without a problem, the equation with all the scheme's derivatives, and then that with each alone. */
async function benchesOf(subject: Subject, problem?: ProblemInput): Promise<Bench[]> {
  if (problem !== undefined) return [await benchOf(subject, problem)];
  const second = isSecondOrder(subject.scheme);
  const all = derivativesOf(subject.scheme).filter((n) => !second || n % 2 === 0);
  const models = [all, ...(all.length > 1 ? all.map((n) => [n]) : [])].map((each) => modelOf(each, second));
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
  const plain = { space: { differences: { order: 2 } }, boundary: undefined, rewrite: undefined };

  const on = (source: string) =>
    scheme.time.tableau || family.step
      ? undefined
      : unlessRefused(programOf(bench, plain, modelOf([2], isSecondOrder(scheme), source)));
  return new OrderSearch(family, { linear: await on(""), nonlinear: await on(" + u^3") }, equation !== undefined);
}

const ordersText = ({ space, time }: Reached, { family }: Bench, search: OrderSearch) =>
  family.step ? `${space}` : listed([search.space && `${space} in space`, search.time && `${time} in time`]);

/** Why a family has nothing to offer. */
function whyNone(bench: Bench, search: OrderSearch, [reached]: readonly Reached[], most?: number): string {
  const names = `${bench.free.length > 1 ? "values" : "value"} of ${listed(bench.free)}`;
  const on = bench.equation ? ` on ${bench.equation}` : "";
  const [left] = search.space?.terms?.(reached?.space ?? 0).values() ?? [];
  const term = left && dependsOn(left, isDesigned) && show(left).length < 300 ? show(left) : undefined;
  if (!reached) return `No real ${names} can make the scheme consistent${on}${term ? `: it leaves ${term}` : ""}.`;
  const orders = `The order${on} is ${ordersText(reached, bench, search)}`;
  if (most && Math.max(reached.space, reached.time) >= most) return `${orders} or more for any ${names}.`;
  return `${orders}, and no real ${names} can raise it${term ? `, since ${term} cannot vanish for every solution` : ""}.`;
}

function remarksOn(bench: Bench, search: OrderSearch, optimum: Optimum): string[] {
  const { step } = bench.family;
  const pinned = step ? [] : search.pinned(optimum);
  return [
    ...pinned.map(
      ({ symbol: { name }, value, left, moved, error }) =>
        `Only ${name} = ${show(value)} is consistent: any other fixed value leaves ${show(left)} however fine the grid. ${name} = ${show(moved)} acts on the leading error, which is then ${show(error)}.`,
    ),
    ...(step ? [`The order holds on this equation, with equal cells and ${bench.tie ?? `dt = ${show(step)}`}.`] : []),
    ...(step && optimum.space === search.space?.top
      ? [`No error is left up to h^${optimum.space}, where the search ends. The scheme may be exact.`]
      : []),
  ];
}

async function searched(subject: Subject, problem: ProblemInput | undefined, most?: number): Promise<Outcome> {
  const tried = [];
  for (const bench of await benchesOf(subject, problem)) {
    const search = await searchOn(bench);
    tried.push({ bench, search, reached: search.highest(most) });
  }
  const [first] = tried;
  const beats = (a: Reached, b: Reached) => a.space > b.space || a.time > b.time;
  const better = tried.slice(1).filter(({ reached }) => reached.some((a) => first.reached.every((b) => beats(a, b))));
  const found = (better.length ? better : [first]).flatMap(({ bench, search, reached }) =>
    reached.flatMap((orders) => search.optima(orders)).map((optimum) => ({ bench, search, optimum })),
  );
  const fixing = found.filter(({ optimum: { solution } }) => solution.free.size < subject.free.length);
  if (fixing.length > MAX_SOLUTIONS)
    throw new InputError(`there are ${fixing.length} solutions.`, "Free fewer parameters.", ["free"]);

  const judge = async ({ bench, search }: Pick<typeof first, "bench" | "search">, solution: Solution) =>
    bench.family.step && search.space
      ? tiedMerits(bench, solution, search.space, bench.family.step)
      : meritsOf(bench, (await declarationOf(bench, solution)).declaration);
  const candidates: Candidate[] = [];
  const notes: string[] = fixing.length ? [] : [whyNone(first.bench, first.search, first.reached, most)];
  for (const each of fixing) {
    const { bench, search, optimum } = each;
    const { solution, nonlinear = optimum.time } = optimum;
    const described = describeValues(bench, solution);
    const merits = await judge(each, solution).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      const values = listed(Object.entries(described.values).map((entry) => entry.join(" = ")));
      notes.push(`The conditions also hold for ${values}, which is no scheme that runs: ${error.reason}`);
    });
    if (!merits) continue;
    const { declaration, frozen } = await declarationOf(bench, solution);
    // A model equation is linear, and may flatter a tableau.
    const time =
      bench.equation && !most && search.time
        ? Math.min(optimum.time, merits.order.time ?? optimum.time)
        : merits.order.time;
    candidates.push({
      ...described,
      ...merits,
      order: { ...merits.order, time },
      ...(nonlinear < optimum.time && { nonlinearOrder: nonlinear }),
      equation: bench.equation,
      declaration,
      bench,
      before: () => judge(each, asDeclared(bench)),
      notes: [...remarksOn(bench, search, optimum), ...(frozen ? [`${FROZEN} ${capitalized(frozen)}`] : [])],
    });
  }
  return { bench: first.bench, before: () => judge(first, asDeclared(first.bench)), candidates, notes };
}

/** `most` is the order at which the search ends. */
export function forOrder(subject: Subject, problem: ProblemInput | undefined, most?: number): Promise<Outcome> {
  return searched(subject, problem, most).catch((error) => {
    const simpler = error instanceof InputError && error.code === "resources" && withRowSums(subject);
    if (!simpler) throw error;
    return searched(simpler, problem, most);
  });
}
