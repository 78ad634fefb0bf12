/** The domain of a problem, and its span of time. */

import { InputError, within } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { mul, PI, sub, ZERO } from "../../symbolic/expr.ts";
import type { Scope } from "../../symbolic/parse.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import type { Parameter } from "../parameters.ts";
import { parameterValues } from "../parameters.ts";
import { firstGiven } from "../validate.ts";
import { axisNames } from "./polar.ts";
import { radialPower } from "./radial.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { EXAMPLES } from "./schema.ts";
import { parseData } from "./scope.ts";
import type { Problem } from "./stated.ts";

/** The interval of each axis, by its name. */
export function intervalsOf({ domain, coordinates }: ProblemDeclaration) {
  const polar = coordinates === "polar";
  const radial = radialPower({ coordinates });
  const names = axisNames({ polar, radial });
  const stray = Object.entries(domain).find(([name, given]) => given && !names.includes(name))?.[0];
  const remedy =
    polar || radial
      ? `Give ${names.join(" and ")}, and no other.`
      : `${EXAMPLES["domain.*"]} For a radius, set \`coordinates\` to polar, cylindrical or spherical.`;
  if (stray) throw new InputError("these coordinates have no such axis.", remedy, ["domain", stray]);
  const [first, second, third] = names.map((name) => domain[name as keyof typeof domain]);
  if (!first || (polar && !second))
    throw new InputError("this is missing.", "Give a list.", ["domain", names[first ? 1 : 0]]);
  if (third && !second) throw new InputError("there is a z but no y.", "Call the second axis y.", ["domain"]);
  return [first, second, third].flatMap((ends, axis) => (ends ? [{ name: names[axis], ends }] : []));
}

const readInterval = (path: string[], ends: (string | number)[], scope: Scope) =>
  ends.map((end, i) => within([...path, i], () => parseData(end, scope, []))) as [Expr, Expr];

export function readDomain(
  declaration: ProblemDeclaration,
  scope: Scope,
  parameters: readonly Parameter[],
): Problem["domain"] {
  const domain = intervalsOf(declaration).map(({ name, ends }) => readInterval(["domain", name], ends, scope));
  if (declaration.coordinates === "polar" && !areEqual(sub(domain[1][1], domain[1][0]), mul(2, PI)))
    throw new InputError("the angle does not go once round.", 'Write [0, "2*pi"].', ["domain", "theta"]);
  if (radialPower(declaration) && !(evaluate(domain[0][0], parameterValues(parameters)) >= 0))
    throw new InputError("a radius cannot be negative.", "Start it at 0, or above.", ["domain", "r", 0]);
  return domain;
}

/** A start that lies more spans than this from 0 would leave a step few of the digits of t. */
const LATE = 1e3;

/** Whether the start may be late. A parameter may be set to anything. */
function mayBeLate(start: Expr, end: Expr, parameters: readonly Parameter[]): boolean {
  const values = parameterValues(parameters);
  const span = evaluate(sub(end, start), values);
  return span > 0 && (!isConstant(start) || Math.abs(evaluate(start)) > LATE * span);
}

export function readSpan(
  declaration: ProblemDeclaration,
  scope: Scope,
  parameters: readonly Parameter[],
): Pick<Problem, "time" | "epoch" | "backwards"> {
  const { time, equations, definitions, movingBoundary, rotatingFrame, hamiltonian } = declaration;
  const [start, end] = readInterval(["time"], typeof time === "object" ? time : [0, 1], scope);
  const backwards = evaluate(sub(end, start), parameterValues(parameters)) < 0;
  // A fractional derivative counts from the start, and its graded steps are too short to add to any other time.
  const remembers = /caputo\s*\(/.test(JSON.stringify([equations, definitions]));
  if (remembers && (backwards || time === "steady"))
    throw new InputError("Caputo's derivative counts forwards from a start.", "Give a span, with its start first.", [
      "time",
    ]);
  const oneWay = backwards && firstGiven({ movingBoundary, rotatingFrame, hamiltonian });
  if (oneWay) throw new InputError("this is for time that runs forwards.", "Let t be the time that is left.", [oneWay]);
  return backwards || (remembers && start !== ZERO) || mayBeLate(start, end, parameters)
    ? { time: [ZERO, mul(backwards ? -1 : 1, sub(end, start))], epoch: start, backwards }
    : { time: [start, end], epoch: undefined, backwards };
}
