/** The uneven mesh that a scheme declares. */

import { Definitions } from "../../model/definitions.ts";
import { AXES, applyTo, COORDINATES, derivativeAlong, T } from "../../model/jets.ts";
import { placesOn } from "../../model/problem/interfaces.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { AxisMesh } from "../../model/scheme/mesh-schema.ts";
import { oneOf, type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { add, call, div, type Expr, mul, neg, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { mapSymbols, substitute } from "../../symbolic/traverse.ts";
import { S } from "./shapes.ts";

/** The knots of one axis. With no key they are even until a list is given at run time. */
export interface AxisKnots {
  list?: readonly Expr[];
  /** The fraction of the domain at which knot s * cells lies. */
  map?: Expr;
  /** Places that get a knot each, with equal cells between them. */
  through?: readonly Expr[];
}

/** For each axis. An even one has no entry. */
export type Knots = readonly (AxisKnots | undefined)[];

/** In a map, the number of cells along its axis. */
export const CELLS = sym("cells", "mesh");

/** What a scheme declares for one axis: the entry under the axis's name, or else the one for all. */
export function declaredAlong({ space: { mesh } }: Pick<Scheme, "space">, axis: number): AxisMesh | undefined {
  if (typeof mesh !== "object") return mesh && {};
  return mesh[AXES[axis]] ?? (AXES.some((name) => mesh[name]) && !mesh.map && !mesh.knots ? undefined : mesh);
}

/**
 * The Péclet number of a whole axis, speed times length over diffusion, where the flow leaves: a layer there is as thin as
 * its reciprocal. It is negative at the left end. Of several equations and both ends, the largest counts.
 */
function pecletOf({ equations, fields, domain, initial, time }: Problem, axis: number): Expr {
  const [left, right] = domain[axis];
  const numbers = equations.flatMap(({ residual }, i) => {
    const weight = (order: number) => differentiate(residual, derivativeAlong(fields[i], axis, order));
    if (weight(2) === ZERO) return [];
    const local = substitute(
      applyTo(neg(div(mul(weight(1), sub(right, left)), weight(2))), (field) => initial.get(field)),
      T,
      time[0],
    );
    return [left, right].map((end, side) => {
      const centres = domain.map(([from, to], k) => (k === axis ? end : div(add(from, to), 2)));
      const value = mapSymbols(local, (symbol) => centres[COORDINATES.indexOf(symbol)]);
      return call("if", call(side ? ">" : "<", value, 0), value, 0);
    });
  });
  if (numbers.length === 0)
    throw new InputError(`nothing diffuses along ${AXES[axis]}, so there is no layer.`, "Use an even mesh.");
  return numbers.reduce((a, b) => call("if", call(">", call("abs", b), call("abs", a)), b, a));
}

function readAxis(declared: AxisMesh, scheme: Scheme, axis: number, problem?: Problem): AxisKnots {
  const { knots, map = "" } = declared;
  const stated = Object.fromEntries(problem?.parameters.map(({ symbol }) => [symbol.name, symbol]) ?? []);
  const ofMap = oneOf(declared, ["knots", "map"]) === "map" && { s: S, cells: CELLS };
  const definitions = new Definitions(declared.definitions, (text) => parse(text, scope));
  const outer = schemeScope(scheme, { ...stated, ...ofMap });
  // Without a problem, any other name may be one of its parameters.
  const other = (name: string) =>
    problem ? (name === "peclet" ? pecletOf(problem, axis) : undefined) : sym(name, "problem");
  const scope: Scope = {
    lookup: (name) => definitions.get(name) ?? outer.lookup(name) ?? other(name),
    names: [...outer.names, ...definitions.names, "peclet"],
  };
  definitions.check();
  const read = (text: string | number, ...path: (string | number)[]) => within(path, () => parse(text, scope));
  return knots ? { list: knots.map((knot, j) => read(knot, "knots", j)) } : { map: read(map, "map") };
}

/** An adaptive mesh needs continuous polynomial pieces, to estimate their error and to project them onto new knots. */
export function requireAdaptable({ space: { mesh, basis } }: Scheme, { domain }: Problem): void {
  if (mesh !== "adaptive") return;
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["space", "mesh"]);
  if (domain.length > 1) throw refuse("a mesh adapts in one dimension only.", "Use equal cells, or a `map`.");
  const { bspline = 0, continuity = bspline - 1, ...others } = basis ?? {};
  if (continuity < 0 || Object.values(others).some(Boolean))
    throw refuse("only continuous B-splines take an adaptive mesh.", "Use `basis: {bspline: 5, continuity: 1}`.");
}

export function readKnots(scheme: Scheme, problem?: Problem): Knots | undefined {
  const { mesh } = scheme.space;
  if (mesh === "interfaces")
    return (problem?.domain ?? AXES).map((_, axis) => ({ through: problem ? placesOn(problem, axis) : [] }));
  if (typeof mesh !== "object") return mesh && [{}];
  const knots = (problem?.domain ?? AXES).map((_, axis) => {
    const declared = declaredAlong(scheme, axis);
    return declared && within(declared === mesh ? [] : [AXES[axis]], () => readAxis(declared, scheme, axis, problem));
  });
  return knots.some(Boolean) ? knots : undefined;
}
