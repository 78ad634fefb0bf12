/**
 * The ghost cells of finite volumes. A wall mirrors the cells inside it. On an open side, a condition holds at the face
 * between the first ghost and the first cell, and the other ghosts are extrapolated.
 */
import {
  type AxisJet,
  applyTo,
  COORDINATES,
  fieldSymbol,
  H,
  isLinear,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
  T,
} from "../../model/jets.ts";
import { extentOf } from "../../model/problem/problem.ts";
import { type Side, sideName } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { linearIn } from "../../symbolic/expand.ts";
import { div, type Expr, mul, neg, num, ONE, pow, type Sym, ZERO } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import {
  collocationLayout,
  type EndEquation,
  inwards,
  type Layout,
  NO_ENDS,
  type ShellSlice,
} from "../boundary/layout.ts";
import { RANKS } from "../boundary/tensor.ts";
import type { Posed } from "../program/program.ts";
import { bindsValues, constraint, type EndCondition, type Law, mapSides, partsOf } from "../rewrite/form.ts";
import { matching } from "../rewrite/matching.ts";
import { plainSite, type Site } from "../space/sites.ts";
import { pointAt, type Space } from "../space/space.ts";
import { differenceWeights, range, type Stencil, undividedDifference } from "../space/stencil.ts";
import { fluxJacobian } from "../waves/conservation.ts";
import { inQuantities } from "../waves/quantities.ts";
import { waveSpeeds } from "../waves/speeds.ts";
import { type Volumes, widthOf } from "./faces.ts";

/** How the ghosts of one field are found at one side. */
interface Rule {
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
function isOutflow({ law }: Volumes, { problem, form }: Posed, axis: number, side: Side): boolean {
  const { slowest, fastest } = waveSpeeds(fluxJacobian(law, axis));
  const { parameters, box, start } = extentOf(problem);
  const point = box.map(([left, right], k) => (k !== axis ? (left + right) / 2 : side === "left" ? left : right));
  const speed = applyTo(
    side === "left" ? fastest : slowest,
    (field) => form.fields.find(({ name }) => name === field)?.initial,
  );
  const at = (symbol: Sym) => (symbol === T ? start : (point[COORDINATES.indexOf(symbol)] ?? parameters(symbol)));
  return inwards(side) * evaluate(speed, at) < 0;
}

export function closureOf(volumes: Volumes, posed: Posed, axis: number, side: Side): Closure {
  const { law, declared, reconstruction } = volumes;
  const conditions = owned(posed.form.boundary[axis]?.[side] ?? []);
  const wall = isWall(
    volumes,
    axis,
    conditions.filter(vanishes).map(({ field }) => field),
  );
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

/** The rows of the ghosts at one side, for each ghost from the outermost in and within it for each field. */
class GhostRows {
  constructor(
    private readonly volumes: Volumes,
    private readonly space: Space,
    private readonly axis: number,
    private readonly side: Side,
  ) {}

  all({ rules }: Closure): EndEquation[][] {
    return range(1, this.space.centre)
      .reverse()
      .map((ghost) => rules.map((rule) => this.row(rule, ghost)));
  }

  /** Ghosts count from 1, next to the side. */
  private row({ field, conditions, parity, degree }: Rule, ghost: number): EndEquation {
    const [only] = conditions;
    if (conditions.length > this.space.centre) {
      throw new InputError(
        `${field} has more conditions at this side than its equation has room for.`,
        "Remove the surplus.",
        ["boundary", sideName(this.axis, this.side)],
        "problem",
      );
    }
    if (parity) {
      const weights = range(1, 2 * ghost).map((k) => (k === 1 ? ONE : k === 2 * ghost ? num(-parity) : ZERO));
      return this.vanishing(field, ghost, weights, only?.text ?? `a ghost of ${field}, mirrored in the wall`);
    }
    if (ghost <= conditions.length) return this.condition(conditions[ghost - 1], conditions.length, degree);
    // A slope that is given holds for every pair of cells about the side, which keeps wide differences accurate.
    const ranks = conditions.length === 1 ? jetsIn(only.residual).map(rankOf) : [];
    if (ranks.includes(1) && (!ranks.includes(0) || this.space.order > 2)) return this.condition(only, ghost, degree);
    const order = conditions.length > 1 ? 2 * conditions.length : degree + 1;
    const label = `a ghost of ${field}, extrapolated with degree ${order - 1}`;
    return this.vanishing(field, ghost, undividedDifference(0, order).weights, label);
  }

  /** Weights on the cells from a ghost inwards, as a stencil about the side's knot. */
  private from(ghost: number, weights: readonly Expr[]): Stencil {
    return this.side === "left"
      ? { first: -ghost, weights }
      : { first: ghost - weights.length, weights: weights.toReversed() };
  }

  private vanishing(field: string, ghost: number, weights: readonly Expr[], label: string): EndEquation {
    const site: Site = { position: ZERO, stencil: () => this.from(ghost, weights) };
    return { role: "smoothness", label, site, law: constraint(field, fieldSymbol(field)) };
  }

  /** A condition at the face, on the polynomial through this many ghosts and as many cells. */
  private condition(given: EndCondition, ghosts: number, degree: number): EndEquation {
    const { side } = this;
    const stencil = ({ x }: AxisJet) => {
      if (degree === 0 && bindsValues(given)) return this.from(1, [ONE]);
      const centres = range(0, Math.max(2 * ghosts - 1, x)).map((k) => pointAt(inwards(side) * (k - ghosts + 0.5), 0));
      return this.from(
        ghosts,
        differenceWeights(centres, x).map((weight) => div(weight, pow(H, x))),
      );
    };
    // The stencils are for cells of the mean width.
    const residual = mapJets(given.residual, (jet) =>
      mul(
        jetSymbol(jet),
        ...ordersOf(jet).map((order, k) => pow(div(SPACINGS[k], widthOf(this.volumes.geometry, k)), order)),
      ),
    );
    return { role: "condition", label: given.text, site: { position: ZERO, stencil }, law: { ...given, residual } };
  }
}

/** `laws` fill the rows of the cells. */
export function volumeLayout(volumes: Volumes, posed: Posed, space: Space, laws: readonly Law[]): Layout {
  const { form } = posed;
  const interior = plainSite(space, pointAt(0, space.phase));
  const sides = form.boundary.map(
    (ends, axis) =>
      ends &&
      mapSides(ends, (_, side) => new GhostRows(volumes, space, axis, side).all(closureOf(volumes, posed, axis, side))),
  );
  const periodic = collocationLayout("", space, laws, interior, 0);
  if (sides.length === 1)
    return sides[0]
      ? collocationLayout(
          "ghost cells",
          space,
          laws,
          interior,
          0,
          mapSides(sides[0], (rows) => rows.flat()),
        )
      : periodic;

  // Sides with the same row share one law, and so one kernel.
  const known = new Map<Expr, Law>();
  const shellRow = ({ label, site, law }: EndEquation) => ({
    label,
    site,
    law: entryOf(known, partsOf(law)[0], () => law),
    rank: RANKS.ghost,
    adds: false,
  });
  const shell = sides.map(
    (ends, axis) =>
      ends &&
      mapSides(ends, (layers, side) => {
        // Data are not defined beyond the domain, so in a corner a ghost is extrapolated.
        const free = {
          wall: false,
          rules: form.fields.map(({ name }): Rule => ({ field: name, conditions: [], degree: 1 })),
        };
        const inCorner = new GhostRows(volumes, space, axis, side).all(free);
        return layers.map(
          (rows, i): ShellSlice => ({
            point: plainSite(space, pointAt(inwards(side) * (i + 0.5 - space.centre), 0)),
            depth: 2,
            rows: rows.map((row, k) => ({
              ...shellRow(row),
              ...(row.role === "condition" && { depth: 0, fallback: shellRow(inCorner[i][k]) }),
            })),
          }),
        );
      }),
  );
  return {
    ...periodic,
    closure: sides.some(Boolean) ? "ghost cells" : periodic.closure,
    rowShift: 0,
    ends: NO_ENDS,
    shell,
  };
}
