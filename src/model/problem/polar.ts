/** Polar coordinates. Inside, the radius is the first axis and the angle the second, with the symbols of x and y. */
import { add, call, div, type Expr, mul, pow, type Sym } from "../../symbolic/expr.ts";
import { print } from "../../symbolic/print.ts";
import { AXES, COORDINATES, isCoordinate, type Jet, jetOf, symbolName, totalDerivative } from "../jets.ts";

const [RADIUS, ANGLE] = COORDINATES;

/** `radial` is the power of the radius in an area, for a cylinder or a sphere. */
type Coordinates = { polar: boolean; radial?: number };

export const axisNames = ({ polar, radial }: Coordinates): readonly string[] =>
  polar ? ["r", "theta"] : radial ? ["r"] : AXES;

/** What x and y mean in a polar problem. */
export const CARTESIAN = new Map([
  ["x", mul(RADIUS, call("cos", ANGLE))],
  ["y", mul(RADIUS, call("sin", ANGLE))],
]);

export const polarLaplacian = (e: Expr): Expr =>
  add(
    totalDerivative(e, "x", 2),
    div(totalDerivative(e, "x"), RADIUS),
    div(totalDerivative(e, "y", 2), pow(RADIUS, 2)),
  );

/** Reads "u_rtheta" as a jet of u; any other name is a field's own. */
export function readPolarJetName(name: string): Jet {
  const [, field = name, suffix = ""] = /^(.+)_((?:theta|r|t)+)$/.exec(name) ?? [];
  const count = (variable: string) => (suffix.match(/theta|r|t/g) ?? []).filter((each) => each === variable).length;
  return { field, x: count("r"), y: count("theta"), t: count("t") };
}

function polarName(symbol: Sym): string {
  const spelt = (axes: string) => axes.replace(/[xy]/g, (axis) => (axis === "x" ? "r" : "theta"));
  const name = symbolName(symbol);
  const field = jetOf(symbol)?.field;
  if (field) return field + name.slice(field.length).replace(/^_[xyt]+/, spelt);
  return isCoordinate(symbol) ? spelt(name) : name;
}

/** As `show`, in the problem's own coordinates. */
export const showIn = ({ polar, radial }: Coordinates, e: Expr): string =>
  print(e, polar || radial ? polarName : symbolName);
