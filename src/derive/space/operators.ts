/** The difference operators that a scheme declares under `stencils`, with the weights that it leaves out derived. */

import { AXES, H, ordersOf, readJetName } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { isDependent } from "../../model/scheme/dependent.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, refuseIf, within } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate, evaluator } from "../../symbolic/evaluate.ts";
import { div, type Expr, mul, ONE, pow, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { compactWeights, exactnessOn } from "./compact.ts";
import { compose, inCells, reflected, type Stencil, stencilOf } from "./stencil.ts";

/** The product of the `left` stencils, applied to a derivative, is `right` applied to the values. */
export interface Operator {
  /** Empty for an explicit formula. */
  left: readonly Stencil[];
  right: Stencil;
  /** Weights that depend on the grid or the problem, which the laws write out. `right` then serves the end rows alone. */
  dependent?: Stencil;
  order: number;
}

interface DeclaredOperator extends Operator {
  name: string;
  axis: number;
  derivative: number;
  upwind: boolean;
  conservative: boolean;
}

type Declared = NonNullable<Scheme["space"]["stencils"]>[string];

/** An order condition that is missed by less than this share of its terms is taken to be met by rounded weights. */
const ROUNDING = 1e-5;
/** The wavenumbers between 0 and pi at which the left side of a compact formula is tried. */
const WAVES = 360;

/** Weights on offsets in any order, as a stencil with zeros between them. */
export function onOffsets(offsets: readonly number[], weights: readonly Expr[], scale: Expr = ONE): Stencil {
  const first = Math.min(...offsets);
  const weightOf = (offset: number) => simplify(mul(scale, weights[offsets.indexOf(offset)] ?? ZERO));
  return { first, weights: range(first, Math.max(...offsets)).map(weightOf) };
}

export function requireDistinct(offsets: readonly number[], key: string): void {
  refuseIf(new Set(offsets).size < offsets.length, "an offset is repeated.", "List each once.", [key]);
}

/** The weights that a declaration lists under `key`, one for each offset. */
export function readWeights(
  entries: readonly (string | number)[],
  offsets: readonly number[],
  scope: Scope,
  key: string,
): Expr[] {
  if (entries.length !== offsets.length)
    throw new InputError(`there are ${entries.length} weights for ${offsets.length} offsets.`, "Give one for each.", [
      key,
    ]);
  return entries.map((entry, i) => within([key, i], () => parse(entry, scope)));
}

/** The solve with a left side that vanishes on some wave is singular. */
function requireSolvable(near: readonly number[], weights: readonly number[]): void {
  const size = weights.reduce((total, weight) => total + Math.abs(weight), 0);
  const moduli = range(0, WAVES).map((k) => {
    const part = (wave: (angle: number) => number) =>
      weights.reduce((total, weight, i) => total + weight * wave((Math.PI * k * near[i]) / WAVES), 0);
    return Math.hypot(part(Math.cos), part(Math.sin));
  });
  // Between two samples a zero may hide, as deep as the slope allows.
  const hidden = (k: number) => k > 0 && k < WAVES && moduli[k] < (moduli[k - 1] + moduli[k + 1]) / 4;
  if (moduli.some((modulus, k) => modulus <= 1e-12 * size || hidden(k)))
    throw new InputError(
      "the left side of this formula vanishes on some wave, so it cannot be solved for the derivative.",
      "Use more offsets, or other weights.",
      ["compact"],
    );
}

/** An odd number of weights on the left side is centred on the node, unless their offsets are listed. */
function centred(declared: Declared): Declared {
  const reach = ((declared.compactWeights?.length ?? 0) - 1) / 2;
  return Number.isInteger(reach) ? { ...declared, compact: declared.compact ?? range(0 - reach, reach) } : declared;
}

/** The order of a formula in numbers, which is set by the first power of x that it misses. */
function orderOfFormula(
  far: readonly Expr[],
  near: readonly Expr[],
  derivative: number,
  weights: readonly number[],
): number {
  const missed = range(0, weights.length + derivative).findIndex((power) => {
    const terms = exactnessOn(power, far, near, derivative).map((moment, k) => evaluate(moment) * weights[k]);
    return Math.abs(terms.reduce((a, b) => a + b)) > ROUNDING * terms.reduce((a, b) => a + Math.abs(b), 0);
  });
  return Math.max((missed < 0 ? weights.length : missed) - derivative, 0);
}

/** The offsets of the values (`far`) and of the derivative (`near`), and those of their weights that are given. */
function readFormula(declared: Declared, derivative: number, scheme: Scheme) {
  const { offsets: far, compact: near = [0] } = declared;
  if (!far) throw new InputError("this is incomplete.", "Give its `offsets`.");
  if (declared.compactWeights && !declared.compact)
    throw new InputError("these weights have no offsets.", "List those under `compact`.", ["compactWeights"]);
  const scope = schemeScope(scheme, {}, declared.compact ? "none" : "step");
  const read = (offsets: readonly number[], listed: string, key: "weights" | "compactWeights") => {
    requireDistinct(offsets, listed);
    return declared[key] && readWeights(declared[key], offsets, scope, key);
  };
  const [right, left] = [read(far, "offsets", "weights"), read(near, "compact", "compactWeights")];
  refuseIf(far.length <= derivative, `this derivative needs ${derivative + 1} offsets or more.`, "Add some.", [
    "offsets",
  ]);
  refuseIf(!near.includes(0), "the node itself is missing.", "Add the offset 0.", ["compact"]);
  return { far, near, right, left };
}

function byOffsets(declared: Declared, derivative: number, scheme: Scheme): Operator {
  const { far, near, right, left = [] } = readFormula(centred(declared), derivative, scheme);
  const scale = pow(H, -derivative);
  if (right?.some(isDependent))
    return { ...byOffsets({ offsets: far }, derivative, scheme), dependent: onOffsets(far, right, scale) };
  const offsets = [far.map(inCells), near.map(inCells)] as const;
  const found = compactWeights(...offsets, derivative, [...far.map((_, k) => right?.[k]), ...left]);
  if (!found) throw new InputError("no one formula on these offsets has the highest order.", "Give its weights.");
  const [ofValues, ofDerivative] = found;
  const numberOf = evaluator(parameterValues(scheme.parameters));
  requireSolvable(near, ofDerivative.map(numberOf));
  const isExplicit = near.length === 1;
  const values = onOffsets(far, ofValues, isExplicit ? div(scale, ofDerivative[0]) : scale);
  return {
    left: isExplicit ? [] : [onOffsets(near, ofDerivative)],
    // On an uneven mesh a weight that vanishes on equal cells does not, so its place is kept.
    right: scheme.space.mesh ? values : stencilOf(values.first, values.weights),
    order: orderOfFormula(...offsets, derivative, found.flat().map(numberOf)),
  };
}

function readName(name: string): { axis: number; derivative: number } {
  const jet = readJetName(name, AXES.length);
  const axes = [...AXES.keys()].filter((axis) => ordersOf(jet)[axis]);
  if (jet.field === "u" && !jet.t && axes.length === 1) return { axis: axes[0], derivative: ordersOf(jet)[axes[0]] };
  const mixed = axes.length > 1 ? " A mixed derivative takes the product of its axes' stencils." : "";
  throw new InputError("this is no derivative along one axis.", `Write u_x, u_xx, u_y and so on.${mixed}`);
}

function repeated(declared: Declared, derivative: number, scheme: Scheme): Operator {
  const { repeat: name = "", ...others } = declared;
  if (Object.keys(others).length) throw new InputError("a repeated stencil takes no other key.", "Remove them.");
  const once = scheme.space.stencils?.[name];
  const lower = once ? readName(name).derivative : 0;
  if (!once?.offsets || once.upwind || derivative % lower)
    throw new InputError(
      `"${name}" is no stencil that gives this derivative when repeated.`,
      "Name one that is declared here by its offsets, and is not upwind.",
      ["repeat"],
    );
  const { left, right, dependent, order } = byOffsets(once, lower, scheme);
  const times = range(1, derivative / lower);
  const raised = (stencil: Stencil) => times.map(() => stencil).reduce(compose);
  return { left: times.flatMap(() => left), right: raised(right), dependent: dependent && raised(dependent), order };
}

function requireEvenMesh(declared: Declared, { right }: Operator): void {
  const key = (["compact", "compactWeights", "weights", "repeat"] as const).find((each) => declared[each]);
  if (key || declared.offsets?.length !== right.weights.length)
    throw new InputError(
      "on an uneven mesh, weights are found from the knots, and only for an explicit stencil on consecutive offsets.",
      key === "compact" ? "Use B-splines, which are compact on any knots." : "Give such offsets alone.",
      [key ?? "offsets"],
    );
}

export const declaredOperators = cached((scheme: Scheme): DeclaredOperator[] =>
  Object.entries(scheme.space.stencils ?? {}).map(([name, declared]) =>
    within(["stencils", name], () => {
      const { axis, derivative } = readName(name);
      const operator = (declared.repeat ? repeated : byOffsets)(declared, derivative, scheme);
      if (scheme.space.mesh) requireEvenMesh(declared, operator);
      if (declared.conservative && derivative > 1)
        throw new InputError("only a first derivative acts on the flux.", "Remove this key.", ["conservative"]);
      const { upwind = false, conservative = false } = declared;
      return {
        ...operator,
        name,
        axis,
        derivative,
        upwind,
        conservative: conservative || (derivative === 1 && Boolean(scheme.space.differences?.conservative)),
      };
    }),
  ),
);

/** The stencil for x stands for every axis that has none of its own. */
export function declaredFor(scheme: Scheme, derivative: number, axis: number): DeclaredOperator | undefined {
  const all = within(["space"], () => declaredOperators(scheme)).filter((each) => each.derivative === derivative);
  return all.find((each) => each.axis === axis) ?? all.find((each) => each.axis === 0);
}

/** The operator for a wave that moves the other way. */
export function mirrored({ left, right, dependent, order }: Operator, derivative: number): Operator {
  return {
    left: left.map((factor) => reflected(factor)),
    right: reflected(right, derivative),
    dependent: dependent && reflected(dependent, derivative),
    order,
  };
}
