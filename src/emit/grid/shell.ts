/** The shell of a grid as code: its tables of sites, and for each stage a kernel for each of its laws. */

import type { Layout, ShellRow, ShellSlice } from "../../derive/boundary/layout.ts";
import { shellRows } from "../../derive/boundary/tensor.ts";
import { columnOf, jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import type { Site } from "../../derive/space/sites.ts";
import { type AxisJet, alongAxis, COORDINATES, DT, isCoordinate, isJet, type Jet, jetOf, T } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import { type Expr, type Sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { argumentNames, evaluated, jetsRead, Sequence } from "../loops/schedule.ts";
import { evolves } from "../loops/tables.ts";
import { stencilKey, type Weights } from "../loops/weights.ts";
import { block, type Code, INDEPENDENT, scaled } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { rowsComment } from "../text/equations.ts";
import { coveredSides, formOf } from "./shell-forms.ts";

/** How a plain module refers to its equations, layers and sites. */
interface Names {
  kernel(law: Law): string;
  layers(side: Side, code: Code): string;
  site(site: Site, axis: number, jets: readonly AxisJet[]): string;
}

export class ShellCode {
  readonly name: string;
  private readonly laws: Law[];
  private readonly labels = new Map<Law, Set<string>>();
  /** The code of each distinct site, with its name. */
  private readonly sites = new Map<string, string>();

  /** `stages` are all those that have this layout. */
  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
    private readonly layout: Layout,
    private readonly stages: readonly Stage[],
    wanted: string,
    private readonly names?: Names,
  ) {
    this.name = context.identifier(wanted, layout);
    this.laws = [...stages[0].shell.keys()];
    context.pending.push(
      "// The rows near the sides: for each axis and side, the layers of nodes from the outside in. Depth 1 is on the side,",
      "// and 2 is a ghost beyond it. Where sides meet, the row of highest rank stands.",
    );
    const axes = (layout.shell ?? []).flatMap((ends, axis) => {
      const layers = SIDES.flatMap((side) => {
        const code = ends?.[side].flatMap((layer) => this.layer(layer, axis));
        if (!code) return `${side}: [],`;
        return names ? `${side}: ${names.layers(side, code)},` : block(`${side}: [`, code, "],");
      });
      return block(
        "{",
        [`inner: ${this.site(layout.groups[0].sites[0], axis, this.crossing(axis, true))},`, ...layers],
        "},",
      );
    });
    const sites = [...this.sites].map(([code, name]) => `const ${name} = ${code};`);
    context.pending.push(
      ...sites,
      ...block(`const ${this.name} = new ${context.imported("Shell")}(grid, [`, axes, "]);"),
    );
  }

  kernels(stage: Stage): Code {
    return this.laws.flatMap((law) => [
      ...rowsComment(`For ${[...(this.labels.get(law) ?? [])].join("; ")}:`, stage.shell.get(law) ?? []),
      ...this.kernel(stage, stage.shell.get(law) ?? []),
    ]);
  }

  /** The member that says what the kernels are like. A `direct` stage has no use for those of the sides that it covers. */
  forms(stage: Stage, direct: boolean): Code {
    const covered = direct ? coveredSides(stage).flatMap(({ layer }) => layer.rows.filter(({ rank }) => !rank)) : [];
    const needed = shellRows(this.layout.shell ?? []).flatMap((row) => (covered.includes(row) ? [] : row.law));
    const forms = this.laws.flatMap((law) => {
      const form = needed.includes(law) && formOf(stage, stage.shell.get(law) ?? []);
      return !form ? "undefined," : form.rest === ZERO ? "{}," : block("{", this.form(form.rest, form.loose), "},");
    });
    return block("shellForms: [", forms, "],");
  }

  private form(rest: Expr, loose: readonly Sym[]): Code {
    const { context } = this;
    const reads = symbolsOf(rest).filter(isJet);
    const sequence = new Sequence(context, [rest], (symbol) => {
      const [array, k] = isJet(symbol) ? ["values", reads.indexOf(symbol)] : ["places", COORDINATES.indexOf(symbol)];
      return k < 0 ? undefined : `${array}[${k ? `${scaled("count", k)} + ` : ""}place]`;
    });
    sequence.push(`residuals[place] += ${sequence.value(rest)};`);
    const loop = [INDEPENDENT, ...block("for (let place = 0; place < count; place++) {", sequence.take())];
    const taken = reads.map((symbol) => `${this.value(jetBehind(symbol))};`);
    return [
      ...(dependsOn(rest, evolves) ? [] : ["steady: true,"]),
      ...(dependsOn(rest, isCoordinate) ? ["located: true,"] : []),
      ...(loose.length ? [`loose: [${loose.map((symbol) => reads.indexOf(symbol)).join(", ")}],`] : []),
      ...(taken.length ? block("reads(point) {", taken, "},") : []),
      ...context.kernel("add", ["residuals", "values", "places", "count", "t", "dt"], loop, []),
    ];
  }

  private stencils(jet: Jet): string {
    const { domain } = this.context.program.problem;
    return domain.map((_, axis) => `point.along[${axis}].${stencilKey(alongAxis(jet, axis))}`).join(", ");
  }

  private value(jet: Jet): string {
    return `point.value(${this.context.array(jet.field, jet.level ?? "")}, ${this.stencils(jet)})`;
  }

  private kernel(stage: Stage, rows: readonly Row[]): Code {
    const { context } = this;
    const sequence = new Sequence(context, evaluated(rows), (symbol) => {
      const jet = jetOf(symbol);
      if (jet) return this.value(jet);
      return COORDINATES.includes(symbol) ? `point.coordinates[${COORDINATES.indexOf(symbol)}]` : undefined;
    });
    sequence.load(...rows.map(({ residual }) => residual));
    for (const [level, { residual }] of rows.entries()) {
      if (residual !== ZERO) sequence.push(`point.residuals[${level}] += ${sequence.value(residual)};`);
    }
    sequence.push("if (!withJacobian) return;");
    for (const [level, { jacobian }] of rows.entries()) {
      for (const [symbol, partial] of jacobian) {
        const jet = jetBehind(symbol);
        sequence.push(
          `point.addStencil(${level}, ${columnOf(context.program, stage, jet)}, ${sequence.value(partial)}, ${this.stencils(jet)});`,
        );
      }
    }
    return block(
      `(point, ${argumentNames(context, [T, DT], evaluated(rows)).join(", ")}, withJacobian) => {`,
      sequence.take(),
      "},",
    );
  }

  /** The laws that are taken at an axis's plain points: the end rows of the other axes, and inside, the equations. */
  private crossing(own: number, inside: boolean): Law[] {
    const rows = shellRows((this.layout.shell ?? []).toSpliced(own, 1));
    return rows.filter(({ rank }) => inside || rank > 0).map(({ law }) => law);
  }

  private site(site: Site, axis: number, laws: readonly Law[]): string {
    const rows = this.stages.flatMap((stage) => laws.flatMap((law) => stage.shell.get(law) ?? []));
    const jets = jetsRead(rows).map((jet) => alongAxis(jet, axis));
    if (this.names) return this.names.site(site, axis, jets);
    const stencils = [...new Map(jets.map((jet) => [stencilKey(jet), jet]))].map(
      ([key, jet]) => `${key}: ${this.weights.atSite(site, "j", jet, axis)}`,
    );
    const record = `{${stencils.length ? ` ${stencils.join(", ")} ` : ""}}`;
    const varies = jets.some((jet) => this.weights.varies(site, jet, axis));
    const code = `{ position: ${this.context.print(site.position)}, stencils: ${varies ? `(j: number) => (${record})` : record} }`;
    const name = this.sites.get(code) ?? this.context.identifier(`${this.name}Site${this.sites.size + 1}`);
    this.sites.set(code, name);
    return name;
  }

  private layer({ point, depth, rows }: ShellSlice, axis: number): Code {
    const head = `point: ${this.site(point, axis, rows.length ? this.crossing(axis, false) : [])}, depth: ${depth}`;
    return [`{ ${head}, rows: [${rows.map((row) => this.row(row, axis)).join(", ")}] },`];
  }

  private row({ law, label, site, rank, adds, depth, fallback }: ShellRow, axis: number): string {
    this.labels.set(law, (this.labels.get(law) ?? new Set<string>()).add(label));
    const more =
      (adds ? ", adds: true" : "") + (fallback ? `, depth: ${depth}, fallback: ${this.row(fallback, axis)}` : "");
    return `{ kernel: ${this.names?.kernel(law) ?? this.laws.indexOf(law)}, site: ${this.site(site, axis, [law])}, rank: ${rank}${more} }`;
  }
}
