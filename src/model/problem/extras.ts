/** The optional parts of a problem that only some schemes use. */

import { InputError, within } from "../../numerics/errors.ts";
import { zeroIn } from "../../symbolic/expand.ts";
import { type Expr, sub, sym } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { T, X } from "../jets.ts";
import { checkedName } from "../validate.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { extend, parseData } from "./scope.ts";
import type { Side } from "./sides.ts";

export interface MovingBoundary {
  side: Side;
  initial: Expr;
  /** The front's speed, from its law; its position is x. */
  speed: Expr;
  exact?: Expr;
}

/** amplitude * delta(X - at), on the right side of the equation for a field. */
export interface PointSource {
  field: string;
  at: readonly Expr[];
  amplitude: Expr;
}

export interface Hamiltonian {
  coordinate: string;
  momentum: string;
  density: Expr;
}

export interface Extras {
  movingBoundary?: MovingBoundary;
  pointSources: readonly PointSource[];
  hamiltonian?: Hamiltonian;
  /** The angular speed at which the grid turns about the z axis. */
  rotatingFrame?: Expr;
  /** What is sought is a state that only changes its phase, with this integral of each field's squared modulus. */
  boundState?: ReadonlyMap<string, Expr>;
}

function readMovingBoundary(moving: NonNullable<ProblemDeclaration["movingBoundary"]>, scope: Scope): MovingBoundary {
  const position = within(["position"], () => checkedName(moving.position));
  if (scope.lookup(position))
    throw new InputError(`the name "${position}" is taken.`, "Rename the front.", ["position"]);
  const speed = sym("speed", "placeholder");
  const atFront = extend(scope, { [position]: () => X, [`${position}_t`]: () => speed });
  const law = within(["condition"], () => {
    const [left, right] = splitEquation(moving.condition).map((side) => parse(side, atFront));
    const value = zeroIn(sub(left, right), speed);
    if (value) return value;
    throw new InputError(`this does not give ${position}_t.`, `Write a law that is linear in ${position}_t.`);
  });
  const { exact } = moving;
  return {
    side: moving.side,
    initial: within(["initial"], () => parseData(moving.initial, scope, [])),
    speed: law,
    exact: exact === undefined ? undefined : within(["exact"], () => parseData(exact, scope, [T])),
  };
}

export function readExtras(
  declaration: ProblemDeclaration,
  fields: readonly string[],
  dimensions: number,
  scope: Scope,
): Extras {
  const { movingBoundary, pointSources = [], hamiltonian, rotatingFrame, boundState } = declaration;
  const field = (key: string, text: string) => {
    if (fields.includes(checkedName(text))) return checkedName(text);
    throw new InputError(`"${text}" is not a field.`, suggest(text, fields), [key]);
  };
  if (rotatingFrame !== undefined && (dimensions < 2 || declaration.coordinates === "polar"))
    throw new InputError("only a box with x and y can turn.", "Remove this key.", ["rotatingFrame"]);
  const masses = Object.entries(boundState?.masses ?? {}).map(([key, text]) =>
    within(["boundState", "masses"], () => [field(key, key), within([key], () => parseData(text, scope, []))] as const),
  );
  const massless = boundState && fields.find((name) => !masses.some(([key]) => key === name));
  if (massless) throw new InputError(`${massless} has no mass.`, "Give one for each field.", ["boundState", "masses"]);
  return {
    rotatingFrame:
      rotatingFrame === undefined ? undefined : within(["rotatingFrame"], () => parseData(rotatingFrame, scope, [])),
    boundState: boundState && new Map(masses),
    movingBoundary: movingBoundary && within(["movingBoundary"], () => readMovingBoundary(movingBoundary, scope)),
    pointSources: pointSources.map((source, i) =>
      within(["pointSources", i], () => {
        if (source.at.length !== dimensions)
          throw new InputError(`this has ${source.at.length} coordinates.`, `Give ${dimensions}.`, ["at"]);
        return {
          field: field("field", source.field),
          at: source.at.map((text, k) => within(["at", k], () => parseData(text, scope, []))),
          amplitude: within(["amplitude"], () => parseData(source.amplitude, scope, [T])),
        };
      }),
    ),
    hamiltonian:
      hamiltonian &&
      within(["hamiltonian"], () => ({
        coordinate: field("coordinate", hamiltonian.coordinate),
        momentum: field("momentum", hamiltonian.momentum),
        density: within(["density"], () => parse(hamiltonian.density, scope)),
      })),
  };
}
