/**
 * The block symbol of a space of elements: what its laws, with frozen coefficients, do to the coefficients of one wave in
 * one cell. The error of a row says little there, so the orders come from solving for the wave.
 */
import type { Layout } from "../../derive/boundary/layout.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { rightSide, velocityOf } from "../../derive/rewrite/form.ts";
import { fieldSymbol, ordersOf, rankOf } from "../../model/jets.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { evaluator } from "../../symbolic/evaluate.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { combinations, inner } from "../../symbolic/lists.ts";
import { type Complex, distance, modulus, plus, times, turned } from "../algebra/complex.ts";
import { addComplex, type Dense, solveInPlace, zeros } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import type { Place, State } from "../problem/state.ts";
import { type Element, ElementsSpace } from "../step/elements.ts";
import { linearTerms, partialsOf } from "../step/linearized.ts";

/** A matrix for the coefficients of a cell, and the one for the fields that it stands for. */
interface Pair {
  discrete: Dense;
  exact: Dense;
}

const asColumn = (vector: readonly Complex[]): Dense => vector.flatMap(([re, im]) => [[re], [im]]);
const asVector = (column: Dense): Complex[] =>
  column.flatMap(([re], i) => (i % 2 ? [] : [[re, column[i + 1][0]] as const]));
const copy = (matrix: Dense): Dense => matrix.map((row) => [...row]);
const combined = (a: Dense, factor: number, b: Dense): Dense =>
  a.map((row, i) => row.map((value, j) => factor * value - b[i][j]));
const applied = (matrix: Dense, column: Dense): Dense =>
  matrix.map((row) => [row.reduce((total, value, j) => total + value * column[j][0], 0)]);

/** The laws d(quantity)/dt = rate on the wave with these `numbers` along the first axes, where cells have these widths. */
export class BlockSymbol {
  private readonly cell: ElementsSpace;
  private readonly program: LocalProgram;
  private readonly thetas: number[];
  private readonly numberOf: (e: Expr) => number;
  private readonly quantity: Pair;
  private readonly rate: Pair;

  constructor(
    state: State,
    place: Place,
    private readonly numbers: readonly number[],
    spacings: readonly number[],
  ) {
    this.program = state.program;
    this.cell = new ElementsSpace(this.program, spacings.slice(0, numbers.length));
    this.thetas = numbers.map((k, axis) => k * spacings[axis]);
    this.numberOf = evaluator(state.at(place, spacings));
    const { layout } = this.program.step[0];
    const { laws } = layout;
    this.quantity = this.pair(
      layout,
      laws.map((law) => (law.kind === "evolution" ? law.quantity : ZERO)),
    );
    this.rate = this.pair(layout, laws.map(rightSide));
  }

  /** The number above which the highest derivatives outweigh all others. */
  static balance(state: State, place: Place): number {
    const numberOf = evaluator(state.at(place));
    const ratios = state.program.problem.equations.flatMap(({ residual }) => {
      const terms = partialsOf(residual).flatMap(([jet, partial]) => {
        const size = Math.abs(numberOf(partial));
        return rankOf(jet) && !jet.t && size > 1e-12 ? { rank: rankOf(jet), size } : [];
      });
      const [top] = terms.sort((a, b) => b.rank - a.rank || b.size - a.size);
      return terms.flatMap(({ rank, size }) => (rank < top.rank ? (size / top.size) ** (1 / (top.rank - rank)) : []));
    });
    return Math.max(0, ...ratios);
  }

  /**
   * The rates of the waves, each with the equation's own. Under a second time derivative, they are its squares. They are
   * found through the inverse about `shift`, since constraints leave the matrix of the quantities singular.
   */
  rates(shift: number): { discrete: Complex[]; exact: Complex[] } {
    const of = (key: keyof Pair) => {
      const inverse = solveInPlace(combined(this.quantity[key], shift, this.rate[key]), copy(this.quantity[key]));
      return complexEigenvalues(inverse ?? []).flatMap(([re, im]): Complex[] => {
        const square = re * re + im * im;
        return square * shift ** 2 > 1e-24 ? [[shift - re / square, im / square]] : [];
      });
    };
    return { discrete: of("discrete"), exact: of("exact") };
  }

  /** The errors in each field, where a source keeps the wave growing at the rate `s`. With `fitted`, the initial fit supplies it. */
  forced(s: number, fitted: boolean): WaveErrors[] {
    const { form, step } = this.program;
    const source = form.laws.map((law, k) =>
      turned(k, law.kind === "evolution" && !velocityOf(form, law.field) ? 1 : 0),
    );
    const [discrete, exact] = (["discrete", "exact"] as const).map((key) =>
      combined(this.quantity[key], s, this.rate[key]),
    );
    const start = fitted && this.fit(source);
    const load = start ? applied(this.quantity.discrete, start) : this.load(step[0].layout, source);
    const wave = solveInPlace(exact, start ? applied(this.quantity.exact, asColumn(source)) : asColumn(source));
    return this.errors(solveInPlace(discrete, load), asVector(wave ?? []));
  }

  /** The errors of the initial fit. */
  fitErrors(): WaveErrors[] {
    const wave = this.program.form.fields.map((): Complex => [1, 0]);
    return this.errors(this.fit(wave), wave);
  }

  private fit(wave: readonly Complex[]): Dense | undefined {
    const { fit, form } = this.program;
    const { discrete } = this.pair(
      fit[0].layout,
      form.fields.map(({ name }) => fieldSymbol(name)),
    );
    return solveInPlace(discrete, this.load(fit[0].layout, wave));
  }

  private load({ groups: [{ element }] }: Layout, wave: readonly Complex[]): Dense {
    const { region, test } = element as Element;
    return asColumn(this.cell.load(region, test, this.thetas).flatMap((row) => wave.map((own) => times(row, own))));
  }

  private errors(solved: Dense | undefined, wave: readonly Complex[]): WaveErrors[] {
    const { cell, thetas, program } = this;
    const coefficients = asVector(solved ?? []);
    const rule = gaussLegendre(program.space.order + 1);
    const points = combinations(thetas.map(() => rule)).map((own) => ({
      values: cell.values(
        own.map(({ node }) => node),
        thetas,
      ),
      weight: own.reduce((total, { weight }) => total * weight, 1),
    }));
    const output = cell.values(
      thetas.map(() => program.space.outputPhase),
      thetas,
    );
    return (solved ? wave : []).map((exact, field) => {
      const error = (values: readonly Complex[]) =>
        distance(values.map((value, i) => times(value, coefficients[i * wave.length + field])).reduce(plus), exact) /
        modulus(exact);
      const squares = points.reduce((total, { values, weight }) => total + weight * error(values) ** 2, 0);
      return { atOutput: error(output), inL2: Math.sqrt(squares) };
    });
  }

  private pair({ groups }: Layout, parts: readonly Expr[]): Pair {
    const { cell, thetas, numbers } = this;
    const count = this.program.form.fields.length;
    const [discrete, exact] = [2 * count * cell.cellSize, 2 * count].map((size) => zeros(size, size));
    for (const group of groups) {
      const { region, test } = group.element as Element;
      const terms = region.side
        ? []
        : linearTerms(
            this.program,
            parts.map((e) => group.part(e)),
          );
      for (const { equation: law, field, jet, partial } of terms) {
        const value = this.numberOf(partial);
        for (const { row, column, by, weight } of cell.couplings(group, jet))
          addComplex(discrete, row * count + law, column * count + field, turned(inner(by, thetas), value * weight));
        // A smooth wave has no jumps, and a derivative of the test function is minus one of the wave.
        const factors = test.orders.map((tested, axis) => {
          const order = tested + ordersOf(jet)[axis];
          return turned((Math.PI / 2) * order, (-1) ** tested * (numbers[axis] ?? 0) ** order);
        });
        if (region.faces === undefined) addComplex(exact, law, field, factors.reduce(times, [value, 0]));
      }
    }
    return { discrete, exact };
  }
}

/** Relative errors: at the output points, and the root of the mean square over a cell. */
export interface WaveErrors {
  atOutput: number;
  inL2: number;
}
