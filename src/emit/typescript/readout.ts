/** The parts of a module that read a solution: its fields, basis, axes and front. */

import { fewestCells } from "../../derive/program/band-pattern.ts";
import { S, shapeDerivatives } from "../../derive/space/shapes.ts";
import { pointAt } from "../../derive/space/space.ts";
import { onAxis, shifted } from "../../derive/space/stencil.ts";
import { EMBEDDED, incrementAt, NEW, OLD } from "../../derive/time/plan.ts";
import { H, jetOf, jetsIn, T, X } from "../../model/jets.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { mul } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { arrow } from "../loops/schedule.ts";
import { stencilKey, type Weights } from "../loops/weights.ts";
import { block, type Code, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { perAxis } from "../text/spacing.ts";
import { mapOf, publicName, wrapped } from "./skeleton.ts";

export function fieldsCode(context: Context): Code {
  const { fields } = context.program.form;
  const depth = context.program.depth;
  const second = context.program.embedded ? EMBEDDED : context.program.embeddedIn;
  const entries = fields.map(({ name, at, carried }) => {
    const child = fields.find(({ standsFor }) => standsFor?.field === name && standsFor.x > 0);
    const past = depth
      ? `, past: [${range(0, depth - 1)
          .map((k) => context.array(name, incrementAt(-k).name))
          .join(", ")}]`
      : "";
    const embedded = second ? `, embedded: ${context.array(name, second.name)}` : "";
    const reduced = child ? `, reduced: { name: ${quote(child.name)}, order: ${child.standsFor?.x} }` : "";
    return `[${quote(publicName(context, name))}, { current: ${context.array(name, OLD.name)}, next: ${context.array(name, (depth ? incrementAt(1) : NEW).name)}${embedded}${past}${reduced}${carried ? ", carried: true" : ""}${at ? `, at: [${at.join(", ")}]` : ""} }],`;
  });
  return mapOf("fields", entries);
}

export function basisCode(context: Context): Code {
  const { space, scheme, problem } = context.program;
  const { kind, shapes = [], derivatives, padding } = space;
  const rest = padding ? `, ${padding}` : "";
  return problem.domain.flatMap((_, axis) => {
    const head = (type: "BSplines" | "Translates") =>
      `const ${perAxis("basis", axis)} = new ${context.imported(type)}(${perAxis("mesh", axis)}, `;
    if (kind === "bspline") return [`${head("BSplines")}${derivatives}${rest});`];
    const functions = range(0, derivatives + (scheme.space.galerkin ? 1 : 0)).flatMap((k) => {
      const { weights } = onAxis({ first: 0, weights: shapeDerivatives(shapes, k) }, axis);
      return wrapped(
        "",
        arrow(context, [S], weights, (codes) => `[${codes.join(", ")}]`),
        ",",
      );
    });
    return block(`${head("Translates")}[`, functions, `]${rest});`);
  });
}

/** `withGhosts` is for a reader that knows which ghosts are kept up to date. */
/** The members of an axis that give the norm in which differences sum by parts. */
function normCode(context: Context, axis: number): Code {
  const { space, problem } = context.program;
  const list = (items: readonly Expr[]) => `[${items.map((each) => context.print(each)).join(", ")}]`;
  if (!space.block) return [];
  const { norm, rows } = problem.boundary[axis] ? space.block : { norm: [], rows: [[]] };
  const slopes = [...rows[0].map((row, node) => shifted(row, -node)), space.stencil(pointAt(0, 0), 1)];
  const widths = () =>
    slopes.map(
      ({ first, weights }) =>
        `new ${context.imported("Stencil")}(${first}, ${list(weights.map((each) => mul(each, H)))}),`,
    );
  return [
    ...(norm.length ? [`norm: ${list(norm)},`] : []),
    ...(space.knots?.[axis] ? block("widths: [", widths(), "],") : []),
  ];
}

export function axesCode(context: Context, weights: Weights, withGhosts = false): Code {
  const { space, problem } = context.program;
  if (space.elements) return [`axes: ${context.identifier("elements")}.axes,`];
  if (space.shapes) weights.usesBasis = true;
  const axes = problem.boundary.flatMap((ends, axis) => {
    // The reader interpolates differences where there is no one stencil, or no ghost that is kept up to date.
    const interpolates =
      space.kind === "differences" &&
      (space.knots || (ends && ((!withGhosts && problem.domain.length > 1) || space.block)));
    // Cell averages are joined by straight lines, which overshoot at no shock.
    const averages = space.kind === "volumes";
    const derivatives = interpolates || averages ? 0 : space.outputPhase ? space.derivatives : space.smoothness;
    const stencil = (k: number) =>
      space.missing?.includes(k) ? "undefined" : weights.object(space.stencil(pointAt(0, 0), k), { x: k }, axis);
    const source = space.shapes
      ? [`source: ${perAxis("basis", axis)},`]
      : block(
          "source: [",
          range(0, derivatives).map((k) => `${stencil(k)},`),
          "],",
        );
    const kinked = context.means.size && context.program.layering?.equations.some(Boolean);
    const breaks = kinked ? [`breaks: ${context.identifier("layers")}.axes[${axis}].places,`] : [];
    const mesh = axis ? `mesh: ${perAxis("mesh", axis)}` : "mesh";
    return block(
      "{",
      [
        `${mesh}, phase: ${space.outputPhase}, derivatives: ${derivatives}, order: ${averages ? 1 : space.order},`,
        ...source,
        ...breaks,
        ...normCode(context, axis),
      ],
      "},",
    );
  });
  return block("axes: [", axes, "],");
}

export function frontCode(context: Context, weights: Weights): { stencils: Code; law: Code } {
  const { program } = context;
  const { front } = program;
  if (!front) return { stencils: [], law: [] };
  const site = context.identifier("atFront");
  const onLevel = (key: string, e: Expr, level: string) => {
    const value = arrow(context, [T], [e], undefined, (symbol) => {
      const jet = jetOf(symbol);
      if (jet) return `${site}.${stencilKey(jet)}.apply(${context.array(jet.field, level)}, mesh.cells)`;
      return symbol === X ? "mesh.right" : undefined;
    });
    return wrapped(`${key}: `, value, ",");
  };
  const stencils = new Map(jetsIn(front.speed, front.mismatch).map((jet) => [stencilKey(jet), jet]));
  const law = [
    ...onLevel("speed", front.speed, OLD.name),
    ...onLevel("mismatch", front.mismatch, NEW.name),
    ...(front.exact ? wrapped("exact: ", arrow(context, [T], [front.exact]), ",") : []),
    `minimumCells: ${fewestCells(program)},`,
  ];
  return {
    stencils: block(
      `const ${site} = {`,
      [...stencils].map(([key, jet]) => `${key}: ${weights.object(front.site.stencil(jet), jet)},`),
      "};",
    ),
    law: block("front: {", law, "},"),
  };
}
