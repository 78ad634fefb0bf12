/** Reads the printed formulas of a space back as numbers, so that a check tests the very text that a reader sees. */

import { type Complex, quotient, times, turned } from "../../../analyze/algebra/complex.ts";
import { addComplex, type Dense, solveInPlace, zeros } from "../../../analyze/algebra/dense.ts";
import { complexEigenvalues } from "../../../analyze/algebra/eigenvalues.ts";
import { Unprobed } from "../../../analyze/check/experiment.ts";
import type { EndWeights } from "../../../analyze/check/space/end-block.ts";
import { WIDTH } from "../../../analyze/check/space/model.ts";
import type { Approximation, Derivative } from "../../../analyze/check/space/wavenumbers.ts";
import { THETAS, I as WAVE_UNIT } from "../../../analyze/stability/symbolic/symbol.ts";
import { AXES, DT, SPACINGS, show } from "../../../model/jets.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { splitter } from "../../../symbolic/complex.ts";
import { evaluator, type Values } from "../../../symbolic/evaluate.ts";
import { type Expr, ONE, type Sym, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { parse, scopeOf } from "../../../symbolic/parse.ts";
import { remembered, symbolsOf } from "../../../symbolic/traverse.ts";
import type { EndBlockReport } from "./differences.ts";
import type { OperatorReport } from "./operators.ts";
import type { SchemeReport } from "./scheme.ts";
import type { StencilReport } from "./stencils.ts";

type ElementMatrix = NonNullable<SchemeReport["elementMatrices"]>[number];

/** What some weights do to the mode with kh = theta, as a complex matrix on the unknowns of a cell. */
type FourierSymbol = (theta: number, dt: number) => Dense;

/** The derivative with a name such as u_xx or back_u_y. A radius r is the first axis. */
function derivativeNamed(name: string): Derivative {
  const [suffix = ""] = /(?<=u_)[xyzr]+/.exec(name) ?? [];
  const lean = name.startsWith("back") ? 1 : name.startsWith("fore") ? -1 : 0;
  return { axis: Math.max((AXES as readonly string[]).indexOf(suffix[0]), 0), order: suffix.length, lean };
}

/** The claim that mass * derivative = weights * u. */
const approximation = (derivative: Derivative, mass: FourierSymbol, weights: FourierSymbol): Approximation => ({
  ...derivative,
  eigenvalues: (theta, dt) => complexEigenvalues(solveInPlace(mass(theta, dt), weights(theta, dt)) ?? []),
});

export class PrintedSpace {
  private readonly parts: (text: string, wave?: string) => readonly Expr[];

  /** `parameters` has the values of the scheme's parameters, and of the problem's. */
  constructor(
    private readonly scheme: Scheme,
    private readonly parameters: Values,
  ) {
    const dependent = symbolsOf(...(scheme.dependent ?? []).map(({ value }) => value));
    const words = new Set(JSON.stringify(scheme.space).match(/\w+/g));
    const own = [...scheme.parameters.map(({ symbol }) => symbol), ...dependent];
    const split = splitter((symbol) => (symbol === WAVE_UNIT ? [ZERO, ONE] : undefined));
    this.parts = remembered((text: string, wave?: string) => {
      const letters = [...SPACINGS, DT, ...(wave ? [THETAS[0], WAVE_UNIT] : [])];
      const clash = letters.find((letter) => own.some((each) => words.has(each.name) && show(each) === show(letter)));
      if (clash) throw new Unprobed(`${show(clash)} has two meanings in the formulas. Rename the parameter`);
      return split(parse(text, scopeOf([...own, ...letters].map((symbol) => [show(symbol), symbol]))));
    });
  }

  /** With `theta`, the text may hold the letters of a wave. */
  private valueOf(text: string, dt: number, theta?: number): Complex {
    const known = new Map<Sym, number | undefined>([[DT, dt] as const, [THETAS[0], theta]]);
    const value = evaluator((each) => (SPACINGS.includes(each) ? WIDTH : (known.get(each) ?? this.parameters(each))));
    const [re, im] = this.parts(text, theta === undefined ? undefined : "wave").map(value);
    return [re, im];
  }

  /** Assembles a table of weights whose first column lies `first` cells away. A cell has `stride` unknowns. */
  private symbolOf(rows: readonly string[][], scale: string, first: number, stride = 1): FourierSymbol {
    return (theta, dt) => {
      const matrix = zeros(2 * stride, 2 * stride);
      for (const [i, row] of rows.entries()) {
        for (const [j, entry] of row.entries()) {
          const cells = first + Math.floor(j / stride) - Math.floor(i / stride);
          const weight = times(this.valueOf(entry, dt), this.valueOf(scale, dt));
          addComplex(matrix, i % stride, j % stride, times(weight, turned(cells * theta)));
        }
      }
      return matrix;
    };
  }

  private stencil({ offsets, scaled, scale }: Pick<StencilReport, "offsets" | "scaled" | "scale">, origin = 0) {
    return this.symbolOf([scaled], scale, offsets[0] - origin);
  }

  private readonly identity = this.stencil({ offsets: [0], scaled: ["1"], scale: "1" });

  /** The weights and the modified wavenumber of a stencil that the scheme declares. */
  operator(operator: OperatorReport): Approximation[] {
    const derivative = derivativeNamed(operator.of);
    const unit = turned((derivative.order * Math.PI) / 2, WIDTH ** -derivative.order);
    return [
      approximation(derivative, operator.left ? this.stencil(operator.left) : this.identity, this.stencil(operator)),
      { ...derivative, eigenvalues: (theta, dt) => [times(unit, this.valueOf(operator.wavenumber, dt, theta))] },
    ];
  }

  /** A table whose first row is that of u itself. */
  table([value, ...rows]: readonly StencilReport[]): Approximation[] {
    return rows.map((row) => approximation(derivativeNamed(row.of), this.stencil(value), this.stencil(row)));
  }

  /** The slope that a reconstruction gives to a wave that moves to the right. */
  slope(slope: StencilReport): Approximation {
    return approximation({ axis: 0, order: 1, lean: 1 }, this.identity, this.stencil(slope));
  }

  /** The slope midway between two points. Two fields that drive each other have its eigenvalue with either sign. */
  staggered(slope: StencilReport): Approximation {
    const { eigenvalues, ...derivative } = approximation(
      derivativeNamed(slope.of),
      this.identity,
      this.stencil(slope, 1 / 2),
    );
    const withBothSigns = (value: Complex) => [value, quotient(value, [-1, 0])];
    return { ...derivative, eigenvalues: (theta, dt) => eigenvalues(theta, dt).flatMap(withBothSigns) };
  }

  /** The matrices of a cell, the first being its mass matrix. */
  elements([mass, ...matrices]: readonly ElementMatrix[]): Approximation[] {
    const { bspline, continuity } = this.scheme.space.basis ?? {};
    const stride = bspline === undefined || continuity === undefined ? 1 : bspline - continuity;
    const symbolOf = ({ rows, scale }: ElementMatrix, sign = 1) => this.symbolOf(rows, `${sign}*(${scale})`, 0, stride);
    if (bspline === 0 || continuity === -1) {
      const slope = matrices[0] ? symbolOf(matrices[0]) : () => zeros(2, 2);
      return [approximation({ axis: 0, order: 1, lean: 1 }, symbolOf(mass), withUpwindJump(slope))];
    }
    // By parts, the slope of the test function times u_x is minus the test function times u_xx.
    return matrices.map((each) =>
      each.byParts
        ? approximation(derivativeNamed("u_xx"), symbolOf(mass), symbolOf(each, -1))
        : approximation(derivativeNamed(each.of), symbolOf(mass), symbolOf(each)),
    );
  }

  /** The weights of a first derivative, for cells of width 1. */
  onUnitCells({ offsets, scaled, scale }: StencilReport): { offsets: number[]; weights: number[] } {
    return { offsets, weights: scaled.map((each) => WIDTH * this.valueOf(`(${each})*(${scale})`, 1)[0]) };
  }

  endBlock({ norm, derivatives, slope }: EndBlockReport): EndWeights {
    const numbers = (row: readonly string[]) => row.map((entry) => this.valueOf(entry, 1)[0]);
    return { norm: numbers(norm), rows: derivatives.map(({ rows }) => rows.map(numbers)), slope: numbers(slope) };
  }
}

/** Discontinuous elements add the jump at the left knot. Legendre's polynomial n is (-1)^n there, and 1 at the right knot. */
function withUpwindJump(slope: FourierSymbol): FourierSymbol {
  return (theta, dt) => {
    const matrix = slope(theta, dt);
    const degrees = range(0, matrix.length / 2 - 1);
    for (const i of degrees) {
      for (const j of degrees) {
        addComplex(matrix, i, j, [(-1) ** (i + j), 0]);
        addComplex(matrix, i, j, turned(-theta, -((-1) ** i)));
      }
    }
    return matrix;
  };
}
