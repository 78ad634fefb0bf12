/** A numerical flux: a formula in the states uL and uR on the two sides of a face, which serves any conservation law. */

import { Definitions } from "../../model/definitions.ts";
import { DT, fieldSymbol, isCoordinate, isJet, SPACINGS } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { withArity } from "../../model/problem/scope.ts";
import type { Side } from "../../model/problem/sides.ts";
import { named, type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import type { NumericalFluxDeclaration } from "../../model/scheme/volumes-schema.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluator } from "../../symbolic/evaluate.ts";
import { add, div, dot, type Expr, mul, ONE, type Sym, sym, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { mapSides } from "../rewrite/form.ts";
import { characteristics } from "./characteristics.ts";
import { type ConservationLaw, fluxJacobian } from "./conservation.ts";
import { atState, inQuantities } from "./quantities.ts";
import { waveSpeeds } from "./speeds.ts";

const SCOPE = "numerical flux";
const [LEFT, RIGHT, SPEED, SPEED_LEFT, SPEED_RIGHT] = ["uL", "uR", "speed", "speedL", "speedR"].map((name) =>
  sym(name, SCOPE),
);
const OF_A_WAVE = [SPEED, SPEED_LEFT, SPEED_RIGHT];
const ARITIES = { f: 1, radius: 1, slowest: 1, fastest: 1, waves: 3 };

/** A use of the problem's flux or of its waves. Its first argument is a state. */
interface Use {
  name: keyof typeof ARITIES;
  args: readonly Expr[];
}

/** The formula, with a placeholder for each use. */
function readFormula(scheme: Scheme, declared: NumericalFluxDeclaration, axis: number) {
  const { definitions: texts, formula } = named(declared, scheme.library.fluxes(), "numerical flux");
  const uses = new Map<Sym, Use>();
  const functions = new Map(
    Object.entries(ARITIES).map(([name, arity]) =>
      withArity(name, arity, (...args) => {
        const symbol = sym(`${name} ${args.map(({ id }) => id)}`, SCOPE);
        uses.set(symbol, { name: name as Use["name"], args });
        return symbol;
      }),
    ),
  );
  const names: Record<string, Expr> = { h: SPACINGS[axis], dt: DT };
  for (const symbol of [LEFT, RIGHT, ...OF_A_WAVE]) names[symbol.name] = symbol;
  const definitions = new Definitions(texts, (text) => parse(text, scope));
  const outer = schemeScope(scheme, names);
  const scope: Scope = {
    lookup: (name) => definitions.get(name) ?? outer.lookup(name),
    names: [...outer.names, ...definitions.names],
    functions,
  };
  definitions.check();
  const value = within(["formula"], () => parse(formula, scope));
  const outsideWeights = [value, ...[...uses.values()].flatMap(({ args }) => args.slice(0, 2))];
  const stray = symbolsOf(...outsideWeights).find((symbol) => OF_A_WAVE.includes(symbol));
  if (stray)
    throw new InputError(
      `${stray.name} belongs to one wave.`,
      "Use it in the weight of waves(state, vector, weight).",
      ["formula"],
    );
  return { value, uses };
}

/** Takes an expression in the problem's fields and coordinates to its value on one side of a face. */
type AtSide = (side: Side, e: Expr) => Expr;
export type States = Record<Side, readonly Expr[]>;
type FluxAtFace = (at: AtSide, states?: States) => Expr[];

/** A symbol for each quantity on each side. */
export const anyStates = (law: ConservationLaw): Record<Side, Sym[]> =>
  mapSides({ left: "L", right: "R" }, (side) => law.map((_, i) => sym(`${side}${i}`, SCOPE)));

/** Between equal states a flux must be the problem's own. It is tried with each quantity in turn large, and negative. */
function requireConsistent(fluxAtFace: FluxAtFace, law: ConservationLaw, axis: number, { parameters }: Scheme): void {
  const states = anyStates(law);
  const numerical = fluxAtFace((_, e) => e, states);
  const physical = law.map(({ flux }) => atState(law, flux[axis], states.left));
  const radius = atState(law, waveSpeeds(fluxJacobian(law, axis)).radius, states.left);
  const values = parameterValues(parameters);
  // These numbers mean nothing. They only avoid the values at which a wrong formula could be right by chance.
  const samples = law.flatMap((_, k) => [7.3, -0.6].map((odd) => law.map((_, i) => (i === k ? odd : 0.7 + i / 9))));
  for (const state of samples) {
    const numberOf = evaluator(
      (symbol) =>
        state[Math.max(states.left.indexOf(symbol), states.right.indexOf(symbol))] ??
        (symbol.scope === "scheme" ? values(symbol) : 1.37),
    );
    const scale = [...physical, mul(radius, 10), ONE].reduce((total, e) => total + Math.abs(numberOf(e)), 0);
    // A state that the equations do not allow has no finite scale.
    if (
      !Number.isFinite(scale) ||
      physical.every((e, i) => Math.abs(numberOf(numerical[i]) - numberOf(e)) <= 1e-9 * scale)
    )
      continue;
    throw new InputError(
      "where uL = uR this is not the problem's flux, so the scheme would solve another equation.",
      "Check the formula, and guard any division by uR - uL with a test.",
      ["formula"],
    );
  }
}

/**
 * The flux of each balance through a face across one axis. The states uL and uR are the conserved quantities on its two
 * sides, unless the caller gives others.
 */
export function numericalFlux(
  scheme: Scheme,
  declared: NumericalFluxDeclaration,
  law: ConservationLaw,
  axis: number,
): FluxAtFace {
  const formula = readFormula(scheme, declared, axis);
  const { conserved, quantities } = inQuantities(law);
  const A = fluxJacobian(conserved, axis);
  const fields = law.map(({ field }) => fieldSymbol(field));
  const fluxAtFace: FluxAtFace = (at, states) => {
    if (conserved.every(({ flux }) => flux[axis] === ZERO)) return law.map(() => ZERO);
    const vectors = new Map<Sym, readonly Expr[]>([
      [LEFT, states?.left ?? quantities.map((quantity) => at("left", quantity))],
      [RIGHT, states?.right ?? quantities.map((quantity) => at("right", quantity))],
    ]);
    const vectorOf = (e: Expr): Expr[] =>
      law.map((_, i) =>
        mapSymbols(e, (symbol) => {
          const use = formula.uses.get(symbol);
          return (use ? entryOf(vectors, symbol, () => apply(use)) : vectors.get(symbol))?.[i];
        }),
      );
    /** Coefficients are taken on the side of the state, and for any other state midway between the sides. */
    const takenAt = (state: Expr) => {
      const values = vectorOf(state);
      const sides: Side[] = [state === RIGHT ? "right" : "left", state === LEFT ? "left" : "right"];
      const coefficient = (symbol: Sym) => div(add(...sides.map((side) => at(side, symbol))), 2);
      return (e: Expr) =>
        mapSymbols(
          e,
          (symbol) =>
            values[fields.indexOf(symbol)] ?? (isJet(symbol) || isCoordinate(symbol) ? coefficient(symbol) : undefined),
        );
    };
    const apply = ({ name, args: [state, vector, weight] }: Use): Expr[] => {
      const taken = takenAt(state);
      if (name === "f") return conserved.map(({ flux }) => taken(flux[axis]));
      if (name !== "waves") return Array(law.length).fill(taken(waveSpeeds(A)[name]));
      const { speeds, right, left } = characteristics(A);
      const [components, weights] = [vectorOf(vector), vectorOf(weight)];
      const takers = [taken, takenAt(LEFT), takenAt(RIGHT)];
      const strengths = speeds.map((speed, k) =>
        mul(
          mapSymbols(weights[k], (symbol) => takers[OF_A_WAVE.indexOf(symbol)]?.(speed)),
          dot(left[k].map(taken), components),
        ),
      );
      return right.map((row) => dot(row.map(taken), strengths));
    };
    return vectorOf(formula.value);
  };
  // The catalogue's fluxes are known to be consistent, and trying one on a large system takes time.
  if (typeof declared !== "string") requireConsistent(fluxAtFace, conserved, axis, scheme);
  return fluxAtFace;
}
