/** Polar coordinates. Inside, the radius is the first axis and the angle the second, with the symbols of x and y. */
import { call, mul } from "../../symbolic/expr.ts";
import { AXES, COORDINATES, type Jet } from "../jets.ts";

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

/** Reads "u_rtheta" as a jet of u; any other name is a field's own. */
export function readPolarJetName(name: string): Jet {
  const [, field = name, suffix = ""] = /^(.+)_((?:theta|r|t)+)$/.exec(name) ?? [];
  const count = (variable: string) => (suffix.match(/theta|r|t/g) ?? []).filter((each) => each === variable).length;
  return { field, x: count("r"), y: count("theta"), t: count("t") };
}
