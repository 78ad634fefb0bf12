/** What finite volumes make of the conditions at a side: a wall, or an open side with a rule for the ghosts of each field. */
import {
  applyTo,
  fieldSymbol,
  isLinear,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
} from "../../model/jets.ts";
import { matching } from "../../model/matching.ts";
import type { Side } from "../../model/problem/sides.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect, linearIn } from "../../symbolic/expand.ts";
import { type Expr, mul, neg, ONE, ZERO } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { inwards } from "../boundary/layout.ts";
import { givenOutright } from "../boundary/partners.ts";
import { samplesOf } from "../boundary/samples.ts";
import type { Posed } from "../program/program.ts";
import { bindsValues, type EndCondition, type Law } from "../rewrite/form.ts";
import { fluxJacobian } from "../waves/conservation.ts";
import { inQuantities } from "../waves/quantities.ts";
import { waveSpeeds } from "../waves/speeds.ts";
import type { Volumes } from "./faces.ts";

/** How the ghosts of one field are found at one side. */
export interface GhostRule {
  field: string;
  conditions: readonly EndCondition[];
  /** At a wall, the sign of the mirror image. */
  parity?: 1 | -1;
  /** The degree of the extrapolation. */
  degree: 0 | 1;
}

interface SideRules {
  wall: boolean;
  rules: readonly GhostRule[];
}

/** A condition on a field that a law of state gives, and that nothing differences, is one on the fields behind it. */
function throughStates(condition: EndCondition, laws: readonly Law[], differenced: readonly Jet[]): EndCondition {
  const formulaOf = (field: string) => {
    const law = laws.find((each) => each.field === field);
    const algebraic = law?.kind === "constraint" && bindsValues(law) && !differenced.some((jet) => jet.field === field);
    return algebraic ? givenOutright(law, law.residual) : undefined;
  };
  return { ...condition, residual: laws.reduce((e) => applyTo(e, formulaOf), condition.residual) };
}

/** A condition such as one on a velocity m/rho, or on a pressure, goes to a field that it can be solved for. */
function assigned(conditions: readonly EndCondition[]): EndCondition[] {
  const solvable = conditions.map(({ field: stated, residual }) => {
    const linear = [...new Set(jetsIn(residual).map(({ field }) => field))].filter((field) =>
      [...collect(residual, (symbol) => jetOf(symbol)?.field === field).keys()].every(
        (term) => term === ONE || jetOf(term),
      ),
    );
    return linear.includes(stated) ? [stated, ...linear] : linear;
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
  const speed = applyTo(side === "left" ? fastest : slowest, (field) => problem.initial.get(field));
  return inwards(side) * evaluate(speed, samplesOf(problem, axis, side)(0.5, 0)) < 0;
}

export function closureOf(volumes: Volumes, posed: Posed, axis: number, side: Side): SideRules {
  const { law, declared, reconstruction } = volumes;
  const { laws, boundary } = posed.form;
  const differenced = jetsIn(...law.map((each) => each.remainder())).filter((jet) => ordersOf(jet)[axis]);
  const conditions = assigned(boundary[axis]?.[side].map((each) => throughStates(each, laws, differenced)) ?? []);
  const odd = conditions.filter(vanishes).map(({ field }) => field);
  // A side with a value for every field holds a state, even if that is at rest.
  const holdsState = odd.length < law.length && conditions.filter(bindsValues).length >= law.length;
  const wall = !holdsState && isWall(volumes, axis, odd);
  // A ghost that is extrapolated along a slope could leave the states that a nonlinear system allows, or feed the waves
  // that enter with no condition.
  const isNonlinearSystem = law.length > 1 && !inQuantities(law).conserved.every(({ flux }) => isLinear(flux[axis]));
  const unsafe = isNonlinearSystem || (conditions.length === 0 && !isOutflow(volumes, posed, axis, side));
  const rules = posed.form.fields.map(({ name: field }): GhostRule => {
    const ofField = conditions.filter((each) => each.field === field);
    const isTransported =
      jetsIn(...law.map(({ flux }) => flux[axis])).length > 0 && law.some((each) => each.field === field);
    const prefersConstant = (unsafe && ofField.length === 0) || reconstruction.order < 2 || Boolean(declared.positive);
    const mirrors = wall && ofField.length < 2 && ofField.every(vanishes);
    return {
      field,
      conditions: ofField,
      degree: isTransported && prefersConstant && !differenced.some((jet) => jet.field === field) ? 0 : 1,
      parity: mirrors ? (ofField.length ? -1 : 1) : undefined,
    };
  });
  return { wall, rules };
}
