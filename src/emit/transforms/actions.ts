/** The code of a plan: a function for each statement, and the lists of steps that call them. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { valueBehind } from "../../derive/spectral/statements.ts";
import { jetOf, ordersOf, show } from "../../model/jets.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { block, type Code, comment, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { formula, stated } from "../text/equations.ts";
import type { Arrays } from "./arrays.ts";
import { Routine, transformCode } from "./loops.ts";
import type { Action, Operation, PlannedSolve } from "./operations.ts";
import type { Repeats } from "./repeats.ts";

const LONG_EXPANSION = 100;

export class Actions {
  /** The functions and stages, by their code, so that statements with the same code share one. */
  private readonly definitions = new Map<string, { name: string; code: Code }>();
  /** The stage that has last found each level, where a single solve does. */
  private readonly finders = new Map<string | undefined, string>();
  private depth = 0;

  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    private readonly repeats?: Repeats,
  ) {}

  get code(): Code {
    return [...this.context.pending, ...[...this.definitions.values()].flatMap(({ code }) => ["", ...code])];
  }

  /** A real number, or a test, outside every loop. */
  number(e: Expr): string {
    return this.context.print(this.arrays.parts(e, "nodes")[0]);
  }

  /** With `pauses`, each round of a loop ends in one. A stop is obeyed there, unless it `waits` for a loop around this one. */
  calls(actions: readonly Action[], tabulate: boolean, pauses?: "obeys" | "waits"): Code {
    return actions.flatMap((action) => {
      if (action.kind === "solve") return [`${this.stage(action, tabulate)}.solve(t, dt);`];
      if (action.kind === "routine") return this.routine(action, tabulate);
      this.depth++;
      const stop = action.kind === "repeat" && action.stop;
      const body = this.calls(action.body, tabulate, stop ? "waits" : pauses);
      // The stripper of types cannot read a bare `yield` in parentheses.
      const landing = stop && [...this.calls(stop.body, tabulate, "waits"), `return ${this.number(stop.time)};`];
      this.depth--;
      if (action.kind === "if") {
        const otherwise = this.calls(action.otherwise, tabulate, pauses);
        const head = `if (${this.number(action.test)}) {`;
        return otherwise.length
          ? [...block(head, body, "} else {"), ...block("", otherwise).slice(1)]
          : block(head, body);
      }
      const [round, rounds] = ["round", "rounds"].map((word) => this.context.identifier(word + (this.depth || "")));
      const count = `${this.context.imported("repeats")}(${this.number(action.count)})`;
      const { name } = action.counter;
      return block(`for (let ${round} = 0, ${rounds} = ${count}; ${round} < ${rounds}; ${round}++) {`, [
        ...(this.arrays.numbers.has(name) ? [`found.${name} = ${round};`] : []),
        ...body,
        ...(landing
          ? block("if (yield undefined) {", landing)
          : !pauses
            ? []
            : [pauses === "obeys" ? "if (yield undefined) return;" : "yield;"]),
      ]);
    });
  }

  private define(stem: string, heading: Code, code: (name: string) => Code): string {
    const key = code("").join("\n");
    const count = [...this.definitions.values()].filter(({ name }) => name.startsWith(stem)).length;
    const name = this.definitions.get(key)?.name ?? this.context.identifier(`${stem}${count + 1}`);
    if (!this.definitions.has(key)) this.definitions.set(key, { name, code: [...heading, ...code(name)] });
    return name;
  }

  private body(operations: readonly Operation[], tabulate: boolean): Routine {
    const routine = new Routine(this.context, this.arrays, tabulate);
    const [call, rest] = (tabulate && this.repeats?.share(operations)) || [[], operations];
    routine.lines.push(...call);
    return routine.add(rest);
  }

  private routine({ text, values, operations }: Extract<Action, { kind: "routine" }>, tabulate: boolean): Code {
    const { arrays } = this;
    if (!text)
      return operations.flatMap((each) =>
        each.kind === "transform" ? transformCode(each, (symbol) => arrays.held(symbol)) : [],
      );
    const routine = this.body(operations, tabulate);
    // Where a statement was declared as a formula, a long expansion of it would say no more.
    const equations = values
      .map(([target, value]) => `${show(target).replace(/^(\d+)\[known]/, "known$1")} = ${formula(value)}`)
      .filter((equation) => equation.length <= LONG_EXPANSION || !text.includes("="));
    const name = this.define("statement", stated(text, equations), (own) =>
      routine.code((named) => `function ${own}(${named("t: number", "dt: number")}): void {`),
    );
    return [`${name}(t, dt);`];
  }

  private stage({ solve, unknowns, residuals, evaluate, linearize, find }: PlannedSolve, tabulate: boolean): string {
    const { context, arrays } = this;
    const list = (items: readonly string[]) => `[${items.join(", ")}]`;
    const held = (symbols: typeof unknowns) => list(symbols.map((symbol) => arrays.held(symbol)));
    const terms = solve.jacobian.flatMap((row, equation) =>
      [...row.keys()].map((symbol) => {
        const unknown = solve.unknowns.findIndex(({ value }) => value === valueBehind(symbol));
        const orders = ordersOf(jetOf(symbol) ?? { field: "", x: 0, t: 0 }).slice(0, context.program.axes.length);
        return list([equation, unknown, ...orders].map(String));
      }),
    );
    const conditions = solve.conditions.map(
      ({ unknown, axis, side }) => `{ unknown: ${unknown}, axis: ${axis}, side: ${quote(side)} },`,
    );
    const member = (name: string, operations: readonly Operation[], ...more: string[]) =>
      this.body(operations, tabulate).code((named) => `${name}(${named("t", "dt", ...more)}) {`, "},");
    // The initial fit sets a floating field that has values of its own to those.
    const floating = solve.unknowns.flatMap(({ value, equation }, k) =>
      context.program.floating.includes(jetOf(value)?.field ?? "") && !contains(equation, value) ? k : [],
    );
    const couplings = evaluate.filter(({ kind }) => kind === "reduce").length;
    const lender = solve.matrixOf && !floating.length && this.finders.get(solve.matrixOf);
    const members = [
      `name: ${quote(solve.name)},`,
      `unknowns: ${held(unknowns)},`,
      `residuals: ${held(residuals)},`,
      ...(conditions.length ? block("conditions: [", conditions, "],") : ["conditions: [],"]),
      `terms: ${list(terms)},`,
      ...(floating.length ? [`floating: [${floating.join(", ")}],`] : []),
      `iteration: ${quote(solve.iteration)},`,
      ...(couplings ? [`couplings: ${couplings},`] : []),
      `constantMatrix: ${solve.constantMatrix},`,
      ...(lender ? [`matrixOf: ${lender},`] : []),
      ...stated("The residuals of:", [
        ...solve.unknowns.map(({ equation }) => `${formula(equation)} = 0`),
        ...solve.conditions.map(
          ({ equation, axis, side }) => `${formula(equation)} = 0, at the ${side} end of axis ${axis}`,
        ),
      ]),
      ...member("evaluate", evaluate),
      "// The derivative of those residuals by each of the terms.",
      ...member("linearize", linearize, "coefficients", "places"),
    ];
    const stage = this.define("stage", comment(`Solves ${solve.name}`), (name) =>
      block(`const ${name} = new ${context.imported("ModalStage")}(grid, {`, members, "});"),
    );
    if (solve.iteration === "none") this.finders.set(jetOf(solve.unknowns[0].value)?.level, stage);
    if (find.length === 0) return stage;

    // A routine finds its constants first, so each reduction that they may hold is a routine of its own.
    const ends = find.flatMap(({ kind }, k) => (kind === "reduce" ? k + 1 : []));
    const text = `a reduction of the unknowns of ${solve.name}`;
    const calls = ends.flatMap((end, k) =>
      this.routine({ kind: "routine", text, values: [], operations: find.slice(ends[k - 1], end) }, tabulate),
    );
    const keys = find.flatMap((each) => (each.kind === "reduce" ? quote(each.into.name) : []));
    const coupling = [
      `name: ${quote(solve.name)}, found, keys: ${list(keys)}, affine: false,`,
      `unknowns: ${held(unknowns)}, start: ${held(unknowns)},`,
      ...block("find(t, dt) {", calls, "},"),
    ];
    return this.define("coupled", [], (name) =>
      block(
        `const ${name} = ${context.imported("withScalars")}(${stage}, {`,
        block("coupled: {", coupling, "},"),
        "});",
      ),
    );
  }
}
