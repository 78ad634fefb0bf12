/** The sides of the domain, and the conditions that a problem puts on them. */
import { InputError, within } from "../numerics/errors.ts";
import { type Expr, sub } from "../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../symbolic/parse.ts";
import { hasJets } from "./jets.ts";
import type { ProblemDeclaration } from "./problem-schema.ts";
import { extend } from "./problem-scope.ts";
import { asList } from "./validate.ts";

/** The lower and the upper end of an axis. */
export type Side = "left" | "right";
export const SIDES: readonly Side[] = ["left", "right"];

const NAMES = [
  { left: "left", right: "right" },
  { left: "bottom", right: "top" },
  { left: "front", right: "back" },
] as const;

/** What a problem file calls an end of an axis. */
export const sideName = (axis: number, side: Side) => NAMES[axis][side];

export interface Condition {
  text: string;
  residual: Expr;
}

/** Undefined for a periodic axis. */
export type Ends<T> = Readonly<Record<Side, readonly T[]>> | undefined;

/** All that stands at the ends of these axes. */
export const atEnds = <T>(axes: readonly Ends<T>[]): T[] =>
  axes.flatMap((ends) => (ends ? [...ends.left, ...ends.right] : []));

/** `onExact` applies an expression to the exact solution. */
export function readBoundary(
  boundary: ProblemDeclaration["boundary"],
  dimensions: number,
  scope: Scope,
  onExact: (e: Expr) => Expr,
): Ends<Condition>[] {
  const axes = NAMES.slice(0, dimensions);
  if (typeof boundary === "string")
    return axes.map(() => (boundary === "periodic" ? undefined : { left: [], right: [] }));
  const stray = NAMES.slice(dimensions)
    .flatMap((names) => Object.values(names))
    .find((name) => boundary[name]);
  if (stray) throw new InputError("the domain has no such side.", "Add its axis to `domain`, or remove it.", [stray]);
  const read = (key: keyof typeof boundary) =>
    asList(boundary[key]).map((text, i) =>
      within([key, i], (): Condition => {
        const [leftText, rightText] = splitEquation(text);
        const left = parse(leftText, scope);
        const residual = sub(left, parse(rightText, extend(scope, { exact: () => onExact(left) })));
        if (!hasJets(residual))
          throw new InputError(`"${text}" has no field in it.`, 'Write a condition such as "u = 0".');
        return { text, residual };
      }),
    );
  return axes.map((names) => {
    const wraps = SIDES.filter((side) => String(boundary[names[side]]) === "periodic");
    if (wraps.length === 2) return undefined;
    if (wraps.length)
      throw new InputError("only one end of this axis is periodic.", `Make both ${names.left} and ${names.right} so.`, [
        names[wraps[0]],
      ]);
    const [left, right] = SIDES.map((side) => {
      if (boundary.all || boundary[names[side]]) return [...read("all"), ...read(names[side])];
      throw new InputError(
        `the ${names[side]} end is not mentioned.`,
        `Give its conditions, or \`${names[side]}: []\` for none.`,
      );
    });
    return { left, right };
  });
}
