/** What finite volumes make of the conditions at a side: a wall, or an open side with a rule for the ghosts of each field. */
import {
  applyTo,
  COORDINATES,
  fieldSymbol,
  isLinear,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  T,
} from "../../model/jets.ts";
import { extentOf } from "../../model/problem/problem.ts";
import type { Side } from "../../model/problem/sides.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { linearIn } from "../../symbolic/expand.ts";
import { type Expr, mul, neg, type Sym, ZERO } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { inwards } from "../boundary/layout.ts";
import type { Posed } from "../program/program.ts";
import { bindsValues, type EndCondition } from "../rewrite/form.ts";
import { matching } from "../rewrite/matching.ts";
import { fluxJacobian } from "../waves/conservation.ts";
import { inQuantities } from "../waves/quantities.ts";
import { waveSpeeds } from "../waves/speeds.ts";
import type { Volumes } from "./faces.ts";

/** How the ghosts of one field are found at one side. */
export interface Rule {
  field: string;
  conditions: readonly EndCondition[];
  /** At a wall, the sign of the mirror image. */
  parity?: 1 | -1;
  /** The degree of the extrapolation. */
  degree: 0 | 1;
}

export interface Closure {
  wall: boolean;
  rules: readonly Rule[];
}

/** A condition on values, such as a velocity m/rho or a pressure, goes to a field that it can be solved for. */
function owned(conditions: readonly EndCondition[]): EndCondition[] {
  const solvable = conditions.map((each) => {
    const fields = bindsValues(each) ? jetsIn(each.residual).map(({ field }) => field) : [];
    const linear = fields.filter((field) => linearIn(each.residual, fieldSymbol(field)));
    return linear.includes(each.field) ? [each.field, ...linear] : linear;
  });
  const owners = [...matching(solvable)];
  return conditions.map((each, k) => ({ ...each, field: owners.find(([, row]) => row === k)?.[0] ?? each.field }));
}

const vanishes = (condition: EndCondition): boolean =>
  bindsValues(condition) && linearIn(condition.residual, fieldSymbol(condition.field))?.rest === ZERO;

/** e with an axis reversed, and with it the signs of the `odd` fields. */
export const mirrorImage = (e: Expr, axis: number, odd: readonly string[]): Expr =>
  mapJets(e, (jet) => mul((odd.includes(jet.field) ? -1 : 1) * (-1) ** ordersOf(jet)[axis], jetSymbol(jet)));

/** A side is a wall if the divergence of the flux is its own mirror image, once the fields that vanish there are odd. */
const isWall = ({ law }: Volumes, axis: number, odd: readonly string[]): boolean =>
  odd.length > 0 &&
  law.every(({ field, flux }) =>
    areEqual(mirrorImage(flux[axis], axis, odd), odd.includes(field) ? flux[axis] : neg(flux[axis])),
  );

/** Whether all the waves of the initial data leave through the middle of a side, at the present values of the parameters. */
function isOutflow({ law }: Volumes, { problem }: Posed, axis: number, side: Side): boolean {
  const { slowest, fastest } = waveSpeeds(fluxJacobian(law, axis));
  const { parameters, box, start } = extentOf(problem);
  const point = box.map(([left, right], k) => (k !== axis ? (left + right) / 2 : side === "left" ? left : right));
  const speed = applyTo(side === "left" ? fastest : slowest, (field) => problem.initial.get(field));
  const at = (symbol: Sym) => (symbol === T ? start : (point[COORDINATES.indexOf(symbol)] ?? parameters(symbol)));
  return inwards(side) * evaluate(speed, at) < 0;
}

export function closureOf(volumes: Volumes, posed: Posed, axis: number, side: Side): Closure {
  const { law, declared, reconstruction } = volumes;
  const conditions = owned(posed.form.boundary[axis]?.[side] ?? []);
  const odd = conditions.filter(vanishes).map(({ field }) => field);
  // A side with a value for every field holds a state, even if that is at rest.
  const holdsState = odd.length < law.length && conditions.filter(bindsValues).length >= law.length;
  const wall = !holdsState && isWall(volumes, axis, odd);
  const differenced = jetsIn(...law.map((each) => each.remainder())).filter((jet) => ordersOf(jet)[axis]);
  // A sloping ghost could leave the states that a nonlinear system allows, or feed the waves that enter with no condition.
  const delicate = law.length > 1 && !inQuantities(law).conserved.every(({ flux }) => isLinear(flux[axis]));
  const unsafe = delicate || (conditions.length === 0 && !isOutflow(volumes, posed, axis, side));
  const rules = posed.form.fields.map(({ name: field }): Rule => {
    const own = conditions.filter((each) => each.field === field);
    const carried = jetsIn(...law.map(({ flux }) => flux[axis])).length > 0 && law.some((each) => each.field === field);
    const level = (unsafe && own.length === 0) || reconstruction.order < 2 || Boolean(declared.positive);
    const mirrors = wall && own.length < 2 && own.every(vanishes);
    return {
      field,
      conditions: own,
      degree: carried && level && !differenced.some((jet) => jet.field === field) ? 0 : 1,
      parity: mirrors ? (own.length ? -1 : 1) : undefined,
    };
  });
  return { wall, rules };
}
