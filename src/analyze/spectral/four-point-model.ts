/**
 * A program's own statements, run in numbers on four points that hold one wave, for its amplification factors. That is the
 * least on which a small wave stays apart from its mean and its square.
 */

import {
  isReduction,
  isWave,
  type ModalStatement,
  type Solve,
  symbolOf,
  valueBehind,
  WAVES,
} from "../../derive/spectral/statements.ts";
import { levelAt, valueAt } from "../../derive/time/plan.ts";
import { COORDINATES, DT, isJet, T } from "../../model/jets.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { type Parts, splitter } from "../../symbolic/complex.ts";
import { evaluator, type Values } from "../../symbolic/evaluate.ts";
import { type Expr, ONE, product, type Sym, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { type Dense, identity, solveInPlace } from "../algebra/dense.ts";
import { isMultiplier } from "./series-values.ts";

export const POINTS = 4;
/** The real parts at the points, and then the imaginary ones. */
type Field = number[];

/** The number of waves in each mode. The zigzag counts as none, as a real one has no odd derivative. */
const MODES = [0, 1, 0, -1];
/** cos(2 pi j/4) */
export const COSINE = [1, 0, -1, 0];
const MAX_ROUNDS = 12;
const MAX_REPEATS = 10_000;

/** A formula at one point, in inputs that are each a multiplier on another formula. */
interface Lowered {
  parts: Parts;
  inputs: { parts: Sym[]; multiplier: Expr; of: Expr }[];
}

const onWaves = splitter((symbol) => (isWave(symbol) ? [ZERO, symbol] : undefined));

function lowering(complex: boolean): (e: Expr) => Lowered {
  return memoized<Lowered>((root) => {
    const inputs = new Map<Sym, Lowered["inputs"][number]>();
    const input = (multiplier: Expr, of: Expr) => {
      const parts = ["re", "im"].map((part) => sym(`${part} ${inputs.size}`, "input"));
      inputs.set(parts[0], { parts, multiplier, of });
      return parts[0];
    };
    const plain = memoized<Expr>((e, recurse) => {
      if (e.kind === "sym" && isJet(e)) return input(symbolOf(e), valueBehind(e));
      if (isReduction(e)) return input(ONE, e);
      if (isMultiplier(e)) return input(e, ONE);
      if (e.kind !== "product" || !e.factors.some(isMultiplier)) return mapChildren(e, recurse);
      const multiplier = product(e.factors.filter(isMultiplier));
      const operand = mapChildren(e, (factor) => (isMultiplier(factor) ? ONE : factor));
      return input(multiplier, operand);
    })(root);
    const parts = splitter((symbol) => {
      const [re, im] = inputs.get(symbol)?.parts ?? [];
      return re && [re, complex ? im : ZERO];
    })(plain);
    return { parts, inputs: [...inputs.values()] };
  });
}
const LOWERINGS = [lowering(false), lowering(true)];

/** The discrete Fourier transform, or with a sign of 1 its inverse, neither normalized. */
function transform(values: Field, sign: 1 | -1): Field {
  const result = values.map(() => 0);
  for (let m = 0; m < POINTS; m++) {
    for (let j = 0; j < POINTS; j++) {
      const [cosine, sine] = [COSINE[(m * j) % POINTS], sign * COSINE[(m * j + 3) % POINTS]];
      result[m] += cosine * values[j] - sine * values[POINTS + j];
      result[POINTS + m] += sine * values[j] + cosine * values[POINTS + j];
    }
  }
  return result;
}

interface ModelOptions {
  complex: boolean;
  parameters: Values;
  /** The size of the domain, which the points fill. */
  volume: number;
  /** The wave number along each axis. */
  wave: readonly number[];
  /** The coordinates of each point. They need not lie along the wave. */
  points: readonly (readonly number[])[];
}

export class FourPointModel {
  readonly values = new Map<Sym, Field>();
  private readonly numbers = new Map<Sym, number>();
  private readonly factors = new Map<string, number[][]>();
  private readonly matrices = new Map<Solve, { dt: number; inverse?: Dense }>();

  constructor(private readonly options: ModelOptions) {}

  /** Goes from level n to level n+1, which then becomes level n. `depth` levels before it are kept. */
  step(statements: readonly ModalStatement[], fields: readonly string[], depth: number, t: number, dt: number): void {
    this.setTime(t, dt);
    this.run(statements);
    for (const k of range(-depth, 0)) {
      for (const field of fields)
        this.values.set(valueAt(field, levelAt(k).name), this.held(valueAt(field, levelAt(k + 1).name)));
    }
  }

  setTime(t: number, dt: number): void {
    this.numbers.set(T, t).set(DT, dt);
  }

  held(value: Sym): Field {
    return this.values.get(value) ?? Array(2 * POINTS).fill(0);
  }

  private readonly constant: Values = (symbol) => this.numbers.get(symbol) ?? this.options.parameters(symbol);

  run(statements: readonly ModalStatement[]): void {
    for (const statement of statements) {
      if (statement.kind === "solve") this.solve(statement);
      else if (statement.kind === "if") this.run(this.field(statement.test)[0] ? statement.body : statement.otherwise);
      else if (statement.kind === "repeat") {
        const [count] = this.field(statement.count);
        if (count > MAX_REPEATS) for (const value of this.values.values()) value.fill(Number.NaN);
        for (let round = 0; round < count && count <= MAX_REPEATS; round++) {
          this.numbers.set(statement.counter, round);
          this.run(statement.body);
        }
      } else {
        for (const [target, value] of [...statement.values].map(([each, e]) => [each, this.field(e)] as const)) {
          if (isJet(target)) this.values.set(target, value);
          else this.numbers.set(target, value[0]);
        }
      }
    }
  }

  private field(e: Expr): Field {
    if (e.kind === "sym" && isJet(e) && valueBehind(e) === e) return this.held(e);
    const { complex, points, volume } = this.options;
    if (e.kind === "call" && isReduction(e)) {
      const values = this.field(e.args[0]);
      const reduce = (part: Field) =>
        e.name === "largest" ? Math.max(...part) : (volume * part.reduce((a, b) => a + b)) / POINTS;
      return [0, POINTS].flatMap((from) => Array(POINTS).fill(reduce(values.slice(from, from + POINTS))));
    }
    const { parts, inputs } = LOWERINGS[Number(complex)](e);
    const given = new Map<Sym, number[]>();
    for (const { parts: symbols, multiplier, of } of inputs) {
      const values = this.multiplied(multiplier, this.field(of));
      given.set(symbols[0], values).set(symbols[1], values.slice(POINTS));
    }
    const result: Field = [];
    for (let j = 0; j < POINTS; j++) {
      const value = evaluator(
        (symbol) => given.get(symbol)?.[j] ?? points[j][COORDINATES.indexOf(symbol)] ?? this.constant(symbol),
      );
      [result[j], result[POINTS + j]] = parts.map(value);
    }
    return result;
  }

  private multiplied(multiplier: Expr, values: Field): Field {
    if (multiplier === ONE) return values;
    const modes = transform(values, -1);
    for (const [m, [re, im]] of this.factorsOf(multiplier).entries())
      [modes[m], modes[POINTS + m]] = [re * modes[m] - im * modes[POINTS + m], re * modes[POINTS + m] + im * modes[m]];
    return transform(modes, 1);
  }

  /** What a multiplier does to each mode, with the normalization. Functions of a matrix are costly, and most stay the same from step to step. */
  private factorsOf(multiplier: Expr): number[][] {
    const { wave } = this.options;
    const key = [multiplier.id, ...symbolsOf(multiplier).map((symbol) => this.numbers.get(symbol))].join();
    return entryOf(this.factors, key, () =>
      MODES.map((waves) => {
        const value = evaluator((symbol) =>
          isWave(symbol) ? waves * wave[WAVES.indexOf(symbol)] : this.constant(symbol),
        );
        return onWaves(multiplier).map((part) => value(part) / POINTS);
      }),
    );
  }

  /** Solves by Newton's method, with a matrix from differences that is kept while dt is. There are no ends, so no conditions. */
  private solve(solve: Solve): void {
    const size = (this.options.complex ? 2 : 1) * POINTS;
    const hold = (x: readonly number[]) => {
      const fieldOf = (k: number) => range(0, 2 * POINTS - 1).map((i) => (i < size ? x[k * size + i] : 0));
      for (const [k, { value }] of solve.unknowns.entries()) this.values.set(value, fieldOf(k));
    };
    const residual = (x: readonly number[]) => {
      hold(x);
      return solve.unknowns.flatMap(({ equation }) => this.field(equation).slice(0, size));
    };
    let x = solve.unknowns.flatMap(({ start }) => this.held(start).slice(0, size));
    const dt = this.constant(DT);
    if (this.matrices.get(solve)?.dt !== dt) {
      const [base, nudge] = [residual(x), 1e-6 * (Math.max(...x.map(Math.abs)) || 1)];
      const columns = x.map((own, i) => residual(x.with(i, own + nudge)).map((value, k) => (value - base[k]) / nudge));
      const matrix = x.map((_, k) => columns.map((column) => column[k]));
      this.matrices.set(solve, { dt, inverse: solveInPlace(matrix, identity(x.length)) });
    }
    const { inverse } = this.matrices.get(solve) ?? {};
    for (let round = 0, change = 1; round < MAX_ROUNDS && change > 1e-14; round++) {
      const miss = residual(x);
      const steps = x.map((_, k) =>
        miss.reduce((total, value, i) => total + value * (inverse?.[k][i] ?? Number.NaN), 0),
      );
      change = Math.max(...steps.map(Math.abs)) / Math.max(...x.map(Math.abs), Number.MIN_VALUE);
      x = x.map((value, k) => value - steps[k]);
    }
    hold(x);
  }
}
