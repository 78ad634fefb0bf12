/** The equations of a plain module, each as one function that all its sites and stages share. */

import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import { atStart, linearize, readLinearization } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import type { Evolution, Law } from "../../derive/rewrite/form.ts";
import { atLevel, type Combination, inIncrements, type Level, OLD } from "../../derive/time/plan.ts";
import { alongAxis, COORDINATES, DT, type Jet, jetOf, jetSymbol, jetsIn, mapJets, T } from "../../model/jets.ts";
import { hasScalars } from "../../model/scalars.ts";
import { type Expr, mul, ONE, type Sym, sym, ZERO } from "../../symbolic/expr.ts";
import { jetsRead, Sequence } from "../loops/schedule.ts";
import { orderKey } from "../loops/weights.ts";
import { block, type Code, comment, parametersOf, wordsIn } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { formula, rowsComment, showSum, stated } from "../text/equations.ts";

/** Stands for whichever level a row is taken at. */
const ANY: Level = { name: "", time: ZERO };
/** The levels that are parameters of a row are named P1, P2 and so on. */
const PARAMETER = "P";
const PLACE = [...[...COORDINATES, T, DT].map(({ name }) => name), "level", "value", "partial", "alone"];

/** An equation where a layout puts it: a law, or in a group of sites the `part` of it that they take. */
export interface Placed {
  label: string;
  law: Law;
  part?(e: Expr): Expr;
  /** The equation's rows in a stage, one for each unknown level. */
  rows(stage: Stage): readonly Row[];
}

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
function whole(stage: Stage, row: Row): Row {
  const equation = stage.stored === stage.unknowns ? row.equation : inIncrements(row.equation);
  const same = stage.solves === ONE && atStart(equation, stage.stored, stage.start) === row.residual;
  return same ? { ...row, residual: equation } : row;
}

export class PlainRows {
  private readonly stages: Stage[];
  /** The levels of a step, the latest first. */
  private readonly order: Level[];

  constructor(private readonly context: Context) {
    const { step: stages, embedded } = context.program;
    this.stages = embedded ? [...stages, embedded] : [...stages];
    this.order = [OLD, ...this.stages.flatMap(({ unknowns }) => unknowns)].reverse();
  }

  /** A tableau of one stage reads better with its one equation written out. Scalars differ by stage, so no row is shared. */
  private combinationOf(stage: Stage): Combination | undefined {
    return this.order.length > 2 && !this.stages.some(({ scalars }) => scalars) ? stage.combination : undefined;
  }

  /** The code for an equation in the record `equations` of a stage, unless it has no terms there. */
  entry(stage: Stage, placed: Placed, stem: string): string | undefined {
    const { label, law, part = (e) => e } = placed;
    const combination = this.combinationOf(stage);
    if (combination && law.kind === "evolution") return this.terms(combination, law, part);
    const rows = placed.rows(stage);
    if (rows.every(({ equation }) => equation === ZERO)) return undefined;
    if (law.kind === "constraint" && holdsAtAnyLevel(stage, law)) {
      const row = this.linearized(part(atLevel(law.residual, ANY)), ZERO, law, true);
      return this.define(stem, rowsComment(label, [row], true), row);
    }
    return `[${rows.map((row) => this.between(stage, row, label, stem)).join(", ")}]`;
  }

  /** A row between levels. Where the stages of a step are solved for levels of their own, those are its parameters. */
  private between(stage: Stage, given: Row, label: string, stem: string): string {
    const { unknowns, stored } = stage;
    const row = whole(stage, given);
    if (this.context.program.depth || this.stages.length < 2) {
      const held = (jet: Jet) => ({ ...jet, level: stored[unknowns.findIndex(({ name }) => name === jet.level)].name });
      return this.define(stem, rowsComment(label, [row], true), row, held);
    }
    const read = [...jetsRead([row]), ...jetsIn(row.equation)].map(({ level = "" }) => level);
    const levels = [...unknowns, ...this.order]
      .map(({ name }) => name)
      .filter((name, k, all) => read.includes(name) && all.indexOf(name) === k);
    const renamed = (e: Expr) =>
      mapJets(e, (jet) => jetSymbol({ ...jet, level: `${PARAMETER}${levels.indexOf(jet.level ?? "") + 1}` }));
    const partials = [...row.jacobian].map(([jet, partial]) => [renamed(jet) as Sym, renamed(partial)] as const);
    const general = { equation: renamed(row.equation), residual: renamed(row.residual), jacobian: new Map(partials) };
    const parameters = levels.map((_, k) => this.context.level(`${PARAMETER}${k + 1}`, true));
    const name = this.define(stem, rowsComment(label, [general], true), general, undefined, parameters);
    return `${name}(${levels.map((level) => this.context.level(level)).join(", ")})`;
  }

  /** The member `weights`, and the sums that it stands for. */
  weights(stage: Stage): { members: Code; heading: Code } {
    const { context, order } = this;
    const equations = (this.combinationOf(stage)?.equations ?? []).map((terms) =>
      terms.filter(({ weight }) => weight !== ZERO).sort((a, b) => order.indexOf(a.level) - order.indexOf(b.level)),
    );
    const { time } = context.program;
    const parts = (time.dependent ?? time.tableaux).length;
    const sums = equations.map((terms) => {
      const shown = terms.map(({ level, part, weight }) =>
        mul(weight, part === undefined ? ONE : DT, sym(`${termName(part, parts)}[${level.name}]`, "shown")),
      );
      return `${showSum(shown)} = 0`;
    });
    const lists = equations.flatMap((terms) => {
      const levels = [...new Set(terms.map(({ level }) => level))].map((level) => {
        const own = terms.filter((term) => term.level === level);
        const weights = own.map(({ part, weight }) => `${termName(part, parts)}: ${context.print(weight)}`);
        return `[${context.level(level.name)}, ${context.print(level.time)}, { ${weights.join(", ")} }],`;
      });
      return equations.length > 1 ? block("[", levels, "],") : levels;
    });
    const [open, close] = equations.length > 1 ? ["[", "]"] : ["[[", "]]"];
    return { members: lists.length ? block(`weights: ${open}`, lists, `${close},`) : [], heading: stated("", sums) };
  }

  private linearized(storage: Expr, flux: Expr, { field }: Law, exact: boolean): Row {
    const declared = readLinearization(this.context.program.scheme);
    return linearize({ storage, flux }, field, exact ? { ...declared, rule: "newton" } : declared, [ANY]);
  }

  /** d(quantity)/dt = rate, as a function for the quantity and one for each part of the rate. */
  private terms({ split }: Combination, law: Evolution, part: (e: Expr) => Expr): string | undefined {
    const rates = split(law.rate);
    const quantity = this.linearized(part(atLevel(law.quantity, ANY)), ZERO, law, true);
    const terms = rates.map((rate, k) => {
      const implicit = this.stages.filter(({ combination, unknowns }) =>
        combination?.equations.flat().some((term) => term.part === k && unknowns.includes(term.level)),
      );
      const row = this.linearized(
        ZERO,
        part(atLevel(rate, ANY)),
        law,
        implicit.every(({ linear }) => linear),
      );
      return [termName(k, rates.length), implicit.length ? row : { ...row, jacobian: new Map() }] as const;
    });
    const members = [["quantity", quantity] as const, ...terms]
      .filter(([, row]) => row.residual !== ZERO)
      .map(([term, row]) => {
        const heading = comment(`The ${term} of ${law.field}: ${formula(row.residual)}`, "    ");
        return `${term}: ${this.define(`${term}_${law.field}`, heading, row)}`;
      });
    return members.length ? `{ ${members.join(", ")} }` : undefined;
  }

  /** `held` gives what holds an unknown jet. With `levels`, this is a function of those that gives the row. */
  private define(
    stem: string,
    heading: Code,
    { residual, jacobian }: Row,
    held = (jet: Jet) => jet,
    levels?: string[],
  ): string {
    const { context } = this;
    const operands = (jet: Jet) => {
      const keys = context.program.problem.domain.map((_, axis) => orderKey(alongAxis(jet, axis)));
      const field = `${jet.level ? context.level(jet.level, Boolean(levels)) : "level"}.${jet.field}`;
      return [field, ...keys.slice(0, keys.findLastIndex((key) => key !== "0") + 1)].join(", ");
    };
    const sequence = new Sequence(context, [residual, ...jacobian.values()], (symbol) => {
      const jet = jetOf(symbol);
      return jet && `value(${operands(jet)})`;
    });
    sequence.load(residual, ...jacobian.values());
    const result = sequence.value(residual);
    for (const [symbol, partial] of jacobian)
      sequence.push(`partial(${sequence.value(partial)}, ${operands(held(jetBehind(symbol)))});`);
    const lone = jacobian.size === 1 && jacobian.get(residual as Sym) === ONE && jetOf(residual);
    const body = lone ? [`alone(${operands(lone)})`] : [...sequence.take(), `return ${result};`];
    const words = wordsIn(body);
    const outer = levels ? `(${parametersOf(levels, body).replace(/\w+/g, "$&: Level")}): Row => ` : "";
    if (levels) context.imports.add("type Level").add("type Row");
    const head = `${outer}({ ${PLACE.filter((word) => words.has(word)).join(", ")} }) =>`;
    const code = lone ? [`${head} ${body[0]}`] : block(`${head} {`, body);
    return context.define(stem, code, { type: levels ? "" : "Row", heading: ["", ...heading] });
  }
}
