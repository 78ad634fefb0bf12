/** What a step over parts adds to the orders: the limit that the sides set, and a splitting's order where it cannot be expanded. */
import type { Program } from "../../derive/program/program.ts";
import { conditionsOf } from "../../derive/rewrite/form.ts";
import { DIRECTIONS } from "../../derive/time/terms.ts";
import { tableauAt } from "../tableau/tableau.ts";
import { treeOrder } from "../tableau/trees.ts";
import { commutatorsOf, commutatorsText } from "./commutators.ts";
import { claimFaults, type OrderFindings } from "./orders.ts";

/** The order of a splitting on any equation: that of its composition and of its parts' rules, if those are known. */
export function splittingOrder(program: Program): number | undefined {
  const { time, scheme } = program;
  if (!time.flows) return undefined;
  const rules = time.flows.map(({ rule }) =>
    rule === "exact"
      ? Number.POSITIVE_INFINITY
      : rule
        ? treeOrder([tableauAt(rule, scheme.parameters)], false).order
        : Number.NaN,
  );
  const order = Math.min(commutatorsOf(program)?.order ?? Number.POSITIVE_INFINITY, ...rules);
  return Number.isFinite(order) && !scheme.linearize ? order : undefined;
}

const alternates = ({ time, step }: Program) =>
  step.length > 1 &&
  (time.formula?.pattern?.terms ?? time.flows?.map(({ part }) => part))?.some((name) => DIRECTIONS.includes(name));

export function withPartsInMind(program: Program, found: OrderFindings): OrderFindings {
  const { flows, atSides } = program.time;
  const joined =
    program.kind === "stencil" && alternates(program) && program.step.some(({ matrix }) => matrix?.solver === "sparse");
  if (!flows && !atSides && !joined) return found;
  let { order, faults, doubts, notFound } = found;
  const remarks = [...found.remarks];
  if (joined)
    remarks.push(
      "a stage joins the nodes across its lines too, on this space or by these terms, so it is solved as one sparse system.",
    );
  const general = order.time === null ? splittingOrder(program) : undefined;
  if (general !== undefined) {
    order = { ...order, time: general, expected: { ...order.expected, time: general } };
    faults = [...new Set([...faults, ...claimFaults(program.scheme, { time: general, space: null })])];
    notFound = undefined;
    remarks.push(
      "the order in time is that of the composition and of the parts' rules. Parts that commute may show more.",
    );
  }
  const commutators = program.kind === "spectral" || general !== undefined ? commutatorsOf(program) : undefined;
  if (commutators)
    remarks.push(
      `with exact flows, this splitting has the leading error ${commutatorsText(commutators)}, where [A, B] = A'B - B'A.`,
    );
  if (conditionsOf(program.form).some(({ atLevels }) => atLevels))
    remarks.push(
      "the levels inside the step are not the solution at any time, so their conditions have data of their own, which follow the parts.",
    );
  const { time } = order.expected;
  if (atSides && time !== null && time > atSides) {
    order = { ...order, expected: { ...order.expected, time: atSides } };
    if (atSides > 1) remarks.push(`the conditions inside the step limit the order in time from ${time} to ${atSides}.`);
    else
      doubts = [
        ...doubts,
        "the conditions do not tell how each part changes the values on the sides, so the levels inside the step miss them by dt. That can lower the order in time to 1 near the sides. Measure it with `converge`, or use a scheme that does not split.",
      ];
  }
  return { ...found, order, faults, doubts, remarks, notFound };
}
