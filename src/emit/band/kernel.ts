/** The kernel of a stage: the loops that assemble its residual and its matrix. */
import { bandOf, blockOf, columnOf, innerRowsOf, jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import { isRepeated, type LocalProgram, type Stage } from "../../derive/program/program.ts";
import { isJet, type Jet, jetOf, X } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import type { InnerRows } from "../../numerics/linear/band-ends.ts";
import { type Expr, ONE, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import { evaluated, Invariants, jetsRead, Sequence } from "../loops/schedule.ts";
import { stencilKey, type Weights } from "../loops/weights.ts";
import { block, type Code, comment, plus, scaled, takenFrom, withNeeded } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { rowsComment } from "../text/equations.ts";
import { eliminationCode, factorCode, fitsUnrolled } from "./elimination.ts";
import { Interior, ifJacobian } from "./interior.ts";

const alongMesh = (symbol: Sym) => symbol === X || isJet(symbol);
const eachSite = (table: string, body: Code) =>
  block(`for (let i = 0; i < ${table}.length; i++) {`, [`const site = ${table}[i];`, ...body]);

/** Whether each inner row gives its own unknown outright: its matrix entry is a number, and it has no other. */
function isExplicit(program: LocalProgram, stage: Stage, { below, above }: InnerRows): boolean {
  const [{ group, rows }] = stage.interior;
  const isOwn = ([symbol, partial]: [Sym, Expr]) =>
    partial.kind === "num" && group.sites[0].stencil(jetBehind(symbol)).weights[0] === ONE;
  return (
    Boolean(stage.start && stage.solves === ONE && stage.unknowns.length === 1) &&
    !(stage.matrixOf || program.front || program.floating.length) &&
    [...below, ...above].every((reach) => reach === 0) &&
    rows.every(({ jacobian }) => jacobian.size === 1 && [...jacobian].every(isOwn))
  );
}

export class Kernel {
  /** The tables that the loops read. They are built once, with the solver. */
  readonly tables: string[] = [];
  /** The members of the stage's definition. */
  readonly members: Code;
  private readonly invariants: Invariants;
  private readonly block: number;
  private tableCount = 0;

  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
    private readonly stage: Stage,
    private readonly name: string,
  ) {
    const { program } = context;
    this.invariants = new Invariants(context, "k");
    this.block = blockOf(program, stage);
    const band = bandOf(program, stage);
    const inner = innerRowsOf(program, stage);
    const repeats = isRepeated(program, stage);
    const assigns = inner.firstKnot !== undefined;
    const tridiagonal = [inner.below, inner.above].join() === "1,1";
    // A sweep keeps no factors, so it will not do where later stages solve with them.
    const lends = program.step.some(({ matrixOf }) => matrixOf === stage.unknowns[0]);
    const explicit = repeats && assigns && !lends && isExplicit(program, stage, inner);
    // A matrix that changes is eliminated as it is evaluated, and its inner rows are never stored.
    const fuses =
      repeats &&
      !explicit &&
      assigns &&
      !stage.constantMatrix &&
      !stage.matrixOf &&
      Boolean(program.form.boundary[0]) &&
      fitsUnrolled(inner);
    const skips = fuses ? (tridiagonal && !lends ? "rows" : "entries") : undefined;
    const shape = { block: this.block, ...band };
    const interiors = stage.interior.map(
      ({ group, rows }, k) =>
        new Interior(context, weights, stage, group, rows, k ? `${name}Part${k + 1}` : name, repeats),
    );
    this.tables.push(...interiors.flatMap(({ definitions }) => definitions));

    const equations = stage.interior[0].rows.map((_, r) => ({
      equation: sum(stage.interior.map(({ rows }) => rows[r].equation)),
    }));
    const method = (name: string, purpose: string, parameters: string[], body: Code) => [
      ...(explicit && name === "assemble" ? [] : rowsComment(purpose, equations)),
      ...context.kernel(name, parameters, body, weights.constants.symbols),
    ];
    const withConstants = (write: (constants: Invariants) => Code, constants = new Invariants(context, "k")) => {
      const body = write(constants);
      return withNeeded(constants.definitions(), body);
    };
    const prepare = withConstants((constants) => interiors.flatMap((interior) => interior.prepare(constants)));
    const loops = withConstants(
      (constants) => [
        ...(explicit ? [] : interiors).flatMap((interior, k) => [
          ...comment(stage.interior[k].group.title),
          ...interior.assemble(constants, assigns, skips),
        ]),
        ...this.transfers(),
        ...this.ends(),
      ],
      this.invariants,
    );
    const fused = withConstants((constants) => {
      if (explicit) return interiors[0].update(constants);
      if (skips === "entries") return factorCode(context, shape, inner, interiors[0].entries(constants));
      return skips ? interiors[0].sweep(constants) : [];
    });
    const innerMembers = [
      `ends: [${inner.ends.join(", ")}], below: [${inner.below.join(", ")}], above: [${inner.above.join(", ")}],`,
      ...(assigns ? [`firstKnot: ${inner.firstKnot},`] : []),
      ...(assigns && !stage.layout.transfers && (explicit || fuses) ? ["hollow: true,"] : []),
      ...(explicit ? method("update", "Solves at each inner knot:", ["t", "dt"], fused) : []),
      ...(skips === "rows"
        ? method("sweep", "Evaluates and eliminates, row by row:", ["reduced", "first", "end", "t", "dt"], fused)
        : []),
      ...(skips === "entries"
        ? method("factor", "Evaluates and factors the Jacobian of:", ["factors", "first", "end", "t", "dt"], fused)
        : []),
      ...(repeats && !explicit && skips !== "rows" && !stage.matrixOf && fitsUnrolled(inner)
        ? [this.elimination(eliminationCode(shape, inner, fuses))]
        : []),
    ];
    this.members = [
      `lower: ${band.lower},`,
      `upper: ${band.upper},`,
      ...(prepare.length
        ? method("prepare", "Stores the terms that are known before the iteration, of:", ["t", "dt"], prepare)
        : []),
      ...method(
        "assemble",
        "The residual and the Jacobian of:",
        ["system", "t", "dt", "withJacobian"],
        [...takenFrom("system", ["jacobian", "residual"], loops), ...loops],
      ),
      ...(repeats ? block("inner: {", innerMembers, "},") : []),
    ];
  }

  /** Stages with one shape of band share its elimination. */
  private elimination(code: Code): string {
    const heading = [
      "",
      "// The inner rows of a band, eliminated without pivoting for as long as that is safe.",
      "// The mask on `row` changes no index. It tells an engine that sums with it cannot overflow.",
    ];
    const { appendix: into } = this.context;
    const name = this.context.define("elimination", block("{", code), { type: "Elimination", heading, into });
    return name === "elimination" ? "elimination," : `elimination: ${name},`;
  }

  /** The rows at a `site` of a table, about knot `j`, from matrix row `row` on. */
  private atSite(rows: readonly Row[]): Code {
    const { context, invariants } = this;
    const hoisted = evaluated(rows).map((e) => invariants.hoist(e, alongMesh));
    const sequence = new Sequence(context, hoisted, (symbol) => {
      const jet = jetOf(symbol);
      if (jet) return `site.${stencilKey(jet)}.apply(${context.array(jet.field, jet.level ?? "")}, j)`;
      return symbol === X ? "mesh.at(j + site.position)" : undefined;
    });
    const value = (e: Expr) => sequence.value(invariants.hoist(e, alongMesh));
    sequence.load(...rows.map(({ residual }) => residual));
    for (const [r, { residual }] of rows.entries()) {
      if (residual !== ZERO) sequence.push(`residual[${plus("row", r)}] = ${value(residual)};`);
    }
    const always = sequence.take();
    for (const [r, { jacobian }] of rows.entries()) {
      for (const [symbol, partial] of jacobian) {
        const jet = jetBehind(symbol);
        const column = plus(scaled("j", this.block), columnOf(context.program, this.stage, jet));
        sequence.push(`system.addStencil(${plus("row", r)}, ${column}, site.${stencilKey(jet)}, ${value(partial)});`);
      }
    }
    return [...always, ...ifJacobian(sequence.take())];
  }

  /** The entries of a site's record for each stencil that some rows use. */
  private stencils(rows: readonly Row[], stencil: (jet: Jet) => string): string[] {
    return [...new Map(jetsRead(rows).map((jet) => [stencilKey(jet), jet]))].map(
      ([key, jet]) => `${key}: ${stencil(jet)},`,
    );
  }

  private table(code: Code): string {
    const name = this.context.identifier(`${this.name}Sites${++this.tableCount}`);
    this.tables.push(`const ${name} = ${code.join("\n")};`);
    return name;
  }

  private transfers(): Code {
    const { transfers } = this.stage.layout;
    const lines = SIDES.flatMap((side) => {
      const row = (index: number, level: number) => {
        const offset = index * this.stage.unknowns.length + level;
        return side === "left" ? offset : plus(scaled("mesh.cells", this.block), offset);
      };
      return (transfers?.[side] ?? []).flatMap(({ from, to, factor }) => {
        const share = this.context.print(this.weights.constants.named(factor));
        return this.stage.unknowns.map(
          (_, level) => `system.addRow(${row(from, level)}, ${row(to, level)}, ${share}, withJacobian);`,
        );
      });
    });
    return lines.length ? [...comment("Test functions that satisfy the conditions"), ...lines] : [];
  }

  /** End rows that state the same equation share one loop. */
  private ends(): Code {
    const { context, stage, weights } = this;
    const alike = new Map<string, { labels: Set<string>; rows: readonly Row[]; records: string[] }>();
    for (const side of SIDES) {
      for (const { end, rows } of stage.ends[side]) {
        const key = rows.map(({ equation }) => equation.id).join();
        const group = alike.get(key) ?? { labels: new Set(), rows, records: [] };
        const place = `atRight: ${side === "right"}, position: ${context.print(end.site.position)}, row: ${end.row * stage.unknowns.length},`;
        const stencils = this.stencils(rows, (jet) =>
          weights.atSite(end.site, side === "left" ? "0" : "mesh.cells", jet),
        );
        group.labels.add(end.label);
        group.records.push(
          ...(stencils.length > 1
            ? block("{", [place, ...stencils], "},")
            : [`{ ${place} ${stencils[0].slice(0, -1)} },`]),
        );
        alike.set(key, group);
      }
    }
    return [...alike.values()].flatMap(({ labels, rows, records }) => [
      ...rowsComment(`At the ends, ${[...labels].join("; ")}:`, rows),
      ...eachSite(this.table(block("[", records, "]")), [
        "const j = site.atRight ? mesh.cells : 0;",
        `const row = ${scaled("j", this.block)} + site.row;`,
        ...(stage.layout.transfers ? rows.map((_, r) => `system.clearRow(${plus("row", r)}, withJacobian);`) : []),
        ...this.atSite(rows),
      ]),
    ]);
  }
}
