/** For a plain module: which equation stands at which site, as data that the numerics walk through. */
import type { Layout, SiteGroup } from "../../derive/boundary/layout.ts";
import { shellRows } from "../../derive/boundary/tensor.ts";
import { bandOf } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import { type Law, partsOf } from "../../derive/rewrite/form.ts";
import type { Site } from "../../derive/space/sites.ts";
import { type AxisJet, alongAxis, T } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { ShellCode } from "../grid/shell.ts";
import { jetsRead } from "../loops/schedule.ts";
import { orderKey, type Weights } from "../loops/weights.ts";
import { block, type Code, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { holdsAtAnyLevel, type Placed, PlainRows } from "./rows.ts";

export class PlainLayout {
  /** Each distinct equation, by the name that the layout calls it. */
  private readonly placed = new Map<string, Placed & { key: string; wanted: string }>();
  private readonly inner: string[][];
  private readonly name: string;
  private readonly rows: PlainRows;

  /** `stages` are all those that have this layout. */
  constructor(
    private readonly context: Context,
    private readonly weights: Weights,
    private readonly layout: Layout,
    private readonly stages: readonly Stage[],
    wanted: string,
  ) {
    this.rows = new PlainRows(context);
    this.inner = layout.groups.map((group) =>
      layout.laws.map(({ field }, e) => this.place(this.inGroup(group, e), field)),
    );
    this.name = layout.shell ? this.shell(wanted) : this.band(wanted);
  }

  /** The call that makes a stage up to its definition, the members of that, and the comment on its weights. */
  stage(stage: Stage, name: string): { opening: string; members: Code; tables: Code } {
    const { context } = this;
    const entries = [...this.placed].flatMap(([key, placed]) => {
      const ofOneLevel = stage.start && holdsAtAnyLevel(stage, placed.law);
      const role = !this.inner.flat().includes(key) ? "end" : ofOneLevel ? "constraint" : name;
      const entry = this.rows.entry(stage, placed, `${role}_${placed.law.field}`);
      return entry ? `${/^\w+$/.test(key) ? key : quote(key)}: ${entry},` : [];
    });
    const shared = stage.combination && this.stages.length > 1;
    const equations = shared
      ? [`equations: ${context.define("laws", block("{", entries), { heading: [""] })},`]
      : block("equations: {", entries, "},");
    const beside = (line: string) => (shared ? [`${line} ${equations[0]}`] : [line, ...equations]);
    const timed = [...this.placed.values()].some(
      ({ law }) => stage.start && holdsAtAnyLevel(stage, law) && contains(partsOf(law)[0], T),
    );
    const times = timed ? ` times: [${stage.unknowns.map(({ time }) => context.print(time)).join(", ")}],` : "";
    const { members, heading: tables } = this.rows.weights(stage);
    if (!stage.matrix) {
      const { lower, upper } = bandOf(context.program, stage);
      const opening = `${context.imported("plainStage")}(mesh, ${this.name}`;
      return { opening, tables, members: [...beside(`lower: ${lower}, upper: ${upper},${times}`), ...members] };
    }
    const head = `solver: ${quote(stage.matrix.solver)}, inner: [${this.inner[0].map(quote).join(", ")}],${times}`;
    const opening = `${context.imported("plainGridStage")}(${this.name}`;
    return { opening, tables, members: [...beside(head), ...members] };
  }

  private inGroup(group: SiteGroup, e: number): Placed {
    const law = this.layout.laws[e];
    const rows = ({ interior, unknowns: { length } }: Stage) =>
      interior.find((each) => each.group === group)?.rows.slice(e * length, (e + 1) * length) ?? [];
    const where = this.layout.groups.length > 1 ? ` (${group.title})` : "";
    return { label: `the equation for ${law.field}${where}`, law, part: group.part, rows };
  }

  /** The name of an equation. Those with the same rows in every stage are one. */
  private place(placed: Placed, wanted = placed.label): string {
    const key = this.rowsOf(placed)
      .map(({ equation }) => equation.id)
      .join();
    const [known] = [...this.placed].find(([, other]) => other.key === key) ?? [];
    if (known) return known;
    const alike = [...this.placed.values()].filter((other) => other.wanted === wanted);
    const count = alike.filter(({ law }) => law.field === placed.law.field).length;
    const name = wanted + (count < alike.length ? `, for ${placed.law.field}` : "") + (count ? ` (${count + 1})` : "");
    this.placed.set(name, { ...placed, key, wanted });
    return name;
  }

  private rowsOf({ rows }: Pick<Placed, "rows">): Row[] {
    return this.stages.flatMap((stage) => rows(stage));
  }

  private site(
    position: string,
    jets: readonly AxisJet[],
    stencil: (jet: AxisJet) => string,
    test?: string,
    varies = false,
  ): string {
    const stencils = [...new Map(jets.map((jet) => [orderKey(jet), jet]))].sort();
    const list = stencils.map(([key, jet]) => ` ${key}: ${stencil(jet)}`).join(",");
    const record = `{${list && `${list} `}}`;
    return `{ position: ${position}, stencils: ${varies ? `(j: number) => (${record})` : record}${test ? `, test: ${test}` : ""} }`;
  }

  private group(group: SiteGroup, k: number): Code {
    const { context, weights, layout } = this;
    const { knots } = context.program.space;
    const jets = jetsRead(layout.laws.flatMap((_, e) => this.rowsOf(this.inGroup(group, e))));
    if (this.stages.every(({ interior }) => interior.every((each) => each.group !== group))) return [];
    const [knot, width] = knots ? ["j", "(mesh.at(j + 1) - mesh.at(j))"] : ["0", "mesh.h"];
    const atNode = ({ x }: AxisJet) => weights.fromBasis(knot, "node", x);
    const listed = (site: Site) => {
      const test = site.test && (knots ? weights.atSite(site, knot, { x: 0 }) : weights.object(site.test, { x: 0 }));
      return `${this.site(context.print(site.position), jets, (jet) => weights.atSite(site, knot, jet), test)},`;
    };
    const varies = group.points || group.sites.some((site) => jets.some((jet) => weights.varies(site, jet, 0)));
    const head = `sites: ${knots && varies ? "(j) => " : ""}`;
    const sites = group.points
      ? block(
          `${head}${context.imported("gaussLegendre")}(${group.points}).map(({ node, weight }) => (`,
          [this.site("node", jets, atNode, `${atNode({ x: 0 })}.times(weight * ${width})`)],
          ")),",
        )
      : block(`${head}[`, group.sites.map(listed), "],");
    const equations = this.inner[k].map(quote).join(", ");
    return block(
      "{",
      [`from: ${group.from}, to: ${group.to}, row: ${layout.rowShift}, equations: [${equations}],`, ...sites],
      "},",
    );
  }

  private end(side: Side): Code {
    const { context, weights, layout } = this;
    const rows = layout.ends[side].map(({ label, law, site, row }, k) => {
      const placed = { label, law, rows: ({ ends }: Stage) => ends[side][k].rows };
      const stencil = (jet: AxisJet) => weights.atSite(site, side === "left" ? "0" : "mesh.cells", jet);
      const code = this.site(context.print(site.position), jetsRead(this.rowsOf(placed)), stencil);
      return `{ row: ${row}, equation: ${quote(this.place(placed))}, site: ${code} },`;
    });
    const transfers = (layout.transfers?.[side] ?? []).map(
      ({ from, to, factor }) => `[${from}, ${to}, ${context.print(factor)}],`,
    );
    return [
      ...(rows.length ? block(`${side}: [`, rows, "],") : []),
      ...(transfers.length ? block(`${side}Transfers: [`, transfers, "],") : []),
    ];
  }

  private band(wanted: string): string {
    const interior = block(
      "interior: [",
      this.layout.groups.flatMap((group, k) => this.group(group, k)),
      "],",
    );
    const code = block("{", [...interior, ...SIDES.flatMap((side) => this.end(side))]);
    const heading = [
      "",
      "// Which equation fills each row, counted from the rows of its knot. Inside, that runs from `from` to cells + `to`.",
    ];
    return this.context.define(wanted, code, { type: "Layout", heading });
  }

  private shell(wanted: string): string {
    const { context, weights, layout, stages } = this;
    const names = new Map<Law, string>();
    for (const { label, law } of shellRows(layout.shell ?? []))
      names.set(law, this.place({ label, law, rows: ({ shell }) => shell.get(law) ?? [] }));
    const inside = jetsRead(stages.flatMap(({ interior }) => interior[0].rows));
    return new ShellCode(context, weights, layout, stages, wanted, {
      kernel: (law) => quote(names.get(law) ?? ""),
      layers: (side, code) => context.define(`${side}Layers`, block("[", code, "]")),
      site: (site, axis, jets) => {
        const all = [...jets, ...(site === layout.groups[0].sites[0] ? inside.map((jet) => alongAxis(jet, axis)) : [])];
        const stencil = (jet: AxisJet) => weights.atSite(site, "j", jet, axis);
        const varies = all.some((jet) => weights.varies(site, jet, axis));
        return context.define(site.position === ZERO ? "atKnot" : "offKnot", [
          this.site(context.print(site.position), all, stencil, undefined, varies),
        ]);
      },
    }).name;
  }
}
