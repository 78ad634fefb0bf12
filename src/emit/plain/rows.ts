/** The equations of a plain module, each as one function that all its sites and stages share. */

import { atStart, linearize, type Row, readLinearization } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import type { Evolution, Law } from "../../derive/rewrite/form.ts";
import { atLevel, type Combination, inIncrements, type Level, OLD } from "../../derive/time/plan.ts";
import { DT, jetSymbol, jetsIn, mapJets } from "../../model/jets.ts";
import { hasScalars } from "../../model/scalars.ts";
import { type Expr, mul, ONE, type Sym, sym, ZERO } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { jetsRead } from "../loops/rows.ts";
import type { Code } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { showSum, stated } from "../text/equations.ts";
import { list, record } from "../text/literal.ts";
import { defineRow, type Naming } from "./row-function.ts";

/** Stands for whichever level a row is taken at. */
const ANY: Level = { name: "", time: ZERO };

/** The levels that are parameters of a row are named A, B and so on. */
const parameterLevel = (k: number) => String.fromCharCode(65 + (k % 26)) + (Math.floor(k / 26) || "");

/** An equation where a layout puts it. */
export interface Placed {
  /** What the comment above its function calls it, and what that function is named after. */
  label: string;
  stem: string;
  law: Law;
  /** The terms of the law that are taken at this place, where that is not all of them. */
  part?(e: Expr): Expr;
  /** Where on elements those terms are taken, for the comment. */
  region?: string;
  /** The equation's rows in a stage, one for each unknown level. */
  rows(stage: Stage): readonly Row[];
}

export const mapRow = ({ equation, residual, jacobian }: Row, map: (e: Expr) => Expr): Row => ({
  equation: map(equation),
  residual: map(residual),
  jacobian: new Map([...jacobian].map(([jet, partial]) => [map(jet) as Sym, map(partial)])),
});

const termName = (part: number | undefined, parts: number) =>
  part === undefined ? "quantity" : `rate${parts > 1 ? part + 1 : ""}`;

/** Whether a law takes the same form at each unknown level of a stage, so that one row serves for all. */
export const holdsAtAnyLevel = (stage: Stage, law: Law): boolean =>
  law.kind === "constraint" &&
  !law.discrete &&
  !law.atLevels &&
  !hasScalars(law.residual) &&
  !stage.rewritesConstraints &&
  stage.stored === stage.unknowns;

/** A single solve is derived at its starting values. The reader is shown the equation itself, which is the same there. */
function unreduced(stage: Stage, row: Row): Row {
  const equation = stage.stored === stage.unknowns ? row.equation : inIncrements(row.equation);
  const same = stage.solves === ONE && atStart(equation, stage.stored, stage.start) === row.residual;
  return same ? { ...row, residual: equation } : row;
}

export class PlainRows {
  private readonly stages: Stage[];
  /** The levels of a step, the latest first. */
  private readonly levels: Level[];

  constructor(private readonly context: Context) {
    const { step, embedded } = context.program;
    this.stages = embedded ? [...step, embedded] : [...step];
    this.levels = [OLD, ...this.stages.flatMap(({ unknowns }) => unknowns)].reverse();
  }

  /** The code for an equation in the record `equations` of a stage, unless it has no terms there. */
  entry(stage: Stage, placed: Placed, role: string): string | undefined {
    const { label, law, part = (e) => e } = placed;
    const combination = this.combinationOf(stage);
    if (combination && law.kind === "evolution") return this.quantityAndRates(combination, law, placed);
    const rows = placed.rows(stage);
    if (rows.every(({ equation }) => equation === ZERO)) return undefined;
    // On elements, a row in a region is one term of an equation, and does not vanish by itself.
    const naming = { role, stem: placed.stem, title: label, isTerm: Boolean(placed.region) };
    if (law.kind === "constraint" && holdsAtAnyLevel(stage, law))
      return defineRow(this.context, this.linearized(part(atLevel(law.residual, ANY)), ZERO, law, true), naming);
    return list(rows.map((row) => this.betweenLevels(stage, unreduced(stage, row), naming)));
  }

  /** For the stage of a tableau, the code of its `weights`, and a comment with the sums that they stand for. */
  weights(stage: Stage): { weights?: string; heading: Code } {
    const { context, levels } = this;
    const { time } = context.program;
    const parts = (time.dependent ?? time.tableaux).length;
    const equations = (this.combinationOf(stage)?.equations ?? []).map((terms) =>
      terms.filter(({ weight }) => weight !== ZERO).sort((a, b) => levels.indexOf(a.level) - levels.indexOf(b.level)),
    );
    const sums = equations.map((terms) => {
      const shown = terms.map(({ level, part, weight }) =>
        mul(weight, part === undefined ? ONE : DT, sym(`${termName(part, parts)}[${level.name}]`, "shown")),
      );
      return `${showSum(shown)} = 0`;
    });
    const lists = equations.map((terms) =>
      list(
        [...groupBy(terms, ({ level }) => level)].map(([level, there]) => {
          const weights = there.map(({ part, weight }) => [termName(part, parts), context.print(weight)]);
          return `[${context.level(level.name)}, ${context.print(level.time)}, ${record(Object.fromEntries(weights))}]`;
        }),
      ),
    );
    const weights = lists.length > 1 ? list(lists) : lists[0] && `[${lists[0]}]`;
    return { weights, heading: stated("", sums) };
  }

  /** A tableau of one stage reads better with its one equation written out. Scalars differ by stage, so no row is shared. */
  private combinationOf(stage: Stage): Combination | undefined {
    return this.levels.length > 2 && !this.stages.some(({ scalars }) => scalars) ? stage.combination : undefined;
  }

  /** Where the stages of a step are solved for levels of their own, those are the parameters of a row. */
  private betweenLevels(stage: Stage, row: Row, naming: Naming): string {
    const { context } = this;
    const { unknowns, stored } = stage;
    if (context.program.depth || this.stages.length < 2) {
      // An unknown level may be held as an increment, and a partial derivative names the array.
      const asStored = (e: Expr) =>
        mapJets(e, (jet) =>
          jetSymbol({ ...jet, level: stored[unknowns.findIndex(({ name }) => name === jet.level)].name }),
        );
      const jacobian = new Map([...row.jacobian].map(([jet, partial]) => [asStored(jet) as Sym, partial]));
      return defineRow(context, { ...row, jacobian }, naming);
    }
    const read = [...jetsRead([row]), ...jetsIn(row.equation)].map(({ level = "" }) => level);
    const names = [...new Set([...unknowns, ...this.levels].map(({ name }) => name))];
    const levels = names.filter((name) => read.includes(name));
    const general = mapRow(row, (e) =>
      mapJets(e, (jet) => jetSymbol({ ...jet, level: parameterLevel(levels.indexOf(jet.level ?? "")) })),
    );
    const parameters = levels.map((_, k) => context.level(parameterLevel(k), true));
    return `${defineRow(context, general, naming, parameters)}(${levels.map((level) => context.level(level)).join(", ")})`;
  }

  private linearized(storage: Expr, flux: Expr, { field }: Law, exact: boolean): Row {
    const declared = readLinearization(this.context.program.scheme);
    return linearize({ storage, flux }, field, exact ? { ...declared, rule: "newton" } : declared, [ANY]);
  }

  /** d(quantity)/dt = rate, as a function for the quantity and one for each part of the rate. */
  private quantityAndRates({ split }: Combination, law: Evolution, placed: Placed): string | undefined {
    const { part = (e) => e, stem, region } = placed;
    const rates = split(law.rate);
    const define = (row: Row, k?: number) => {
      const name = termName(k, rates.length);
      const subject = k === undefined || rates.length === 1 ? `The ${name}` : `Part ${k + 1} of the rate`;
      const title = [`${subject} of ${law.field}`, region ?? []].flat().join(", ");
      const naming = { role: name, stem, title, isTerm: true };
      return row.residual === ZERO ? [] : [[name, defineRow(this.context, { ...row, equation: row.residual }, naming)]];
    };
    const quantity = define(this.linearized(part(atLevel(law.quantity, ANY)), ZERO, law, true));
    const parts = rates.flatMap((rate, k) => {
      const implicit = this.stages.filter(({ combination, unknowns }) =>
        combination?.equations.flat().some((term) => term.part === k && unknowns.includes(term.level)),
      );
      const isLinear = implicit.every(({ linear }) => linear);
      const row = this.linearized(ZERO, part(atLevel(rate, ANY)), law, isLinear);
      return define(implicit.length ? row : { ...row, jacobian: new Map() }, k);
    });
    return quantity.length + parts.length ? record(Object.fromEntries([...quantity, ...parts])) : undefined;
  }
}
