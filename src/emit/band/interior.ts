/** The loop of one group of sites along a mesh, which assembles their rows. */
import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { bandOf, blockOf, columnOf, jetBehind } from "../../derive/program/band-pattern.ts";
import { type Row, unknownTest } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import { mapEvaluated } from "../../derive/program/stage.ts";
import { isJet, jetOf, X } from "../../model/jets.ts";
import { add, div, type Expr, mul, ONE, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import { contains, dependsOn } from "../../symbolic/traverse.ts";
import { COST_OF_READ, costAtPoint } from "../loops/cost.ts";
import { inDifferences } from "../loops/differences.ts";
import { withSharedFactors } from "../loops/factors.ts";
import { Loads } from "../loops/loads.ts";
import { Neighbours } from "../loops/neighbours.ts";
import { ifJacobian, jetsRead } from "../loops/rows.ts";
import { type Invariants, Sequence } from "../loops/schedule.ts";
import { cheapest, evolves, separated, Tables } from "../loops/tables.ts";
import type { Weights } from "../loops/weights.ts";
import { block, type Code, comment, declared, INDEPENDENT, plus, scaled } from "../text/code.ts";
import { type Context, local, shiftName } from "../text/context.ts";
import type { EntrySource } from "./elimination.ts";
import { appliedWeights, literalSample, type Sample, tabulatedSample } from "./samples.ts";
import { bandNames, thomasCode } from "./thomas.ts";

/** An array along one line is cheap, so even small parts get one. */
const BUDGET = { maxArrays: 24, minCost: 12, spanning: true };

type Knots = Pick<SiteGroup, "from" | "to">;

/** What a sample gives: the residuals by row and the entries by place, both counted from those of knot j. */
interface Contributions {
  residuals: [row: number, value: Expr][];
  /** The partial derivatives that vary, which the entries use by name. */
  partials: Map<Sym, Expr>;
  entries: [index: number, value: Expr][];
}

export class Interior {
  /** What is made once, with the solver. */
  readonly definitions: string[] = [];
  private readonly samples: Sample[];
  private readonly rows: readonly Row[];
  /** The parts that depend on x alone, and those that the solves of one step share. */
  private readonly fixed: Tables;
  private readonly known: Tables;
  /** The code for each symbol that stands for a part which neighbours share. */
  private readonly parts = new Map<Sym, string>();
  private readonly block: number;
  private readonly lower: number;
  private readonly width: number;

  /** A stage that `repeats` is solved in every step. */
  constructor(
    private readonly context: Context,
    weights: Weights,
    private readonly stage: Stage,
    private readonly group: SiteGroup,
    rows: readonly Row[],
    name: string,
    repeats: boolean,
  ) {
    const { lower, upper } = bandOf(context.program, stage);
    this.block = blockOf(context.program, stage);
    this.lower = lower;
    this.width = lower + upper + 1;
    if (group.points || context.program.space.knots) {
      const sample = tabulatedSample(context, weights, group, jetsRead(rows), context.identifier(`${name}Weights`));
      this.definitions.push(sample.definition);
      this.samples = [sample];
    } else {
      this.samples = group.sites.map((site) => literalSample(context, weights, site));
    }

    const [sample] = this.samples;
    const cost = costAtPoint((symbol) => {
      if (isJet(symbol)) return sample.trial(jetBehind(symbol)).length;
      return symbol === X || this.fixed.has(symbol) ? 1 : undefined;
    });
    this.fixed = new Tables(context, name, "fixed", (e) => cost(e) > COST_OF_READ);
    this.known = new Tables(context, name, "known", (e) => cost(e) > COST_OF_READ);
    const hoist = (given: Expr) => {
      if (!repeats || this.samples.length > 1) return given;
      const e = this.fixed.hoist(contains(given, X) ? separated(given) : given, evolves);
      return stage.solves === ONE ? e : this.known.hoist(e, unknownTest(stage.stored));
    };
    this.rows = rows.map((row) => mapEvaluated(row, hoist));
    const length = sample.count > 1 ? `${sample.count} * mesh.cells` : "mesh.cells + 1";
    for (const { array } of [...this.fixed.entries, ...this.known.entries])
      this.definitions.push(`const ${array} = new Float64Array(${length});`);
    this.definitions.push(...this.fill(this.fixed));
  }

  /** The loop that fills the tables of one step. */
  prepare(constants: Invariants): Code {
    return this.fill(this.known, constants);
  }

  /**
   * The loop that stores the rows. It `assigns` them where each has one site, and otherwise adds to them. At the knots that a
   * `fused` kernel takes, it skips the rows for a sweep, and else just their entries.
   */
  assemble(constants: Invariants, assigns: boolean, fused?: string): Code {
    const body = (withResidual: boolean, withEntries: boolean) => {
      const loads = this.loads();
      const bodies = this.samples.map((sample) => {
        const all = this.contributions(sample, constants);
        const residuals = withResidual ? all.residuals : [];
        const [partials, values] = withEntries ? [all.partials, all.entries] : [new Map<Sym, Expr>(), []];
        const sequence = this.sequence(sample, loads, [
          ...partials.values(),
          ...[...residuals, ...values].map(([, e]) => e),
        ]);
        const store = (array: string, index: string, value: Expr) =>
          sequence.push(`${array}[${index}] ${assigns ? "=" : "+="} ${sequence.value(value)};`);
        sequence.load(...residuals.map(([, value]) => value));
        for (const [row, value] of residuals)
          if (assigns || value !== ZERO) store("residual", plus(scaled("j", this.block), row), value);
        const always = sequence.take();
        for (const [{ name }, partial] of partials) sequence.define(name, partial);
        const entry = fused ? `system.start(${scaled("j", this.block)})` : scaled("j", this.block * this.width);
        if (values.length) sequence.push(`const entry = ${entry};`);
        for (const [index, value] of values) store("jacobian", plus("entry", index), value);
        return sample.each([...always, ...(withResidual ? ifJacobian(sequence.take()) : sequence.take())]);
      });
      return loads.before(bodies.length > 1 ? bodies.flatMap((each) => block("{", each)) : bodies[0]);
    };
    const skipping = (statements: Code) => this.loop(statements, false, "j = system.after(j)");
    if (!fused) return this.loop(body(true, true), assigns);
    if (fused === "sweep") return skipping(body(true, true));
    return [...this.loop(body(true, false), true), ...ifJacobian(skipping(body(false, true)))];
  }

  /** The loops that give each inner unknown outright, for rows that hold no other. They return the sum of those. */
  update(constants: Invariants): Code {
    const { context, stage, group } = this;
    const { centre } = context.program.space;
    const array = (k: number) => context.identifier(`part${k + 1}`);
    const shared = new Neighbours(BUDGET, (k, [by]) => {
      const symbol = local(context.identifier(array(k) + (shiftName([by]) || "_0")));
      context.arrays.add(array(k));
      this.parts.set(symbol, `${array(k)}[${plus("j", centre + by)}]`);
      return symbol;
    });
    const loop = (given: readonly Expr[], store: (code: string, k: number) => Code, from = 0, to = 0) => {
      const values = withSharedFactors(inDifferences(given.map((e) => this.hoisted(e, constants))));
      return this.pointwise(values, store, { from: group.from + from, to: group.to + to });
    };
    const corrections = this.rows.map(({ residual, jacobian }) => div(residual, sum([...jacobian.values()])));
    // The weights of an uneven mesh are tabulated for the group's own knots only.
    const values = context.program.space.knots ? corrections : shared.share(corrections);
    shared.shareWithin();
    const fills = shared.fills.flatMap(({ title, arrays, values: parts, from, to }) => [
      ...comment(title),
      ...loop(parts, (code, k) => [`${array(arrays[k])}[${plus("j", centre)}] = ${code};`], from[0], to[0]),
    ]);
    const at = (field: number, level = "") =>
      `${context.array(context.program.form.fields[field].name, level)}[${plus("j", centre)}]`;
    const store = (code: string, k: number) => {
      const next = context.identifier(`next${k}`);
      return [
        `const ${next} = ${at(k, stage.start?.name)} - (${code});`,
        `${at(k, stage.stored[0].name)} = ${next};`,
        `total += ${next};`,
      ];
    };
    return [...fills, "let total = 0;", ...loop(values, store), "return total;"];
  }

  /** The body of a `SweepKernel`, for rows that are tridiagonal. */
  sweep(constants: Invariants): Code {
    const [sample] = this.samples;
    const loads = this.loads();
    const { residuals, partials, entries } = this.contributions(sample, constants);
    const [[row, residual]] = residuals;
    const band = [-1, 0, 1].map((k) => new Map(entries).get(this.place(row, row + k)) ?? ZERO);
    const sequence = this.sequence(sample, loads, [residual, ...partials.values(), ...band]);
    sequence.define("residual", residual);
    for (const [{ name }, partial] of partials) sequence.define(name, partial);
    for (const [k, name] of bandNames(this.context).entries()) sequence.define(name, band[k]);
    const { before, top, bottom } = loads.sliding();
    const evaluate = [...declared(top), ...sample.each(sequence.take())];
    return thomasCode(this.context, row, { before, evaluate, after: bottom });
  }

  /** The matrix of the block of rows from i on, for an elimination that takes each entry as it is found. */
  entries(constants: Invariants): EntrySource {
    const [sample] = this.samples;
    const loads = this.loads();
    const { residuals, partials, entries } = this.contributions(sample, constants);
    const [[firstRow]] = residuals;
    const byPlace = new Map(entries);
    const sequence = this.sequence(sample, loads, [...partials.values(), ...byPlace.values()]);
    sequence.load(...partials.values(), ...byPlace.values());
    const shared = sequence.take();
    const due = new Map(partials);
    return {
      firstRow,
      start: () => [...declared(loads.reads), ...sample.each(shared)],
      entry: (row, column, name) => {
        const value = byPlace.get(this.place(firstRow + row, firstRow + column)) ?? ZERO;
        for (const [symbol, partial] of due) {
          if (!contains(value, symbol)) continue;
          sequence.define(symbol.name, partial);
          due.delete(symbol);
        }
        sequence.define(name, value);
        return sequence.take();
      },
    };
  }

  /** The index of an entry in the band. Its row and column count from those of knot j. */
  private place(row: number, column: number): number {
    return row * (this.width - 1) + this.lower + column;
  }

  private contributions(sample: Sample, constants: Invariants): Contributions {
    const { context, stage, block } = this;
    const firstRow = stage.layout.rowShift * stage.unknowns.length;
    const tests = (sample.test ?? [[0, ONE]]).filter(([, weight]) => weight !== ZERO);
    const partials = new Map<Sym, Expr>();
    const varies = (symbol: Sym) => partials.has(symbol) || this.varies(sample, symbol);
    const entries = new Map<number, Expr>();
    const residuals: Contributions["residuals"] = [];
    for (const [r, { residual, jacobian }] of this.rows.entries()) {
      const value = constants.hoist(residual, varies);
      for (const [index, weight] of tests) residuals.push([firstRow + r + index * block, mul(weight, value)]);
      const columns = new Map<number, Expr>();
      for (const [symbol, partial] of jacobian) {
        const jet = jetBehind(symbol);
        const name = local(context.identifier(`dr${this.rows.length > 1 ? r : ""}_d${context.name(symbol)}`));
        if (dependsOn(partial, varies)) partials.set(name, constants.hoist(cheapest(partial, varies), varies));
        for (const [index, weight] of sample.trial(jet)) {
          const column = index * block + columnOf(context.program, stage, jet);
          columns.set(column, add(columns.get(column) ?? 0, mul(partials.has(name) ? name : partial, weight)));
        }
      }
      for (const [column, entry] of columns) {
        for (const [index, weight] of entry === ZERO ? [] : tests)
          entries.set(this.place(firstRow + r + index * block, column), constants.hoist(mul(weight, entry), varies));
      }
    }
    return { residuals, partials, entries: [...entries].sort((a, b) => a[0] - b[0]) };
  }

  private varies(sample: Sample, symbol: Sym): boolean {
    return symbol === X || isJet(symbol) || Boolean(this.read(sample, symbol));
  }

  private read(sample: Sample, symbol: Sym): string | undefined {
    const { fixed, known, point } = this;
    return sample.read(symbol) ?? fixed.read(symbol, point) ?? known.read(symbol, point) ?? this.parts.get(symbol);
  }

  private loads(): Loads {
    return new Loads(this.context, ([offset]) => plus("j", this.context.program.space.centre + offset));
  }

  private get point(): string {
    const [{ count }] = this.samples;
    return count > 1 ? `${count} * j + i` : "j";
  }

  private sequence(sample: Sample, loads: Loads, roots: readonly Expr[]): Sequence {
    const { context } = this;
    const sequence: Sequence = new Sequence(context, roots, (symbol) => {
      const jet = jetOf(symbol);
      if (symbol === X) return sample.x;
      if (!jet) return this.read(sample, symbol);
      const array = context.arrayOf(jet);
      const [[, weight], ...others] = sample.trial(jet);
      // A jet that is just one coefficient lends its name to the load.
      const itself =
        weight === ONE && others.length === 0 && this.samples.length === 1 ? context.name(symbol) : undefined;
      sequence.load(...appliedWeights(sample, jet));
      const code = sample.applied(jet, (index) => loads.at(array, [index - context.program.space.centre], itself));
      return code === itself ? undefined : code;
    });
    return sequence;
  }

  private hoisted(e: Expr, constants?: Invariants): Expr {
    return constants?.hoist(e, (symbol) => this.varies(this.samples[0], symbol)) ?? e;
  }

  private fill({ entries }: Tables, constants?: Invariants): Code {
    const values = entries.map(({ value }) => this.hoisted(value, constants));
    return values.length ? this.pointwise(values, (code, k) => [`${entries[k].array}[${this.point}] = ${code};`]) : [];
  }

  /** A loop that finds some values at each point, and stores each in turn. */
  private pointwise(values: readonly Expr[], store: (code: string, k: number) => Code, knots?: Knots): Code {
    const [[sample], loads] = [this.samples, this.loads()];
    const sequence = this.sequence(sample, loads, values);
    for (const [k, value] of values.entries()) sequence.push(...store(sequence.value(value), k));
    return this.loop(loads.before(sample.each(sequence.take())), true, "j++", knots);
  }

  private loop(body: Code, independent: boolean, advance = "j++", { from, to }: Knots = this.group): Code {
    const head = `for (let j = ${from}, last = ${plus("mesh.cells", to)}; j <= last; ${advance}) {`;
    return [...(independent ? [INDEPENDENT] : []), ...block(head, body)];
  }
}
