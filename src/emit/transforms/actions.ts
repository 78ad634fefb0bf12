/** The code of a plan: a function for each statement, and the lists of steps that call them. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { valueBehind } from "../../derive/spectral/statements.ts";
import { isJet, jetOf, ordersOf, show } from "../../model/jets.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { arrowOf, block, type Code, comment, method, quote, wordsIn } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { formula, stated } from "../text/equations.ts";
import { list, listIfAny, literal, quotedList, record } from "../text/literal.ts";
import type { Arrays } from "./arrays.ts";
import { Routine, transformCode } from "./loops.ts";
import { type Action, KNOWN, type Operation, type PlannedSolve } from "./operations.ts";
import type { Repeats } from "./repeats.ts";

/** In characters, the longest expansion of a declared formula that is shown beside it. */
const MAX_EXPANSION = 100;
/** A function is named after at most this many of the values that it finds. */
const MAX_NAMED = 2;
const TIME = ["t", "dt"];

const isKnown = (value: Sym) => jetOf(value)?.level === KNOWN;

/** A long step may pause after each round of a loop. There it `obeys` a request to stop, or `waits` for a loop around it to do so. */
type Pauses = "obeys" | "waits";

export class Actions {
  /** The stage that has last found each level, where a single solve does. */
  private readonly finders = new Map<string | undefined, string>();

  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    private readonly repeats?: Repeats,
  ) {}

  /** A real number, or a test, outside every loop. */
  number(e: Expr): string {
    return this.context.print(this.arrays.parts(e, "nodes")[0]);
  }

  /** The statements that take some actions. `depth` counts the loops and choices around them. */
  calls(actions: readonly Action[], tabulate: boolean, pauses?: Pauses, depth = 0): Code {
    return actions.flatMap((action) => {
      if (action.kind === "solve") return [`${this.stage(action, tabulate)}.solve(t, dt);`];
      if (action.kind === "routine") return this.routine(action, tabulate);
      if (action.kind === "repeat") return this.loop(action, tabulate, pauses, depth);
      const [yes, no] = [action.body, action.otherwise].map((each) => this.calls(each, tabulate, pauses, depth + 1));
      const head = `if (${this.number(action.test)}) {`;
      return no.length ? [...block(head, yes).slice(0, -1), ...block("} else {", no)] : block(head, yes);
    });
  }

  private loop(
    action: Extract<Action, { kind: "repeat" }>,
    tabulate: boolean,
    pauses: Pauses | undefined,
    depth: number,
  ): Code {
    const { context } = this;
    const { stop, counter } = action;
    const body = this.calls(action.body, tabulate, stop ? "waits" : pauses, depth + 1);
    const landing = stop && [
      ...this.calls(stop.body, tabulate, "waits", depth + 1),
      `return ${this.number(stop.time)};`,
    ];
    // The stripper of types cannot read a bare `yield` in parentheses.
    const pause = pauses ? [pauses === "obeys" ? "if (yield undefined) return;" : "yield;"] : [];
    const [round, rounds] = ["round", "rounds"].map((word) => context.identifier(word + (depth || "")));
    const count = `${context.imported("repeats")}(${this.number(action.count)})`;
    return block(`for (let ${round} = 0, ${rounds} = ${count}; ${round} < ${rounds}; ${round}++) {`, [
      ...(this.arrays.numbers.has(counter.name) ? [`found.${counter.name} = ${round};`] : []),
      ...body,
      ...(landing ? block("if (yield undefined) {", landing) : pause),
    ]);
  }

  private body(operations: readonly Operation[], tabulate: boolean): Code {
    const routine = new Routine(this.context, this.arrays, tabulate);
    const [call, rest] = (tabulate && this.repeats?.share(operations)) || [[], operations];
    routine.lines.push(...call);
    return routine.add(rest).body;
  }

  /** Defines the function of a statement, and returns the call. Mere transforms between statements need none. */
  private routine({ text, values, operations }: Extract<Action, { kind: "routine" }>, tabulate: boolean): Code {
    const { context, arrays } = this;
    if (!text)
      return operations.flatMap((each) =>
        each.kind === "transform" ? transformCode(each, (symbol) => arrays.reference(symbol)) : [],
      );
    const body = this.body(operations, tabulate);
    const shown = (target: Sym) => (isKnown(target) ? arrays.stemOf(target) : show(target));
    // Where a statement was declared as a formula, a long expansion of it would say no more.
    const equations = values
      .map(([target, value]) => `${shown(target)} = ${formula(value)}`)
      .filter((equation) => equation.length <= MAX_EXPANSION || !text.includes("="));
    const stemOf = (target: Sym) => (isKnown(target) ? KNOWN : isJet(target) ? arrays.stemOf(target) : target.name);
    const found = [...new Set(values.map(([target]) => stemOf(target)))].slice(0, MAX_NAMED);
    const words = wordsIn(body);
    const parameters = TIME.filter((name) => words.has(name));
    const code = arrowOf(`(${parameters.map((name) => `${name}: number`).join(", ")})`, body);
    const heading = ["", ...stated(text, equations)];
    return [
      `${context.define(`find_${found.join("_") || "reduction"}`, code, { heading })}(${parameters.join(", ")});`,
    ];
  }

  private references(symbols: readonly Sym[]): string {
    return list(symbols.map((symbol) => this.arrays.reference(symbol)));
  }

  /** Defines the stage of a solve, and returns its name. */
  private stage(planned: PlannedSolve, tabulate: boolean): string {
    const { context } = this;
    const { solve, evaluate, linearize } = planned;
    const terms = solve.jacobian.flatMap((row, equation) =>
      [...row.keys()].map((symbol) => {
        const unknown = solve.unknowns.findIndex(({ value }) => value === valueBehind(symbol));
        const orders = ordersOf(jetOf(symbol) ?? { field: "", x: 0, t: 0 });
        return [equation, unknown, ...orders.slice(0, context.program.axes.length)];
      }),
    );
    // The initial fit sets a floating field that has values of its own to those.
    const floating = solve.unknowns.flatMap(({ value, equation }, k) =>
      context.program.floating.includes(jetOf(value)?.field ?? "") && !contains(equation, value) ? k : [],
    );
    const definition = record(
      {
        name: quote(solve.name),
        iteration: quote(solve.iteration),
        constantMatrix: String(solve.constantMatrix),
        matrixOf: solve.matrixOf && !floating.length && this.finders.get(solve.matrixOf),
        couplings: evaluate.filter(({ kind }) => kind === "reduce").length || undefined,
      },
      {
        unknowns: this.references(planned.unknowns),
        residuals: this.references(planned.residuals),
        floating: listIfAny(floating),
        conditions: literal(solve.conditions.map(({ unknown, axis, side }) => ({ unknown, axis, side }))),
        terms: literal(terms),
      },
      stated("The residuals of:", [
        ...solve.unknowns.map(({ equation }) => `${formula(equation)} = 0`),
        ...solve.conditions.map(
          ({ equation, axis, side }) => `${formula(equation)} = 0, at the ${side} end of axis ${axis}`,
        ),
      ]),
      method("evaluate", TIME, this.body(evaluate, tabulate)),
      ["// The derivative of those residuals by each of the terms."],
      method("linearize", [...TIME, "coefficients", "places"], this.body(linearize, tabulate)),
    );
    const code = `new ${context.imported("ModalStage")}(grid, ${definition})`;
    const stage = context.define("stage", code, { heading: ["", ...comment(`Solves ${solve.name}`)] });
    if (solve.iteration === "none") this.finders.set(jetOf(solve.unknowns[0].value)?.level, stage);
    return planned.find.length ? this.withReductions(stage, planned, tabulate) : stage;
  }

  /** Defines a stage that also solves for the reductions of its unknowns. */
  private withReductions(stage: string, { solve, unknowns, find }: PlannedSolve, tabulate: boolean): string {
    // A routine finds its constants first, so each reduction that they may hold is a routine of its own.
    const ends = find.flatMap(({ kind }, k) => (kind === "reduce" ? k + 1 : []));
    const text = `a reduction of the unknowns of ${solve.name}`;
    const calls = ends.flatMap((end, k) =>
      this.routine({ kind: "routine", text, values: [], operations: find.slice(ends[k - 1], end) }, tabulate),
    );
    const keys = quotedList(find.flatMap((each) => (each.kind === "reduce" ? each.into.name : [])));
    const coupled = record(
      { name: quote(solve.name), found: "found", keys, affine: "false" },
      { unknowns: this.references(unknowns), start: this.references(unknowns) },
      method("find", TIME, calls),
    );
    const code = `${this.context.imported("withScalars")}(${stage}, ${record({ coupled })})`;
    return this.context.define("coupled", code, { heading: [""] });
  }
}
