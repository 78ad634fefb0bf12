/** For a plain module: which equation stands at which site, as data that the numerics walk through. */
import { type EndRow, NO_ENDS, type SiteGroup } from "../../derive/boundary/layout.ts";
import { shellRows } from "../../derive/boundary/tensor.ts";
import { bandOf } from "../../derive/program/band-pattern.ts";
import type { Stage } from "../../derive/program/program.ts";
import { type Law, partsOf } from "../../derive/rewrite/form.ts";
import { AXES, jetName, jetsIn, rankOf } from "../../model/jets.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import type { Region, Test } from "../../numerics/elements/elements.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { withWidth } from "../elements/space.ts";
import { shellCode } from "../grid/shell.ts";
import { jetsRead } from "../loops/rows.ts";
import { type SharedLayout, type StageWriter, tableComment } from "../loops/writer.ts";
import { block, quote } from "../text/code.ts";
import { list, listIfAny, literal, literalMembers, quotedList, record } from "../text/literal.ts";
import { Equations } from "./equations.ts";
import { mapRow, type Placed } from "./rows.ts";

/** The terms of law e that a group takes. */
function inGroup({ context, layout, stages }: SharedLayout, group: SiteGroup, e: number): Placed {
  const law = layout.laws[e];
  const rows = ({ interior, unknowns: { length } }: Stage) =>
    interior.find((each) => each.group === group)?.rows.slice(e * length, (e + 1) * length) ?? [];
  const subject = `${stages[0] === context.program.fit[0] ? "The initial value of" : "The equation for"} ${law.field}`;
  const label = layout.groups.length > 1 && !group.element ? `${subject} (${group.title})` : subject;
  return { label, stem: law.field, law, part: group.part, rows };
}

/** A row at an end or a side. Its function is named after its highest derivative. */
function atEnd(label: string, law: Law, rows: Placed["rows"]): Placed {
  const [highest] = jetsIn(...partsOf(law)).sort((a, b) => rankOf(b) - rankOf(a));
  const stem = highest ? jetName(highest) : law.field;
  return { label: `At the boundary, ${label}`, stem, law, rows };
}

const endRow = ({ label, law }: EndRow, side: Side, k: number) => atEnd(label, law, ({ ends }) => ends[side][k].rows);

function bandWriter(shared: SharedLayout, equations: Equations): StageWriter {
  const { context, weights, layout, stages, stem } = shared;
  const groups = layout.groups.filter((group) =>
    stages.some(({ interior }) => interior.some((each) => each.group === group)),
  );
  const interior = groups.map((group) => {
    const placed = layout.laws.map((_, e) => inGroup(shared, group, e));
    const names = placed.map((each) => equations.place(each, each.law.field));
    const jets = jetsRead(placed.flatMap((each) => equations.rowsOf(each)));
    const varies = group.points || group.sites.some((site) => jets.some((jet) => weights.varies(site, jet, 0)));
    const sites = weights.inCell(group, (site, knot, test) => ({
      stencils: record(weights.stencilsAt(site, knot, jets)),
      test,
    }));
    const range = { from: group.from, to: group.to, row: layout.rowShift, equations: quotedList(names) };
    return record(range, { sites: context.program.space.knots && varies ? `(j) => ${sites}` : sites });
  });
  const ends = SIDES.map((side) => {
    const rows = layout.ends[side].map((end, k) => {
      const placed = endRow(end, side, k);
      const jets = jetsRead(equations.rowsOf(placed));
      const stencils = record(weights.stencilsAt(end.site, side === "left" ? "0" : "mesh.cells", jets));
      const site = record({ position: context.print(end.site.position), stencils });
      return `{ row: ${end.row}, equation: ${quote(equations.place(placed, end.label, side))}, site: ${site} }`;
    });
    const transfers = layout.transfers?.[side].map(({ from, to, factor }) => list([from, to, context.print(factor)]));
    return { [side]: listIfAny(rows), [`${side}Transfers`]: listIfAny(transfers ?? []) };
  });
  const legend =
    "Which equation fills each row, counted from those of its knot. Inner knots run from `from` to cells + `to`.";
  const code = record({ interior: list(interior) }, ...ends);
  const table = context.define(stem, code, { type: "Layout", heading: ["", ...tableComment(shared, legend)] });
  return (stage, name) => {
    const { lower, upper } = bandOf(context.program, stage);
    return equations.of(stage, name, `${context.imported("plainStage")}(mesh, ${table}`, { lower, upper });
  };
}

function gridWriter(shared: SharedLayout, equations: Equations): StageWriter {
  const { context, layout } = shared;
  const inner = layout.laws.map(({ field }, e) => equations.place(inGroup(shared, layout.groups[0], e), field));
  const names = new Map<Law, string>();
  for (const [axis, ends] of (layout.shell ?? []).entries()) {
    for (const side of SIDES) {
      for (const { label, law } of shellRows([ends && { ...NO_ENDS, [side]: ends[side] }])) {
        const placed = atEnd(label, law, ({ shell }) => shell.get(law) ?? []);
        names.set(law, equations.place(placed, label, sideName(axis, side)));
      }
    }
  }
  const shell = shellCode(shared, (law) => quote(names.get(law) as string));
  const call = `${context.imported("plainGridStage")}(${shell}`;
  return (stage, name) =>
    equations.of(stage, name, call, { solver: literal(stage.matrix?.solver), inner: quotedList(inner) });
}

/** "u_cells", "u_cells_x" for the terms that multiply the slope of the test function, or "u_faces_jump". */
function termName(field: string, { faces, side }: Region, { orders, jump }: Test): string {
  const onFaces = faces !== undefined && `faces${orders.length > 1 ? AXES[faces].toUpperCase() : ""}`;
  const place = side ? sideName(side[0], SIDES[side[1]]) : onFaces || "cells";
  const derivative = orders.map((order, axis) => AXES[axis].repeat(order)).join("");
  return [field, place, derivative, jump && "jump"].filter(Boolean).join("_");
}

function elementWriter(shared: SharedLayout, equations: Equations): StageWriter {
  const { context, layout, stem } = shared;
  const termCode = (given: Placed, wanted: string, field: number, region: Region, test?: Test) => {
    const { part = (e) => e, rows } = given;
    const inRegion = (e: Expr) => withWidth(region, e);
    const placed: Placed = {
      ...given,
      part: (e) => inRegion(part(e)),
      rows: (stage) => rows(stage).map((row) => mapRow(row, inRegion)),
    };
    if (equations.rowsOf(placed).every(({ equation }) => equation === ZERO)) return [];
    const side = !test && region.side ? sideName(region.side[0], SIDES[region.side[1]]) : undefined;
    const equation = quote(equations.place(placed, wanted, side));
    return `${record({ equation, field, ...literalMembers(region), test: test && literal(test) })},`;
  };
  const inside = layout.groups.flatMap((group) =>
    layout.laws.flatMap(({ field }, e) => {
      if (!group.element) return [];
      const { region, test } = group.element;
      const [placed, name] = [inGroup(shared, group, e), termName(field, region, test)];
      const where = group.title[0].toLowerCase() + group.title.slice(1);
      // A Galerkin equation is a sum of terms, where collocation has just the one.
      if (region.weighting !== "galerkin") return termCode(placed, field, e, region, test);
      return termCode(
        { ...placed, label: `${placed.label}, ${where}`, stem: name, region: where },
        name,
        e,
        region,
        test,
      );
    }),
  );
  const conditions = SIDES.flatMap((side) =>
    layout.ends[side].flatMap((end, k) =>
      end.region ? termCode(endRow(end, side, k), end.label, end.row, end.region) : [],
    ),
  );
  const legend = "Where each term is taken, the field whose rows it adds to, and the derivatives of its test function.";
  const code = block("[", [...inside, ...conditions], "]");
  const table = context.define(stem, code, { type: "ElementLayout", heading: ["", ...tableComment(shared, legend)] });
  const call = `${context.imported("plainElementStage")}(${context.identifier("elements")}, levels, ${table}`;
  return (stage, name) => equations.of(stage, name, call, {});
}

export function plainWriter(shared: SharedLayout): StageWriter {
  const { context, layout, stages } = shared;
  const writer = context.program.space.elements ? elementWriter : layout.shell ? gridWriter : bandWriter;
  return writer(shared, new Equations(context, stages));
}
