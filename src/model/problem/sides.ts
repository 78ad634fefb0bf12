/** The sides of the domain, and the conditions that a problem puts on them. */

import { InputError, within } from "../../numerics/errors.ts";
import { type Expr, mul, sub } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { AXES, hasJets, totalDerivative } from "../jets.ts";
import { lumpedJet, scalarOf, scalarsIn } from "../scalars.ts";
import { asList } from "../validate.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { extend } from "./scope.ts";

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

/** The conditions of every side, each with its residual changed. */
export function mapResiduals(axes: readonly Ends<Condition>[], map: (residual: Expr) => Expr): Ends<Condition>[] {
  const mapped = (side: readonly Condition[]) => side.map((each) => ({ ...each, residual: map(each.residual) }));
  return axes.map((ends) => ends && { left: mapped(ends.left), right: mapped(ends.right) });
}

/** On one side, u_n is the derivative along the outward normal. */
function withNormal(scope: Scope, axis: number, side: Side): Scope {
  const normal = (name: string) => {
    const field = name.endsWith("_n") && scope.lookup(name.slice(0, -2));
    return field && hasJets(field) ? mul(side === "left" ? -1 : 1, totalDerivative(field, AXES[axis])) : undefined;
  };
  return { ...scope, lookup: (name) => scope.lookup(name) ?? normal(name) };
}

/** A box, or a domain whose first axis is a radius. `atCentre` adds to the conditions that are given at a centre. */
export type Shape = "box" | { centred: boolean; atCentre?(given: readonly Condition[]): string[] };

/** `onExact` applies an expression to the exact solution. */
export function readBoundary(
  boundary: ProblemDeclaration["boundary"],
  dimensions: number,
  scope: Scope,
  onExact: (e: Expr) => Expr,
  shape: Shape = "box",
): Ends<Condition>[] {
  const axes = NAMES.slice(0, dimensions);
  if (typeof boundary === "string" && shape !== "box")
    throw new InputError(`the radius cannot be ${boundary}.`, "Give the conditions on the rim under `outer`.");
  if (typeof boundary === "string")
    return axes.map(() => (boundary === "periodic" ? undefined : { left: [], right: [] }));
  const rims =
    shape !== "box" && (!shape.centred || shape.atCentre) ? (["inner", "outer"] as const) : (["outer"] as const);
  const sides: readonly string[] = shape === "box" ? axes.flatMap((names) => Object.values(names)) : rims;
  const stray = Object.entries(boundary).find(([name, given]) => given && name !== "all" && !sides.includes(name));
  if (stray) {
    const remedy =
      shape === "box" ? "Add its axis to `domain`, or remove it." : `This domain has only ${rims.join(" and ")}.`;
    throw new InputError("the domain has no such side.", remedy, [stray[0]]);
  }
  const read = (key: keyof typeof boundary, scope: Scope, texts = asList(boundary[key])) =>
    texts.map((text, i) =>
      within([key, i], (): Condition => {
        const [leftText, rightText] = splitEquation(text);
        const left = parse(leftText, scope);
        const residual = sub(left, parse(rightText, extend(scope, { exact: () => onExact(left) })));
        if (!hasJets(residual) && scalarsIn(residual).every((each) => lumpedJet(each) || !hasJets(scalarOf(each).of)))
          throw new InputError(`"${text}" has no field in it.`, 'Write a condition such as "u = 0".');
        return { text, residual };
      }),
    );
  const readSide = (name: keyof typeof boundary, axis: number, side: Side) => {
    const here = withNormal(scope, axis, side);
    if (boundary.all || boundary[name]) return [...read("all", here), ...read(name, here)];
    throw new InputError(`the ${name} end is not mentioned.`, `Give its conditions, or \`${name}: []\` for none.`);
  };
  if (shape !== "box") {
    // A centre is no side, so `all` does not reach it. An angle is periodic.
    const here = withNormal(scope, 0, "left");
    const given = shape.centred ? read("inner", here) : readSide("inner", 0, "left");
    const left = shape.centred ? [...given, ...read("inner", here, shape.atCentre?.(given) ?? [])] : given;
    return [{ left, right: readSide("outer", 0, "right") }, undefined].slice(0, dimensions);
  }
  return axes.map((names, axis) => {
    const wraps = SIDES.filter((side) => String(boundary[names[side]]) === "periodic");
    if (wraps.length === 2) return undefined;
    if (wraps.length)
      throw new InputError("only one end of this axis is periodic.", `Make both ${names.left} and ${names.right} so.`, [
        names[wraps[0]],
      ]);
    return { left: readSide(names.left, axis, "left"), right: readSide(names.right, axis, "right") };
  });
}
