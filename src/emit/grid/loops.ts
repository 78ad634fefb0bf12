/** The indices of a grid, and the loops over them. */
import { AXES } from "../../model/jets.ts";
import { block, type Code, INDEPENDENT, perAxis, plus, scaled } from "../text/code.ts";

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

/** The statements that store some values side by side, in the place of an index. */
export const sideBySide = (array: string, index: string) => (codes: readonly string[]) =>
  codes.map((code, k) => `${array}[${plus(scaled(index, codes.length), k)}] = ${code};`);

export const loopAlong = (axis: number, body: Code, first = FROM[axis], last = TO[axis]): Code =>
  block(`for (let ${INDICES[axis]} = ${first}; ${INDICES[axis]} <= ${last}; ${INDICES[axis]}++) {`, body);

/**
 * A loop over the strips into which the shell cuts an axis, each from `first` to `last`. Threads share them out. Strips
 * that are `spaced` may have gaps between them, and start before the box.
 */
export function inStrips(axis: number, body: Code, spaced = false): Code {
  const start = spaced ? "box.origin + strip * box.pitch" : `${FROM[axis]} + strip * box.heights[${axis}]`;
  const loop = block(`for (let strip = 0; strip < box.strips[${axis}]; strip++) {`, [
    `const first = ${spaced ? `Math.max(${start}, ${FROM[axis]})` : start};`,
    `const last = Math.min(${spaced ? start : "first"} + box.heights[${axis}] - 1, ${TO[axis]});`,
    ...body,
  ]);
  return [INDEPENDENT, ...loop];
}
