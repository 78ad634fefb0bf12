/** For a plain module: which equation stands at which site, as data that the numerics walk through. */
import { type EndRow, NO_ENDS, type SiteGroup } from "../../derive/boundary/layout.ts";
import { shellRows } from "../../derive/boundary/tensor.ts";
import { bandOf } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import { type Law, partsOf } from "../../derive/rewrite/form.ts";
import type { Site } from "../../derive/space/sites.ts";
import { AXES, type AxisJet, jetName, jetsIn, rankOf } from "../../model/jets.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import type { Region, Test } from "../../numerics/elements/elements.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { withWidth } from "../elements/space.ts";
import { shellCode } from "../grid/shell.ts";
import { jetsRead } from "../loops/rows.ts";
import { siteMembers, stencilsCode } from "../loops/sites.ts";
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

/** The sites of a group in one cell, as a function of the knot j where their weights depend on it. */
function sitesCode({ context, weights }: SharedLayout, group: SiteGroup, rows: readonly Row[]): string {
  const { knots } = context.program.space;
  const jets = jetsRead(rows);
  const [knot, width] = knots ? ["j", "(mesh.at(j + 1) - mesh.at(j))"] : ["0", "mesh.h"];
  const varies = group.points || group.sites.some((site) => jets.some((jet) => weights.varies(site, jet, 0)));
  const head = knots && varies ? "(j) => " : "";
  if (group.points) {
    const atNode = ({ x }: AxisJet) => weights.fromBasis(knot, "node", x);
    const test = `${atNode({ x: 0 })}.times(weight * ${width})`;
    const site = record({ position: "node", stencils: stencilsCode(context, jets, atNode), test });
    return `${head}${context.imported("gaussLegendre")}(${group.points}).map(({ node, weight }) => (${site}))`;
  }
  const siteCode = (site: Site) => {
    const test = site.test && (knots ? weights.atSite(site, knot, { x: 0 }) : weights.object(site.test, { x: 0 }));
    return record({ ...siteMembers(context, weights, site, knot, jets), test });
  };
  return head + list(group.sites.map(siteCode));
}

function bandWriter(shared: SharedLayout, equations: Equations): StageWriter {
  const { context, weights, layout, stages, stem } = shared;
  const groups = layout.groups.filter((group) =>
    stages.some(({ interior }) => interior.some((each) => each.group === group)),
  );
  const interior = groups.map((group) => {
    const placed = layout.laws.map((_, e) => inGroup(shared, group, e));
    const names = placed.map((each) => equations.place(each, each.law.field));
    const rows = placed.flatMap((each) => equations.rowsOf(each));
    return record(
      { from: group.from, to: group.to, row: layout.rowShift, equations: quotedList(names) },
      { sites: sitesCode(shared, group, rows) },
    );
  });
  const ends = SIDES.map((side) => {
    const rows = layout.ends[side].map((end, k) => {
      const placed = endRow(end, side, k);
      const jets = jetsRead(equations.rowsOf(placed));
      const site = record(siteMembers(context, weights, end.site, side === "left" ? "0" : "mesh.cells", jets));
      return `{ row: ${end.row}, equation: ${quote(equations.place(placed, end.label, side))}, site: ${site} }`;
    });
    const transfers = layout.transfers?.[side].map(({ from, to, factor }) => list([from, to, context.print(factor)]));
    return { [side]: listIfAny(rows), [`${side}Transfers`]: listIfAny(transfers ?? []) };
  });
  const legend =
    "Which equation fills each row, counted from the rows of its knot. Inside, that runs from `from` to cells + `to`.";
  const code = record({ interior: list(interior) }, ...ends);
  const table = context.define(stem, code, { type: "Layout", heading: ["", ...tableComment(shared, legend)] });
  return (stage, name) => {
    const { lower, upper } = bandOf(context.program, stage);
    return {
      maker: context.imported("plainStage"),
      args: ["mesh", table],
      ...equations.of(stage, name, { lower, upper }),
    };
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
  return (stage, name) => ({
    maker: context.imported("plainGridStage"),
    args: [shell],
    ...equations.of(stage, name, { solver: quote(stage.matrix?.solver as string), inner: quotedList(inner) }),
  });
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
      const asTerm = region.weighting === "galerkin" && {
        label: `${placed.label}, ${where}`,
        stem: name,
        region: where,
      };
      return termCode({ ...placed, ...asTerm }, asTerm ? name : field, e, region, test);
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
  return (stage, name) => ({
    maker: context.imported("plainElementStage"),
    args: [context.identifier("elements"), "levels", table],
    ...equations.of(stage, name, {}),
  });
}

export function plainWriter(shared: SharedLayout): StageWriter {
  const { context, layout, stages } = shared;
  const writer = context.program.space.elements ? elementWriter : layout.shell ? gridWriter : bandWriter;
  return writer(shared, new Equations(context, stages));
}
