/** The closure of differences that sum by parts. It has no ghosts: each node of an end block has stencils of its own. */
import { type Jet, jetName, ordersOf, shiftOf } from "../../model/jets.ts";
import { atEnds, type Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { type Expr, num, ONE, sub } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import {
  collocationLayout,
  collocationRow,
  DEPTHS,
  type EndEquation,
  inwards,
  type Layout,
  type Layouts,
  type ShellSlice,
  withShell,
} from "../boundary/layout.ts";
import { RANKS, shellRows } from "../boundary/tensor.ts";
import type { Posed } from "../program/program.ts";
import { type Form, fitLaws, type Law, mapSides, partsOf, rightSide } from "../rewrite/form.ts";
import { plainSite, type Site } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { equationsOf, solvesIn } from "../space/stages.ts";
import type { StagePlan } from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import { atSide, type EndBlock } from "./operators.ts";
import { PenalizedSide, refusal } from "./side.ts";

const CLOSURE = "summation by parts, with penalty terms";

const siteOf = ({ rows }: EndBlock, side: Side, node: number): Site => ({
  position: num(inwards(side) * node),
  stencil: ({ x, shift: [by] = [0] }) =>
    x ? atSide(rows[x - 1][node], x, side) : { first: inwards(side) * node + by, weights: [ONE] },
});

/** A law with the penalties of some sides. Those of all but the first side are confined to their own nodes. */
type Penalize = (law: Law, sides: readonly PenalizedSide[]) => Law;

const inLaws: Penalize = (law, sides) => sides.reduce((changed, side, k) => side.inLaw(changed, k > 0), law);

/** A rule that sorts the terms of a law would part a penalty from its derivative, so there it joins the finished equations. */
function penalizing({ split, steps, terms }: Scheme["time"], plans: readonly StagePlan[]): Penalize {
  if (!split && !steps && !terms) return inLaws;
  return (law, sides) => {
    if (law.kind === "constraint") return inLaws(law, sides);
    const amend = (equation: Expr) => sides.reduce((e, side, k) => side.inEquation(e, law, plans, k > 0), equation);
    const amended = { ...law, amend };
    // The classes of a tableau share their stages, so a penalty that has no one class is still consistent in any.
    return terms && !unlessRefused(() => equationsOf([amended], plans)) ? inLaws(law, sides) : amended;
  };
}

/** The row of a law at the end node of the first of these sides, if the conditions change it. */
function rowOnSide(law: Law, site: Site, sides: readonly PenalizedSide[], penalize: Penalize): EndEquation | undefined {
  const [side] = sides;
  const condition = side.imposedOn(law.field);
  if (condition) return { role: "condition", label: condition.text, site, law: condition };
  const alone = side.inLaw(law);
  if (alone === law) return undefined;
  const label = `the equation for ${law.field}, with a penalty for ${side.texts.join(" and ")}`;
  return {
    role: "collocation",
    label,
    site,
    law: penalize(law, sides),
    penalty: sub(rightSide(alone), rightSide(law)),
  };
}

/** `laws` are those of the form, or for the initial fit, other laws in the place of some. Those others take no condition. */
function layoutOf(posed: Posed, space: Space, block: EndBlock, laws: readonly Law[], penalize = inLaws): Layout {
  const { form } = posed;
  const sides = form.boundary.map(
    (ends, axis) => ends && mapSides(ends, (_, side) => new PenalizedSide(posed, block, axis, side)),
  );
  const blockAt = (penalized: PenalizedSide, side: Side, axis: number) => {
    // At an edge the row of the first axis stands, so it holds the penalties of the later ones too.
    const later = sides.slice(axis + 1).flatMap((ends) => (ends ? [ends.left, ends.right] : []));
    return block.norm.map((_, node) => {
      const site = siteOf(block, side, node);
      const changed = (law: Law) =>
        node === 0 && form.laws.includes(law) && rowOnSide(law, site, [penalized, ...later], penalize);
      return laws.map((law) => changed(law) || collocationRow(site, law));
    });
  };
  const blocks = sides.map((ends, axis) => ends && mapSides(ends, (each, side) => blockAt(each, side, axis)));
  const interior = plainSite(space, num(0));
  // Rows are counted from the outside in, so at the upper end the fields come in reverse.
  const ends =
    blocks[0] &&
    mapSides(blocks[0], (nodes, side) => nodes.flatMap((rows) => (side === "left" ? rows : rows.toReversed())));
  const layout = collocationLayout(CLOSURE, space, laws, interior, block.norm.length, ends);
  if (blocks.length === 1) return layout;

  const layerOf = (rows: readonly EndEquation[], node: number): ShellSlice => ({
    point: rows[0].site,
    depth: node === 0 ? DEPTHS.side : DEPTHS.inside,
    rows: rows.map(({ role, label, law, site, penalty }) => {
      const rank = role === "condition" ? RANKS.value : penalty ? RANKS.derivative : RANKS.equation;
      return { label, law, site, rank, adds: false, penalty };
    }),
  });
  // Where another axis is periodic, the arrays have room for its copies along every axis.
  const unused = range(1, space.centre).map((): ShellSlice => ({ point: interior, depth: DEPTHS.ghost, rows: [] }));
  const shell = blocks.map((ends) => ends && mapSides(ends, (nodes) => [...unused, ...nodes.map(layerOf)]));
  return withShell(layout, CLOSURE, shell);
}

/** A rule with formulas of its own for a field may never read that field's law, and would then lose its condition. */
function requirePenalties({ fields, laws }: Form, layout: Layout, plans: readonly StagePlan[]): void {
  const keyOf = (law: Law) => String(equationsOf([law], plans).map(({ id }) => id));
  // Where a scheme carries the acceleration, that has the penalty, and the velocity's own formula needs none.
  const isPassedOn = (plain: Law) => fields.some(({ carried }) => carried && partsOf(plain)[1] === carried.start);
  for (const { law, penalty } of [...atEnds([layout.ends]), ...shellRows(layout.shell ?? [])]) {
    const plain = penalty && laws.find(({ field }) => field === law.field);
    if (plain && !isPassedOn(plain) && keyOf(plain) === keyOf(law))
      throw refusal(
        "this time rule takes the equations apart, and so would part them from the penalty terms of their conditions.",
        "Use a tableau or a formula, or remove this key.",
      );
  }
}

export function summationLayouts(posed: Posed, space: Space, block: EndBlock, stepping: Stepping): Layouts {
  const { scheme, form } = posed;
  const plans = solvesIn([...stepping.step, ...(stepping.embedded ? [stepping.embedded] : [])]);
  const ofStages = (stages: readonly StagePlan[]) =>
    layoutOf(posed, space, block, form.laws, penalizing(scheme.time, stages));
  const step = ofStages(plans);
  requirePenalties(form, step, plans);
  const startup = scheme.time.steps ? ofStages(solvesIn(stepping.startup.flat())) : step;
  return { step, startup, fit: layoutOf(posed, space, block, fitLaws(form)) };
}

/** The space with no ghosts, unless an axis is periodic. It refuses those `jets` of the inner rows that a block cannot give. */
export function withEndBlocks(space: Space, { scheme, problem }: Posed, jets: readonly Jet[]): Space {
  const bounded = problem.boundary.flatMap((ends, axis) => (ends ? axis : []));
  if (bounded.length === 0) return space;
  const high = jets.find((jet) => bounded.some((axis) => ordersOf(jet)[axis] > 2));
  if (high)
    throw refusal(
      `the end blocks give first and second derivatives, and this needs ${jetName(high)}.`,
      "Remove this key: plain differences close such an equation with ghost values.",
    );
  if (jets.some((jet) => bounded.some((axis) => shiftOf(jet)[axis])))
    throw refusal(
      "a flux form, a stencil of one's own or a formula in grid offsets would reach past the sides.",
      "Use plain central differences and a tableau, or remove this key.",
    );
  if (scheme.boundary || problem.absorbing || problem.movingBoundary)
    throw refusal(
      "summation by parts has a closure of its own, for fixed sides with stated conditions.",
      "Remove `boundary`, or this key.",
    );
  return bounded.length < problem.domain.length ? space : { ...space, centre: 0, extra: 1 };
}
