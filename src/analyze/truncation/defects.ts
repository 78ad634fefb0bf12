/**
 * How far the levels inside a step stand off the solution. Each is found from its own equation, one degree at a time, by the
 * chord method: the residual of that degree is divided by the leading response of the equations to the defects.
 */

import { isSplit } from "../../derive/program/solves.ts";
import { jetSymbol, jetsIn, rankOf } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { call, mul, num, pow, sub } from "../../symbolic/expr.ts";
import { solve } from "../../symbolic/linear.ts";
import { negative, type Polynomial } from "../../symbolic/sparse.ts";
import type { StepEquation } from "../step/unrolled.ts";
import { isVariation, variation } from "./samples.ts";
import {
  constant,
  type Degrees,
  degreesOf,
  mapSeries,
  plus,
  raised,
  type Series,
  times,
  timesGrade,
} from "./series.ts";
import { type DefectOf, type Expander, keyOf, leadingPart, NO_DEFECTS, response, type StepRows } from "./step-rows.ts";
import { D } from "./taylor.ts";

const UNDETERMINED = "the levels inside the step are not determined point by point";

/** The inverse of the leading response of the inner equations to the defects, less any derivatives in it. */
function chordOf(rows: StepRows) {
  const { inner, solutions } = rows;
  const keys = inner.map(keyOf);
  const expand = rows.expander((key) =>
    keys.includes(key) ? constant(solutions.reduce(variation(keys.indexOf(key)))) : undefined,
  );
  const variationsIn = (p: Polynomial) => jetsIn(...p.keys()).filter(isVariation);
  const leading = inner.map((equation) =>
    rows.leadingResponse(equation, expand, (p) => variationsIn(p).map(jetSymbol)),
  );
  const inverse = solve(
    leading.map(({ coefficient }) => keys.map((_, j) => response(coefficient, variation(j)))),
    keys.map((_, i) => keys.map((_, j) => num(-Number(i === j)))),
  );
  if (!inverse) throw new Intractable(UNDETERMINED);
  return {
    keys,
    grades: leading.map(({ grade }) => grade),
    inverse: inverse.map((row) => row.map((entry) => constant(solutions.reduce(entry)))),
    pointwise: leading.every(({ coefficient }) => variationsIn(coefficient).every((jet) => rankOf(jet) === 0)),
  };
}

export class Defects {
  /** By the key of each inner level, for each version of the program. */
  private readonly found = new Map<string, Series[]>();
  private readonly chord?: ReturnType<typeof chordOf>;
  private readonly onSolution: Expander;
  private degree = -1;

  constructor(private readonly rows: StepRows) {
    this.onSolution = rows.expander(NO_DEFECTS);
    if (rows.inner.length) this.chord = chordOf(rows);
  }

  /** The defects as far as they have been found. */
  readonly of: DefectOf = (key, version) => this.found.get(key)?.[version];

  findUpTo(precision: Degrees): void {
    while (this.chord && this.degree < precision.total) this.refine(this.chord, { ...precision, total: ++this.degree });
  }

  /**
   * The part of an inner equation's residual that is reported for its law already. A law with no time derivative has
   * its error at all times, so a stage that also passed that error on to the other laws would count it twice.
   */
  private counted(equation: StepEquation, precision: Degrees, version: number): Series {
    const { law, level } = equation;
    const last = this.rows.closing.find((each) => each.law === law);
    if (!last || leadingPart(law).order || isSplit(equation.solve)) return new Map();
    if (law.kind === "evolution") return this.onSolution(equation, precision)[version];
    const earlier = mul(sub(atValues(level.time, this.rows.program.scheme.parameters), 1), this.rows.length, D.t);
    return this.rows.taylor.apply(call("exp", earlier), (own) => this.onSolution(last, own)[version], precision);
  }

  /** Finds the defects of one degree. A derivative in the leading response takes a further round for each link of its chain. */
  private refine({ keys, grades, inverse, pointwise }: ReturnType<typeof chordOf>, precision: Degrees): void {
    const { solutions, inner } = this.rows;
    const ofThisDegree = (series: Series) =>
      mapSeries(series, (p, grade) => (degreesOf(grade).total === precision.total ? solutions.pruned(p) : undefined));
    for (let round = 0; round <= keys.length + 1; round++) {
      const expand = this.rows.expander(this.of);
      // For each equation, its residual in each version.
      const misses = inner.map((equation, i) => {
        const needed = raised(precision, degreesOf(grades[i]));
        return expand(equation, needed).map((row, k) => {
          const uncounted = plus([row, mapSeries(this.counted(equation, needed, k), negative)]);
          return ofThisDegree(timesGrade(uncounted, pow(grades[i], -1)));
        });
      });
      const degrees = misses.flatMap(([declared]) => [...declared.keys()].map(degreesOf));
      if (degrees.length === 0) return;
      if (degrees.some(({ h, dt }) => h < 0 || dt < 0)) break;
      for (const [j, key] of keys.entries()) {
        const corrected = misses[0].map((_, k) => {
          const change = plus(misses.map((each, i) => times(solutions, inverse[j][i], each[k], precision)));
          return plus([this.of(key, k) ?? new Map(), mapSeries(change, (p) => solutions.pruned(p))]);
        });
        this.found.set(key, corrected);
      }
      if (pointwise && precision.total > 0) return;
    }
    throw new Intractable(UNDETERMINED);
  }
}
