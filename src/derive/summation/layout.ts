/** The closure of differences that sum by parts. It has no ghosts: each node of an end block has stencils of its own. */
import { applyTo, COORDINATES, H, type Jet, jetName, ordersOf, shiftOf, swapAxes } from "../../model/jets.ts";
import { atEnds, SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, call, div, dot, type Expr, mul, num, ONE, sub, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import {
  collocationLayout,
  collocationRow,
  type EndEquation,
  inwards,
  type Layout,
  NO_ENDS,
  type ShellSlice,
} from "../boundary/layout.ts";
import { samplesOf } from "../boundary/samples.ts";
import { RANKS, shellRows } from "../boundary/tensor.ts";
import type { Posed } from "../program/program.ts";
import { facing, fitLaws, type Law, mapLaw, mapSides, partsOf, rightSide } from "../rewrite/form.ts";
import { geometryOf } from "../space/geometry.ts";
import { plainSite, type Site } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { reflected, type Stencil } from "../space/stencil.ts";
import { balancesOf, type StagePlan } from "../time/plan.ts";
import type { EndBlock } from "./operators.ts";
import { type Penalties, penaltiesOf, type SideOf } from "./penalties.ts";

const CLOSURE = "summation by parts, with penalty terms";
/** The shares of a side, and of the span of time, at which a speed is looked at. The first decides an order. */
const SAMPLES = [[0.5, 0], ...range(0, 8).flatMap((k) => [0, 0.37, 0.71, 1].map((when) => [k / 8, when]))];

const refuse = (reason: string, remedy: string) =>
  new InputError(reason, remedy, ["space", "differences", "summationByParts"]);

/** A stencil of the left end, as the given side has it. */
const atSide = (stencil: Stencil, derivative: number, side: Side): Stencil =>
  side === "left" ? stencil : reflected(stencil, derivative);

const siteOf = ({ rows }: EndBlock, side: Side, node: number): Site => ({
  position: num(inwards(side) * node),
  stencil: ({ x, shift: [by] = [0] }) =>
    x ? atSide(rows[x - 1][node], x, side) : { first: inwards(side) * node + by, weights: [ONE] },
});

/** The values of an expression on the initial data, at some places and times along a side. */
function samplesOn({ problem, form }: Posed, axis: number, side: Side, e: Expr): number[] {
  const sample = samplesOf(problem, axis, side);
  const onData = applyTo(e, (name) => form.fields.find((field) => field.name === name)?.initial);
  return SAMPLES.map(([along, when]) => evaluate(onData, sample(along, when)));
}

function penaltiesAt(posed: Posed, block: EndBlock, axis: number, side: Side): Penalties {
  const { scheme, form } = posed;
  const turned = facing(form, axis);
  const geometry = geometryOf(scheme);
  // On an uneven mesh each difference is divided by that of the knots, which is 1 on an even one.
  const stretch = ({ first, weights }: Stencil) =>
    scheme.running && geometry.isUneven(axis)
      ? dot(
          weights,
          weights.map((_, k) => swapAxes(sub(geometry.at(axis, first + k), COORDINATES[axis]), axis)),
        )
      : ONE;
  const [first, slope] = [block.rows[0][0], block.slope].map((stencil) => atSide(stencil, 1, side));
  const length = mul(block.norm[0], H, stretch(first));
  const at: SideOf = {
    side,
    slope: { ...slope, weights: slope.weights.map((weight) => div(weight, stretch(slope))) },
    lengths: [length, div(mul(length, stretch(first)), stretch(slope))],
    samples: (e) => samplesOn(posed, axis, side, swapAxes(e, axis)),
  };
  return blaming("problem", () =>
    within(["boundary", sideName(axis, side)], () => penaltiesOf(turned, turned.boundary[0]?.[side] ?? [], at)),
  );
}

/** The law with the penalties of one side. `where` may confine them to it. */
function penalized(law: Law, { derivatives, rates }: Penalties, axis: number, where = (e: Expr) => e): Law {
  const term = (e: Expr = ZERO) => (e === ZERO ? e : where(swapAxes(e, axis)));
  const curved = mapLaw(law, (e) =>
    mapSymbols(e, (symbol) => add(symbol, term(derivatives.get(swapAxes(symbol, axis))))),
  );
  const changed =
    curved.kind === "evolution" ? { ...curved, rate: add(curved.rate, term(rates.get(law.field))) } : curved;
  return partsOf(changed).every((e, k) => e === partsOf(law)[k]) ? law : changed;
}

/** A node lies on a side if the point half a cell further out lies beyond it. */
function isOn({ scheme, problem }: Posed, axis: number, side: Side): Expr {
  const [outer, end] = [geometryOf(scheme).at(axis, -inwards(side) / 2), problem.domain[axis][SIDES.indexOf(side)]];
  return call(side === "left" ? "<" : ">", outer, end);
}

/** `laws` are those of the form, or for the initial fit, other laws in the place of some. Those others take no condition. */
function layoutOf(posed: Posed, space: Space, block: EndBlock, laws: readonly Law[]): Layout {
  const { form } = posed;
  const all = form.boundary.map(
    (ends, axis) => ends && mapSides(ends, (_, side) => penaltiesAt(posed, block, axis, side)),
  );
  const onSide = (law: Law, site: Site, axis: number, own: Penalties): EndEquation | undefined => {
    const condition = own.imposed.find(({ field }) => field === law.field);
    if (condition)
      return { role: "condition", label: condition.text, site, law: mapLaw(condition, (e) => swapAxes(e, axis)) };
    const alone = penalized(law, own, axis);
    if (alone === law) return undefined;
    // At an edge the row of the first axis stands, so it holds the penalties of the later ones too.
    let whole = alone;
    for (const [other, ends] of all.entries())
      for (const side of SIDES)
        if (ends && other > axis)
          whole = penalized(whole, ends[side], other, (e) => call("if", isOn(posed, other, side), e, 0));
    const label = `the equation for ${law.field}, with a penalty for ${own.penalized.map(({ text }) => text).join(" and ")}`;

    return { role: "collocation", label, site, law: whole, penalty: sub(rightSide(alone), rightSide(law)) };
  };
  const blocks = all.map(
    (ends, axis) =>
      ends &&
      mapSides(ends, (own, side) =>
        block.norm.map((_, node) => {
          const site = siteOf(block, side, node);
          return laws.map(
            (law) => (!node && form.laws.includes(law) && onSide(law, site, axis, own)) || collocationRow(site, law),
          );
        }),
      ),
  );
  const interior = plainSite(space, num(0));
  // Rows are counted from the outside in, so at the upper end the fields come in reverse.
  const ends =
    blocks[0] &&
    mapSides(blocks[0], (nodes, side) => nodes.flatMap((rows) => (side === "left" ? rows : rows.toReversed())));
  const layout = collocationLayout(CLOSURE, space, laws, interior, block.norm.length, ends);
  if (blocks.length === 1) return layout;

  const layerOf = (rows: readonly EndEquation[], node: number): ShellSlice => ({
    point: rows[0].site,
    depth: Number(node === 0),
    rows: rows.map(({ role, label, law, site, penalty }) => {
      const rank = role === "condition" ? RANKS.value : laws.includes(law) ? RANKS.equation : RANKS.derivative;
      return { label, law, site, rank, adds: false, penalty };
    }),
  });
  // Where another axis is periodic, the arrays have room for its copies along every axis.
  const unused = range(1, space.centre).map((): ShellSlice => ({ point: interior, depth: 2, rows: [] }));
  const shell = blocks.map((sides) => sides && mapSides(sides, (nodes) => [...unused, ...nodes.map(layerOf)]));
  return { ...layout, closure: CLOSURE, rowShift: 0, ends: NO_ENDS, shell };
}

export function summationLayouts(posed: Posed, space: Space, block: EndBlock, plans: readonly StagePlan[]) {
  const { fields, laws } = posed.form;
  const step = layoutOf(posed, space, block, laws);
  const rowsOf = (law: Law) =>
    plans.flatMap((plan) => balancesOf(plan, law).map(({ storage, flux }) => add(storage, flux).id)).join();
  // A splitting would part a penalty from the derivative that it balances.
  // Where a scheme carries the acceleration, that has the penalty, and the velocity's own formula needs none.
  const isPassedOn = (law: Law) =>
    fields.some(
      ({ carried }) => carried && laws.some((own) => own.field === law.field && partsOf(own)[1] === carried.start),
    );
  const isLost = (law: Law) =>
    posed.scheme.time.split ||
    posed.scheme.time.steps ||
    laws.some((plain) => plain.field === law.field && rowsOf(plain) === rowsOf(law));
  const lost = [...atEnds([step.ends]), ...shellRows(step.shell ?? [])].some(
    ({ law, penalty }) => penalty && !isPassedOn(law) && isLost(law),
  );
  if (lost)
    throw refuse(
      "this time rule takes the equations apart, and so would part them from the penalty terms of their conditions.",
      "Use a tableau or a formula, or remove this key.",
    );

  return { step, startup: step, fit: layoutOf(posed, space, block, fitLaws(posed.form)) };
}

/** The space with no ghosts, unless an axis is periodic. It refuses those `jets` of the inner rows that a block cannot give. */
export function withEndBlocks(space: Space, { scheme, problem }: Posed, jets: readonly Jet[]): Space {
  const bounded = problem.boundary.flatMap((ends, axis) => (ends ? axis : []));
  if (bounded.length === 0) return space;
  const high = jets.find((jet) => bounded.some((axis) => ordersOf(jet)[axis] > 2));
  if (high)
    throw refuse(
      `the end blocks give first and second derivatives, and this needs ${jetName(high)}.`,
      "Remove this key: plain differences close such an equation with ghost values.",
    );
  if (jets.some((jet) => bounded.some((axis) => shiftOf(jet)[axis])))
    throw refuse(
      "a flux form, a stencil of one's own or a formula in grid offsets would reach past the sides.",
      "Use plain central differences and a tableau, or remove this key.",
    );
  if (scheme.boundary || problem.absorbing || problem.movingBoundary)
    throw refuse(
      "summation by parts has a closure of its own, for fixed sides with stated conditions.",
      "Remove `boundary`, or this key.",
    );
  return bounded.length < problem.domain.length ? space : { ...space, centre: 0, extra: 1 };
}
