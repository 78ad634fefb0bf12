/** What the analysis of any kind of scheme finds of its orders, and how that is held against the orders that it claims. */

import { show } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { mul } from "../../symbolic/expr.ts";
import { expressionOf } from "../../symbolic/sparse.ts";
import type { ErrorTerm } from "../truncation/leading.ts";
import type { Powers } from "./paths.ts";

/** The characters of a formula that a message has room for. */
const MAX_SHOWN = 200;

/** An order is a power of h or of dt. 0 is inconsistent; null stands where there is no error, or no analysis of it. */
export interface Orders {
  space: number | "spectral" | null;
  time: number | null;
  /** The order in h that the end rows allow, at most that of the interior. */
  boundary: number | null;
  /** The order in dt that the start values allow; null for a one-step scheme. */
  startup: number | null;
  expected: { space: number | "spectral" | null; time: number | null };
  /** On elements, the order in h of the error in L2. `space` is then that at the output points. */
  l2?: number;
  /** Present where the order in dt is lower than `expected.time` if h shrinks too, with the step kept near its limit. */
  withGrid?: number;
  /** Present where the error has a term such as h^2/dt. `expected` then holds with dt in proportion to this power of h. */
  along?: number;
  /** Present where the scheme branches on differences of nodes, as a limiter does. Its orders hold away from extrema. */
  awayFromExtrema?: true;
}

/** What is to be said of the orders. */
export interface Notes {
  /** What the scheme does wrong on this problem. */
  faults: string[];
  /** What may or may not matter. */
  doubts: string[];
  /** What needs no warning. */
  remarks: string[];
  /** Why there is no order in time, where one was sought. It is a doubt too, unless another way finds the order. */
  notFound?: string;
}

export interface OrderFindings extends Notes {
  order: Orders;
  /** The powers in the leading error terms. */
  terms: readonly Powers[];
}

/** Some notes in turn. What is no object is passed over, so that a note can stand behind its condition. */
export function joinedNotes(...given: (Partial<Notes> | string | number | false | undefined)[]): Notes {
  const all = given.filter((each) => typeof each === "object");
  const listOf = (kind: "faults" | "doubts" | "remarks") => all.flatMap((each) => each[kind] ?? []);
  const { notFound } = all.find((each) => each.notFound) ?? {};
  return { faults: listOf("faults"), doubts: listOf("doubts"), remarks: listOf("remarks"), notFound };
}

export function lowestOrder(...orders: (number | null | undefined)[]): number | null {
  const known = orders.filter((order) => typeof order === "number");
  return known.length ? Math.min(...known) : null;
}

/** A term of the error that stays however fine the grid is, as a message shows it. */
export function lastingResidual(terms: readonly ErrorTerm[]): string | undefined {
  const term = terms.find(({ h, dt }) => h <= 0 && dt === 0);
  return term && show(mul(term.grade, expressionOf(term.coefficient))).slice(0, MAX_SHOWN);
}

/** Holds an order against the one that the scheme claims. `where` and `sequel` go into the fault of one that is too low. */
export function claimNotes(
  scheme: Scheme,
  kind: "space" | "time",
  order: Orders["space"],
  { residual, where = "here", sequel = "" }: { residual?: string; where?: string; sequel?: string } = {},
): Notes {
  const claimed = scheme.order?.[kind];
  const notes = joinedNotes();
  if (order === 0)
    notes.faults.push(
      `the scheme is inconsistent in ${kind}${residual ? `: it leaves ${residual} however fine the grid` : ""}. It converges to another equation, if at all. Check its weights and parameters.`,
    );
  else if (typeof order === "number" && order < (claimed ?? order))
    notes.faults.push(`the scheme claims order ${claimed} in ${kind} and has order ${order} ${where}.${sequel}`);
  else if (typeof order === "number" && order > (claimed ?? order))
    notes.remarks.push(`the scheme claims order ${claimed} in ${kind}, and has order ${order} on this equation.`);
  return notes;
}

export const claimFaults = (scheme: Scheme, order: Pick<Orders, "space" | "time">): string[] =>
  (["space", "time"] as const).flatMap((kind) => claimNotes(scheme, kind, order[kind]).faults);
