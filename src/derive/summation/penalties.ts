/**
 * The conditions of one side as penalty terms, or simultaneous approximation terms (Carpenter, Gottlieb and Abarbanel, 1994).
 * Summing a law by parts leaves terms on the side. The penalties put the conditions into those, so that the discrete energy
 * obeys the estimate of the problem's own. Everything here is written for a side across x.
 */
import { fieldSymbol, hasJets, isFractional, jetSymbol, jetsIn, mapJets } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { div, dot, type Expr, mul, type Sym, sub, ZERO } from "../../symbolic/expr.ts";
import { type Matrix, matrixProduct, solve, timesVector, transposed, unitMatrix } from "../../symbolic/linear.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { inwards } from "../boundary/layout.ts";
import { type EndCondition, type Evolution, type Form, type Law, partsOf } from "../rewrite/form.ts";
import { applyStencil, type Stencil } from "../space/stencil.ts";
import { characteristics } from "../waves/characteristics.ts";
import { byFields, transportMatrix } from "../waves/conservation.ts";
import { larger } from "../waves/speeds.ts";

export interface Penalties {
  /** The conditions that hold outright, in the place of their fields' equations. */
  imposed: readonly EndCondition[];
  /** The others. */
  penalized: readonly EndCondition[];
  /** The penalty that is added to each derivative, in every law that holds it. */
  derivatives: ReadonlyMap<Expr, Expr>;
  /** By field, the penalty that is added to its rate. */
  rates: ReadonlyMap<string, Expr>;
}

/** What the penalties need to know of their side. */
export interface EndNode {
  side: Side;
  /** The slope at the end node that the second derivative holds. */
  slope: Stencil;
  /** The length that the end node stands for, in a first derivative and in a second. */
  lengths: readonly [Expr, Expr];
  /** The values of an expression on the initial data, at some places and times along the side. */
  samples(e: Expr): number[];
  /** What a penalty drives to zero. */
  residualOf(condition: EndCondition): Expr;
}

const orderAcross = ({ residual }: EndCondition) => Math.max(...jetsIn(residual).map(({ x }) => x));

const withoutEffect = ({ text }: EndCondition, cause: string) =>
  new InputError(`"${text}" has no penalty term, since ${cause}.`, "Remove it, or put it on a wave that enters there.");

/** The step of Newton's method that leads along `directions` to where the conditions hold, with its sign reversed. */
function newtonStep(residuals: readonly Expr[], unknowns: readonly Sym[], directions: Matrix, texts: string): Expr[] {
  const gradients = residuals.map((residual) => unknowns.map((unknown) => differentiate(residual, unknown)));
  const inverse = solve(matrixProduct(gradients, transposed(directions)), unitMatrix(gradients.length));
  if (inverse) return inverse.map((row) => dot(row, residuals));
  throw new InputError(
    `${texts} cannot be solved for what enters the domain at this side.`,
    "Give one condition for each wave that enters, and one for each field with a second derivative.",
  );
}

const quoted = (conditions: readonly EndCondition[]) => conditions.map(({ text }) => `"${text}"`).join(" and ");

/** A derivative at the end node holds the next lower one there. Conditions on that one take its place. */
function onDerivatives(
  conditions: readonly EndCondition[],
  x: number,
  { side, slope, lengths, residualOf }: EndNode,
): [Sym, Expr][] {
  const unknowns = conditions.map(({ field }) => fieldSymbol(field, x - 1));
  const residuals = conditions.map(residualOf);
  const found = newtonStep(residuals, unknowns, unitMatrix(unknowns.length), quoted(conditions));
  const withSlopes = (e: Expr) =>
    mapJets(e, (jet) => (jet.x ? applyStencil(slope, jetSymbol({ ...jet, x: 0 }), 0) : undefined));
  return conditions.map(({ field }, k) => [
    fieldSymbol(field, x),
    div(mul(inwards(side), withSlopes(found[k])), lengths[x - 1]),
  ]);
}

/**
 * Conditions on values correct the waves that enter, each in proportion to its speed. Where they give every field, the
 * speeds decide at each place and time which those are; otherwise they are the fastest inwards at the start.
 */
function onRates(
  conditions: readonly EndCondition[],
  laws: readonly Evolution[],
  { side, samples, lengths, residualOf }: EndNode,
) {
  if (conditions.length === 0) return new Map<string, Expr>();
  const unknowns = laws.map(({ field }) => fieldSymbol(field));
  const { speeds, right } = characteristics(transportMatrix({ laws }, 0));
  const waves = speeds
    .map((speed, k) => ({ speed: mul(inwards(side), speed), vector: right.map((row) => row[k]) }))
    .sort((a, b) => samples(b.speed)[0] - samples(a.speed)[0])
    .slice(0, conditions.length);
  const givesAll = conditions.length === laws.length;
  const leaves = ({ speed }: (typeof waves)[number]) =>
    samples(speed).every((value) => value <= 0) && !(givesAll && hasJets(speed));
  if (waves.length < conditions.length || (givesAll ? waves.every(leaves) : waves.some(leaves)))
    throw withoutEffect(conditions[conditions.length - 1], "fewer waves enter at this side than it has conditions");
  const vectors = waves.map(({ vector }) => vector);
  const residuals = conditions.map(residualOf);
  const strengths = newtonStep(residuals, unknowns, vectors, quoted(conditions));
  const combined = (shares: readonly Expr[]) => timesVector(transposed(vectors), shares);
  // A speed that depends on the solution is taken midway to the data, so that a flow can set in from rest.
  const gaps = combined(strengths);
  const midway = (e: Expr) =>
    mapSymbols(e, (symbol) =>
      unknowns.includes(symbol) ? sub(symbol, div(gaps[unknowns.indexOf(symbol)], 2)) : undefined,
    );
  const changes = combined(
    waves.map(({ speed }, k) => mul(div(-1, lengths[0]), givesAll ? larger(midway(speed), ZERO) : speed, strengths[k])),
  );
  const quantities = laws.map(({ quantity }) => quantity);
  return new Map(timesVector(byFields(quantities, laws), changes).map((change, i) => [laws[i].field, change]));
}

export function penaltiesOf({ fields, laws }: Form, conditions: readonly EndCondition[], node: EndNode): Penalties {
  // The fields of which some law takes a second derivative across the side.
  const withCurvature = new Set(jetsIn(...laws.flatMap(partsOf)).flatMap(({ field, x }) => (x > 1 ? field : [])));
  // A field and its velocity are of one kind.
  const parentOf = (name: string) => fields.find((field) => field.name === name)?.standsFor?.field ?? name;
  const isOfSecondOrder = (name: string) => [...withCurvature].some((other) => parentOf(other) === parentOf(name));
  const onValues = conditions.filter((each) => orderAcross(each) === 0);
  const bySlopes = conditions.filter(
    (each) => orderAcross(each) > 0 && (!each.implied || withCurvature.has(each.field)),
  );
  const idle = bySlopes.find((each) => orderAcross(each) > 1 || !withCurvature.has(each.field));
  if (idle) throw withoutEffect(idle, `the equations take no higher derivative of ${idle.field} than it does`);
  // A penalty on the value of a second-order field needs a weight of 1/h, and its limit is the condition itself. At a
  // degenerate end, as at the centre of a sphere, there is no equation to add a penalty to.
  const imposed = [
    ...onValues.filter(({ field }) => isOfSecondOrder(field)),
    ...conditions.filter((each) => orderAcross(each) > 0 && each.degenerate),
  ];
  const onSlopes = bySlopes.filter(({ degenerate }) => !degenerate);
  const twice = [...imposed, ...onSlopes].find((each, k, all) =>
    all.slice(0, k).some(({ field }) => field === each.field),
  );
  if (twice) throw withoutEffect(twice, `${twice.field} has a condition at this side already`);
  const others = onValues.filter(({ field, implied }) => !isOfSecondOrder(field) && !implied);
  // A slope that only constraints or fractional laws take carries no wave, as in diffusion that is written with its flux.
  const moving = laws.filter((law): law is Evolution => law.kind === "evolution" && !partsOf(law).some(isFractional));
  const hasSlope = (some: readonly Law[], field: string) =>
    jetsIn(...some.flatMap(partsOf)).some((jet) => jet.field === field && jet.x === 1);
  const transported = moving.filter(
    ({ field }) => !isOfSecondOrder(field) && hasSlope(moving, field) === hasSlope(laws, field),
  );
  const onWaves = others.filter(({ field }) => transported.some((law) => law.field === field));
  const inSlopes = others.filter((each) => !onWaves.includes(each));
  const stray = inSlopes.find(({ field }) => !hasSlope(laws, field));
  if (stray) throw withoutEffect(stray, `the equations take no slope of ${stray.field} across this side`);
  return {
    imposed,
    penalized: [...onSlopes, ...others],
    derivatives: new Map([...onDerivatives(inSlopes, 1, node), ...onDerivatives(onSlopes, 2, node)]),
    rates: onRates(onWaves, transported, node),
  };
}
