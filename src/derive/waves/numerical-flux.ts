/** A numerical flux: a formula in the states uL and uR on the two sides of a face, which serves any conservation law. */

import { DT, fieldSymbol, isCoordinate, isJet, SPACINGS } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { withArity } from "../../model/problem/scope.ts";
import type { Side } from "../../model/problem/sides.ts";
import { named, type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import type { NumericalFluxDeclaration } from "../../model/scheme/volumes-schema.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, div, dot, type Expr, mul, type Sym, sym, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { characteristics } from "./characteristics.ts";
import { type ConservationLaw, fluxJacobian } from "./conservation.ts";
import { inQuantities } from "./quantities.ts";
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
  const { definitions = {}, formula } = named(declared, scheme.library.fluxes(), "numerical flux");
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
  const scope = (): Scope => ({ ...schemeScope(scheme, names), functions });
  for (const [name, text] of Object.entries(definitions))
    names[name] = within(["definitions", name], () => parse(text, scope()));
  const value = within(["formula"], () => parse(formula, scope()));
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

/** Between equal states a flux must be the problem's own. It is tried on one equation, at speeds of both signs. */
function requireConsistent({ value, uses }: ReturnType<typeof readFormula>, scheme: Scheme): void {
  const flux = (u: number) => Math.sinh(u) - 1.5 * u + 0.3;
  const speed = (u: number) => Math.cosh(u) - 1.5;
  const parameters = parameterValues(scheme.parameters);
  for (const state of [0.4, 1.3]) {
    const numberOf = (e: Expr, wave = Number.NaN): number =>
      evaluate(e, (symbol) => {
        const use = uses.get(symbol);
        if (symbol.scope !== SCOPE) return symbol.scope === DT.scope ? 0.1 : parameters(symbol);
        if (!use) return OF_A_WAVE.includes(symbol) ? wave : state;
        const [u, [, vector, weight]] = [numberOf(use.args[0]), use.args];
        if (use.name === "waves") return numberOf(vector) * numberOf(weight, speed(u));
        return use.name === "f" ? flux(u) : use.name === "radius" ? Math.abs(speed(u)) : speed(u);
      });
    if (Math.abs(numberOf(value) - flux(state)) < 1e-12) continue;
    throw new InputError(
      "where uL = uR this is not f(uL), so the scheme would solve another equation.",
      "Check the formula, and guard any division by uR - uL with a test.",
      ["formula"],
    );
  }
}

/**
 * The flux of each balance through a face across one axis. `at` takes an expression in the problem's fields and
 * coordinates to its value on one side of that face. The states uL and uR are the conserved quantities there.
 */
export function numericalFlux(
  scheme: Scheme,
  declared: NumericalFluxDeclaration,
  law: ConservationLaw,
  axis: number,
): (at: (side: Side, e: Expr) => Expr, states?: Record<Side, readonly Expr[]>) => Expr[] {
  const formula = readFormula(scheme, declared, axis);
  requireConsistent(formula, scheme);
  const { conserved, quantities } = inQuantities(law);
  const A = fluxJacobian(conserved, axis);
  const fields = law.map(({ field }) => fieldSymbol(field));
  return (at, states) => {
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
}
