/**
 * The ghost cells of finite volumes. A wall mirrors the cells inside it. On an open side, a condition holds at the face
 * between the first ghost and the first cell, and the other ghosts are extrapolated.
 */
import {
  type AxisJet,
  applyTo,
  fieldSymbol,
  H,
  isLinear,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
} from "../../model/jets.ts";
import { type Side, sideName } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { div, type Expr, mul, num, ONE, pow, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import {
  collocationLayout,
  DEPTHS,
  type EndEquation,
  inwards,
  type Layout,
  type Layouts,
  type ShellRow,
  type ShellSlice,
  withShell,
} from "../boundary/layout.ts";
import { RANKS } from "../boundary/tensor.ts";
import type { Posed } from "../program/program.ts";
import { bindsValues, constraint, type EndCondition, fitLaws, type Law, mapSides, partsOf } from "../rewrite/form.ts";
import { plainSite, type Site } from "../space/sites.ts";
import { pointAt, type Space } from "../space/space.ts";
import { differenceWeights, inCells, reflected, type Stencil, shifted, undividedDifference } from "../space/stencil.ts";
import { type Volumes, widthOf } from "./faces.ts";
import { closureOf, type GhostRule } from "./sides.ts";

const CLOSURE = "ghost cells";

/** The rows of the ghosts at one side, for each ghost from the outermost in and within it for each field. */
class GhostRows {
  constructor(
    private readonly volumes: Volumes,
    readonly space: Space,
    private readonly axis: number,
    readonly side: Side,
  ) {}

  all(rules: readonly GhostRule[]): EndEquation[][] {
    return range(1, this.space.centre)
      .reverse()
      .map((ghost) => rules.map((rule) => this.row(rule, ghost)));
  }

  /** Ghosts count from 1, next to the side. */
  private row({ field, conditions, parity, degree }: GhostRule, ghost: number): EndEquation {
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
  private fromGhost(ghost: number, weights: readonly Expr[]): Stencil {
    const atLeft = { first: -ghost, weights };
    // Cell k lies between the knots k and k + 1, so its mirror image is cell -k - 1.
    return this.side === "left" ? atLeft : shifted(reflected(atLeft), -1);
  }

  private vanishing(field: string, ghost: number, weights: readonly Expr[], label: string): EndEquation {
    const site: Site = { position: ZERO, stencil: () => this.fromGhost(ghost, weights) };
    return { role: "smoothness", label, site, law: constraint(field, fieldSymbol(field)) };
  }

  /** A condition at the face, on the polynomial through this many ghosts and as many cells. */
  private condition(given: EndCondition, ghosts: number, degree: number): EndEquation {
    const { side } = this;
    const stencil = ({ x }: AxisJet) => {
      if (degree === 0 && bindsValues(given)) return this.fromGhost(1, [ONE]);
      const centres = range(0, Math.max(2 * ghosts - 1, x)).map((k) => inwards(side) * (k - ghosts + 0.5));
      return this.fromGhost(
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

/** The ghost rows of a side as layers of a shell. `shared` has the laws of the sides so far. */
function layersOf(ghosts: GhostRows, rules: readonly GhostRule[], shared: Map<Expr, Law>): ShellSlice[] {
  const { space, side } = ghosts;
  // Sides with the same row share one law, and so one kernel.
  const shellRow = ({ label, site, law }: EndEquation): ShellRow => {
    return { label, site, law: entryOf(shared, partsOf(law)[0], () => law), rank: RANKS.ghost, adds: false };
  };
  // Data are not defined beyond the domain, so in a corner a ghost is extrapolated.
  const inCorner = ghosts.all(rules.map(({ field }) => ({ field, conditions: [], degree: 1 })));
  return ghosts.all(rules).map((rows, i) => ({
    point: plainSite(space, inCells(inwards(side) * (i + 0.5 - space.centre))),
    depth: DEPTHS.ghost,
    rows: rows.map((row, k) => ({
      ...shellRow(row),
      ...(row.role === "condition" && { depth: DEPTHS.inside, fallback: shellRow(inCorner[i][k]) }),
    })),
  }));
}

export function volumeLayouts(volumes: Volumes, posed: Posed, space: Space): Layouts {
  const { form, problem } = posed;
  const interior = plainSite(space, pointAt(0, space.phase));
  const sides = form.boundary.map(
    (ends, axis) =>
      ends &&
      mapSides(ends, (_, side) => ({
        ghosts: new GhostRows(volumes, space, axis, side),
        rules: closureOf(volumes, posed, axis, side).rules,
      })),
  );
  const layoutOf = (laws: readonly Law[], change = (rule: GhostRule) => rule): Layout => {
    if (sides.length === 1) {
      const ends = sides[0] && mapSides(sides[0], ({ ghosts, rules }) => ghosts.all(rules.map(change)).flat());
      return collocationLayout(CLOSURE, space, laws, interior, 0, ends);
    }
    const shared = new Map<Expr, Law>();
    const shell = sides.map(
      (ends) => ends && mapSides(ends, ({ ghosts, rules }) => layersOf(ghosts, rules.map(change), shared)),
    );
    return withShell(collocationLayout(CLOSURE, space, laws, interior, 0), CLOSURE, shell);
  };
  // The fit starts from zeros, where a condition such as m/rho = 1 has no value. So its other fields are taken from the data.
  const linear = ({ residual, ...condition }: EndCondition): EndCondition => ({
    ...condition,
    residual: isLinear(residual)
      ? residual
      : applyTo(residual, (field) => (field === condition.field ? undefined : problem.initial.get(field))),
  });
  return {
    step: layoutOf(form.laws),
    fit: layoutOf(fitLaws(form), (rule) => ({ ...rule, conditions: rule.conditions.map(linear) })),
  };
}
