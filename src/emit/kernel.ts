/** The kernel of a stage: the loops that assemble its residual and its matrix. */
import type { SiteGroup } from "../derive/boundary/layout.ts";
import { bandOf, blockOf, columnOf, jetBehind } from "../derive/pattern.ts";
import type { Site } from "../derive/space/sites.ts";
import type { Row, Stage } from "../derive/system.ts";
import { isJet, type Jet, jetOf, jetsIn, X } from "../model/jets.ts";
import { SIDES } from "../model/sides.ts";
import { add, type Expr, mul, type Sym, ZERO } from "../symbolic/expr.ts";
import { dependsOn } from "../symbolic/traverse.ts";
import { block, type Code, comment, plus, scaled } from "./code.ts";
import { type Context, local } from "./context.ts";
import { Invariants, Sequence } from "./schedule.ts";
import { stencilKey, type Weights } from "./weights.ts";

/** What a solve evaluates of some rows. */
export const evaluated = (rows: readonly Row[]): Expr[] =>
  rows.flatMap(({ residual, jacobian }) => [residual, ...jacobian.values()]);

const alongMesh = (symbol: Sym) => symbol === X || isJet(symbol);
const loop = ({ from, to }: SiteGroup, body: Code) =>
  block(
    `for (let j = ${from}; j ${to < 0 ? `< ${plus("mesh.cells", to + 1)}` : `<= ${plus("mesh.cells", to)}`}; j++) {`,
    body,
  );
const eachSite = (table: string, body: Code) =>
  block(`for (let i = 0; i < ${table}.length; i++) {`, [`const site = ${table}[i];`, ...body]);
const ifJacobian = (body: Code) => (body.length ? block("if (withJacobian) {", body) : []);

export class Kernel {
  /** The tables of sites that the loops read. They are built once, with the solver. */
  readonly tables: string[] = [];
  /** The arrays of the system that the loops write directly. */
  readonly written = new Set<"jacobian" | "residual">();
  readonly band: { lower: number; upper: number };
  readonly body: Code;
  private readonly invariants: Invariants;
  private readonly block: number;
  private tableCount = 0;

  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
    private readonly stage: Stage,
    private readonly name: string,
  ) {
    this.invariants = new Invariants(context, "k");
    this.band = bandOf(context.system, stage);
    this.block = blockOf(context.system, stage);
    const loops = stage.interior.flatMap(({ group, rows }) => {
      const [site] = group.sites;
      const literal = site && !site.test && !context.system.space.knots;
      return [...comment(group.title), ...(literal ? this.writtenOut(group, site, rows) : this.tabulated(group, rows))];
    });
    const ends = [...this.transfers(), ...this.ends()];
    this.body = [...this.invariants.definitions(), ...loops, ...ends];
  }

  private jetValue(symbol: Sym, apply: (jet: Jet, array: string) => string): string | undefined {
    const jet = jetOf(symbol);
    return jet && apply(jet, this.context.array(jet.field, jet.level ?? ""));
  }

  /** The usual interior: one site with constant stencils, whose weights and matrix positions are literals. */
  private writtenOut(group: SiteGroup, site: Site, rows: readonly Row[]): Code {
    const { context, stage, weights, invariants } = this;
    const { lower, upper } = this.band;
    const firstRow = stage.layout.rowShift * stage.unknowns.length;
    const partials = new Map<Sym, Expr>();
    const entries = new Map<number, Expr>();
    for (const [r, { jacobian }] of rows.entries()) {
      for (const [symbol, partial] of jacobian) {
        const jet = jetBehind(symbol);
        const stencil = site.stencil(jet);
        let slope = partial;
        if (dependsOn(partial, alongMesh)) {
          const name = local(context.identifier(`dr${rows.length > 1 ? r : ""}_d${context.name(symbol)}`));
          partials.set(name, invariants.hoist(partial, alongMesh));
          slope = name;
        }
        for (let k = 0; k < stencil.weights.length; k++) {
          const column =
            (stencil.first + context.system.space.centre + k) * this.block + columnOf(context.system, stage, jet);
          const index = (firstRow + r) * (lower + upper) + lower + column;
          entries.set(index, add(entries.get(index) ?? 0, mul(slope, ...weights.factor(stencil, k))));
        }
      }
    }
    const residuals = rows.map(({ residual }) => invariants.hoist(residual, alongMesh));
    const matrix = [...entries]
      .filter(([, entry]) => entry !== ZERO)
      .sort((a, b) => a[0] - b[0])
      .map(([index, entry]) => [index, invariants.hoist(entry, (symbol) => partials.has(symbol))] as const);
    const sequence = new Sequence(
      context,
      [...residuals, ...partials.values(), ...matrix.map(([, entry]) => entry)],
      (symbol) =>
        symbol === X
          ? `mesh.at(${plus("j", site.position.value.valueOf())})`
          : this.jetValue(symbol, (jet, array) => weights.applied(site.stencil(jet), array, jet.x)),
    );
    sequence.load(...residuals);
    for (const [r, residual] of residuals.entries()) {
      sequence.push(`residual[${plus(scaled("j", this.block), firstRow + r)}] = ${sequence.value(residual)};`);
    }
    const always = sequence.take();
    for (const [{ name }, partial] of partials) sequence.push(`const ${name} = ${sequence.value(partial)};`);
    if (matrix.length) sequence.push(`const entry = ${scaled("j", this.block * (lower + upper + 1))};`);
    for (const [index, entry] of matrix) sequence.push(`jacobian[${plus("entry", index)}] = ${sequence.value(entry)};`);
    this.written.add("residual");
    if (matrix.length) this.written.add("jacobian");
    return loop(group, [...always, ...ifJacobian(sequence.take())]);
  }

  /** The rows at a `site` of a table, about knot `j`, from matrix row `row` on. */
  private atSite(rows: readonly Row[], tested: boolean): Code {
    const { context, invariants } = this;
    const hoisted = evaluated(rows).map((e) => invariants.hoist(e, alongMesh));
    const sequence = new Sequence(context, hoisted, (symbol) =>
      symbol === X
        ? "mesh.at(j + site.position)"
        : this.jetValue(symbol, (jet, array) => `site.${stencilKey(jet)}.apply(${array}, j)`),
    );
    const value = (e: Expr) => sequence.value(invariants.hoist(e, alongMesh));
    sequence.load(...rows.map(({ residual }) => residual));
    for (const [r, { residual }] of rows.entries()) {
      const row = plus("row", r);
      if (residual === ZERO) continue;
      if (!tested) this.written.add("residual");
      sequence.push(
        tested
          ? `system.spreadResidual(site.test, ${row}, ${value(residual)});`
          : `residual[${row}] = ${value(residual)};`,
      );
    }
    const always = sequence.take();
    for (const [r, { jacobian }] of rows.entries()) {
      for (const [symbol, partial] of jacobian) {
        const jet = jetBehind(symbol);
        const column = plus(scaled("j", this.block), columnOf(context.system, this.stage, jet));
        const rest = `${plus("row", r)}, ${column}, site.${stencilKey(jet)}, ${value(partial)}`;
        sequence.push(tested ? `system.spreadStencil(site.test, ${rest});` : `system.addStencil(${rest});`);
      }
    }
    return [...always, ...ifJacobian(sequence.take())];
  }

  /** The entries of a site's record for each stencil that some rows use. */
  private stencils(rows: readonly Row[], stencil: (jet: Jet) => string): string[] {
    const jets = jetsIn(...evaluated(rows), ...rows.flatMap(({ jacobian }) => [...jacobian.keys()]));
    return [...new Map(jets.map((jet) => [stencilKey(jet), jet]))].map(([key, jet]) => `${key}: ${stencil(jet)},`);
  }

  private table(code: Code): string {
    const name = this.context.identifier(`${this.name}Sites${++this.tableCount}`);
    this.tables.push(`const ${name} = ${code.join("\n")};`);
    return name;
  }

  /** Sites with test weights, or whose stencils change along an uneven mesh. */
  private tabulated(group: SiteGroup, rows: readonly Row[]): Code {
    const { context, weights, stage } = this;
    const uneven = Boolean(context.system.space.knots);
    const knot = uneven ? "j" : "0";
    const record = (site: Site) => [
      `position: ${context.print(site.position)},`,
      ...(site.test ? [`test: ${uneven ? weights.atSite(site, knot, { x: 0 }) : weights.object(site.test)},`] : []),
      ...this.stencils(rows, (jet) => weights.atSite(site, knot, jet)),
    ];
    const width = uneven ? "(mesh.at(j + 1) - mesh.at(j))" : "mesh.h";
    const sites = group.points
      ? block(
          `${context.imported("gaussLegendre")}(${group.points}).map(({ node, weight }) => ({`,
          [
            "position: node,",
            `test: ${weights.fromBasis(knot, "node", 0)}.times(weight * ${width}),`,
            ...this.stencils(rows, (jet) => weights.fromBasis(knot, "node", jet.x)),
          ],
          "}))",
        )
      : block(
          "[",
          group.sites.flatMap((site) => block("{", record(site), "},")),
          "]",
        );
    const table = this.table(
      uneven ? [`Array.from({ length: mesh.cells + 1 }, (_, j) => ${sites.join("\n")})`] : sites,
    );
    const row = plus(scaled("j", this.block), stage.layout.rowShift * stage.unknowns.length);
    const tested = Boolean(group.points || group.sites[0].test);
    return loop(group, [`const row = ${row};`, ...eachSite(uneven ? `${table}[j]` : table, this.atSite(rows, tested))]);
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
      ...comment(`At the ends: ${[...labels].join("; ")}`),
      ...eachSite(this.table(block("[", records, "]")), [
        "const j = site.atRight ? mesh.cells : 0;",
        `const row = ${scaled("j", this.block)} + site.row;`,
        ...(stage.layout.transfers ? rows.map((_, r) => `system.clearRow(${plus("row", r)}, withJacobian);`) : []),
        ...this.atSite(rows, false),
      ]),
    ]);
  }
}
