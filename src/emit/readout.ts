/** The parts of a module that read a solution: its fields, basis, exact values, invariants and front. */
import { minimumCells } from "../derive/pattern.ts";
import { S, shapeDerivatives } from "../derive/space/shapes.ts";
import { pointAt } from "../derive/space/space.ts";
import { range } from "../derive/space/stencil.ts";
import { NEW, OLD } from "../derive/time/plan.ts";
import { jetName, jetOf, jetSymbol, jetsIn, T, X } from "../model/jets.ts";
import type { Expr } from "../symbolic/expr.ts";
import { block, type Code, quote } from "./code.ts";
import type { Context } from "./context.ts";
import { arrow } from "./schedule.ts";
import { stencilKey, type Weights } from "./weights.ts";

const wrapped = (before: string, code: Code, after: string): Code => `${before}${code.join("\n")}${after}`.split("\n");
const mapOf = (key: string, entries: Code): Code =>
  entries.length ? block(`${key}: new Map([`, entries, "]),") : [`${key}: new Map(),`];

/** The name under which users read a field of the form: "u_t" for the velocity of u. */
function publicName({ system }: Context, field: string): string {
  const parent = system.form.fields.find(({ name }) => name === field)?.standsFor;
  return quote(parent?.t ? jetName(parent) : field);
}

export function fieldsCode(context: Context): Code {
  const { fields } = context.system.form;
  const entries = fields.map(({ name }) => {
    const child = fields.find(({ standsFor }) => standsFor?.field === name && standsFor.x > 0);
    const reduced = child ? `, reduced: { name: ${quote(child.name)}, order: ${child.standsFor?.x} }` : "";
    return `[${publicName(context, name)}, { current: ${context.array(name, OLD.name)}, next: ${context.array(name, NEW.name)}${reduced} }],`;
  });
  return mapOf("fields", entries);
}

export function basisCode(context: Context): Code {
  const { kind, shapes = [], derivatives, padding } = context.system.space;
  const rest = padding ? `, ${padding}` : "";
  if (kind === "bspline") return [`const basis = new ${context.imported("BSplines")}(mesh, ${derivatives}${rest});`];
  const highest = derivatives + (context.system.scheme.space.galerkin ? 1 : 0);
  const functions = range(0, highest).flatMap((k) =>
    wrapped(
      "",
      arrow(context, [S], shapeDerivatives(shapes, k), (codes) => `[${codes.join(", ")}]`),
      ",",
    ),
  );
  return block(`const basis = new ${context.imported("Translates")}(mesh, [`, functions, `]${rest});`);
}

export function outputCode(context: Context, weights: Weights): Code {
  const { space } = context.system;
  // Differences on an uneven mesh have no one stencil for a derivative, so there the reader interpolates.
  const derivatives = space.outputPhase ? space.derivatives : space.knots && !space.shapes ? 0 : space.smoothness;
  const stencils = () => range(0, derivatives).map((k) => `${weights.object(space.stencil(pointAt(0, 0), k))},`);
  if (space.shapes) weights.usesBasis = true;
  const source = space.shapes ? ["source: basis,"] : block("source: [", stencils(), "],");
  return block(
    "output: {",
    [`phase: ${space.outputPhase},`, `derivatives: ${derivatives},`, `order: ${space.order},`, ...source],
    "},",
  );
}

export const exactCode = (context: Context): Code =>
  mapOf(
    "exact",
    [...context.system.problem.exact].flatMap(([field, value]) =>
      wrapped(`[${quote(field)}, `, arrow(context, [X, T], [value]), "],"),
    ),
  );

export function invariantsCode(context: Context): Code {
  const entries = [...context.system.invariants].flatMap(([name, density]) => {
    const jets = jetsIn(density);
    const uses = jets.map(({ field, x }) => `[${publicName(context, field)}, ${x}]`).join(", ");
    const value = wrapped("density: ", arrow(context, [X, T, ...jets.map(jetSymbol)], [density]), ",");
    return block(`[${quote(name)}, {`, [`uses: [${uses}],`, ...value], "}],");
  });
  return mapOf("invariants", entries);
}

export function frontCode(context: Context, weights: Weights): { stencils: Code; law: Code } {
  const { system } = context;
  const { front } = system;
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
  const stencils = new Map(
    jetsIn(front.speed, front.mismatch).map((jet) => [stencilKey(jet), front.site.stencil(jet)]),
  );
  const law = [
    ...onLevel("speed", front.speed, OLD.name),
    ...onLevel("mismatch", front.mismatch, NEW.name),
    ...(front.exact ? wrapped("exact: ", arrow(context, [T], [front.exact]), ",") : []),
    `minimumCells: ${Math.max(...system.stages.map((stage) => minimumCells(system, stage)))},`,
  ];
  return {
    stencils: block(
      `const ${site} = {`,
      [...stencils].map(([key, stencil]) => `${key}: ${weights.object(stencil)},`),
      "};",
    ),
    law: block("front: {", law, "},"),
  };
}
