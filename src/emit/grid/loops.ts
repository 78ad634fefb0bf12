/** The indices of a grid, and the loops over them. */
import { AXES } from "../../model/jets.ts";
import { block, type Code, INDEPENDENT, plus, scaled } from "../text/code.ts";
import { perAxis } from "../text/spacing.ts";

export const INDICES = AXES.map((axis) => `j${axis}`);
export const FROM = AXES.map((axis) => `from${axis.toUpperCase()}`);
export const TO = AXES.map((axis) => `to${axis.toUpperCase()}`);

export const ENDS = AXES.map((_, axis): [string, string] => [FROM[axis], TO[axis]]);

export const along = (axis: number, by: number): number[] => AXES.map((_, k) => (k === axis ? by : 0));

/** The index of the node at some offsets from `node`. */
export const nodeAt = (offsets: readonly number[]): string =>
  offsets.reduce(
    (index, by, axis) =>
      axis && by ? `${index} ${by < 0 ? "-" : "+"} ${scaled(perAxis("stride", axis), Math.abs(by))}` : plus(index, by),
    "node",
  );

export const loopAlong = (axis: number, body: Code, first = FROM[axis], last = TO[axis]): Code =>
  block(`for (let ${INDICES[axis]} = ${first}; ${INDICES[axis]} <= ${last}; ${INDICES[axis]}++) {`, body);

/** As `inStrips` along the last axis, where the strips may also have gaps, and start before the box. */
export const inSpacedStrips = (axis: number, body: Code): Code => [
  INDEPENDENT,
  ...block(`for (let strip = 0; strip < box.strips[${axis}]; strip++) {`, [
    `const first = Math.max(box.origin + strip * box.pitch, ${FROM[axis]});`,
    `const last = Math.min(box.origin + strip * box.pitch + box.heights[${axis}] - 1, ${TO[axis]});`,
    ...body,
  ]),
];

/** A loop over the strips into which the shell cuts an axis, each from `first` to `last`. Threads share them out. */
export const inStrips = (axis: number, body: Code): Code => [
  INDEPENDENT,
  ...block(`for (let strip = 0; strip < box.strips[${axis}]; strip++) {`, [
    `const first = ${FROM[axis]} + strip * box.heights[${axis}];`,
    `const last = Math.min(first + box.heights[${axis}] - 1, ${TO[axis]});`,
    ...body,
  ]),
];
