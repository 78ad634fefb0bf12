/** The parts of a module that read a solution: its fields, basis, axes and front. */

import { fewestCells } from "../../derive/program/band-pattern.ts";
import { S, shapeDerivatives } from "../../derive/space/shapes.ts";
import { pointAt } from "../../derive/space/space.ts";
import { onAxis, shifted } from "../../derive/space/stencil.ts";
import { EMBEDDED, incrementAt, NEW, OLD } from "../../derive/time/plan.ts";
import { H, jetOf, jetsIn, T, X } from "../../model/jets.ts";
import { type Expr, mul } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { arrow } from "../loops/arrow.ts";
import { stencilKey, type Weights } from "../loops/weights.ts";
import { block, type Code, perAxis, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { list, listIfAny, type Members, mapOf, record } from "../text/literal.ts";
import { publicName } from "./interface.ts";

/** The arrays of each field. */
export function fieldsCode(context: Context): string {
  const { program } = context;
  const { form, depth } = program;
  const embedded = program.embedded ? EMBEDDED : program.embeddedIn;
  return mapOf(
    form.fields.map(({ name, at, carried }) => {
      const slope = form.fields.find(({ standsFor }) => standsFor?.field === name && standsFor.x > 0);
      const arrays = record({
        current: context.array(name, OLD.name),
        next: context.array(name, (depth ? incrementAt(1) : NEW).name),
        embedded: embedded && context.array(name, embedded.name),
        past: listIfAny(range(0, depth - 1).map((k) => context.array(name, incrementAt(-k).name))),
        reduced: slope && record({ name: quote(slope.name), order: slope.standsFor?.x }),
        carried: Boolean(carried),
        at: at && list(at),
      });
      return [publicName(program, name), arrays];
    }),
  );
}

export function basisCode(context: Context): Code {
  const { space, scheme, problem } = context.program;
  const { kind, shapes = [], derivatives, padding } = space;
  return problem.domain.map((_, axis) => {
    const basis = (type: "BSplines" | "Translates", functions: string | number) => {
      const args = [perAxis("mesh", axis), functions, ...(padding ? [padding] : [])];
      return `const ${perAxis("basis", axis)} = new ${context.imported(type)}(${args.join(", ")});`;
    };
    if (kind === "bspline") return basis("BSplines", derivatives);
    const functions = range(0, derivatives + (scheme.space.galerkin ? 1 : 0)).map((k) =>
      arrow(context, [S], onAxis({ first: 0, weights: shapeDerivatives(shapes, k) }, axis).weights),
    );
    return basis("Translates", list(functions));
  });
}

/** The members of an axis that give the norm in which differences sum by parts. */
function normMembers(context: Context, axis: number): Members {
  const { space, problem } = context.program;
  if (!space.block) return {};
  const { norm, rows } = problem.boundary[axis] ? space.block : { norm: [], rows: [[]] };
  const slopes = [...rows[0].map((row, node) => shifted(row, -node)), space.stencil(pointAt(0, 0), 1)];
  const inCells = ({ first, weights }: (typeof slopes)[number]) =>
    `new ${context.imported("Stencil")}(${first}, ${context.list(weights.map((each) => mul(each, H)))})`;
  return {
    norm: norm.length > 0 && context.list(norm),
    widths: space.knots?.[axis] && list(slopes.map(inCells)),
  };
}

/** The axes along which a solution is read. `withGhosts` is for a reader that knows which ghosts are kept up to date. */
export function axesCode(context: Context, weights: Weights, withGhosts = false): string {
  const { space, problem, layering } = context.program;
  if (space.elements) return `${context.identifier("elements")}.axes`;
  if (space.shapes) weights.usesBasis = true;
  // Cell averages are joined by straight lines, which overshoot at no shock.
  const averages = space.kind === "volumes";
  const hasKinks = context.means.size > 0 && layering?.equations.some(Boolean);
  const axes = problem.boundary.map((ends, axis) => {
    // The reader interpolates differences where there is no one stencil, or no ghost that is kept up to date.
    const lacksGhosts = ends && ((!withGhosts && problem.domain.length > 1) || space.block);
    const interpolates = space.kind === "differences" && (space.knots || lacksGhosts);
    const derivatives = interpolates || averages ? 0 : space.outputPhase ? space.derivatives : space.smoothness;
    const stencil = (k: number) =>
      space.missing?.includes(k) ? "undefined" : weights.object(space.stencil(pointAt(0, 0), k), { x: k }, axis);
    return record({
      mesh: perAxis("mesh", axis),
      phase: space.outputPhase,
      derivatives,
      order: averages ? 1 : space.order,
      source: space.shapes ? perAxis("basis", axis) : list(range(0, derivatives).map(stencil)),
      breaks: hasKinks && `${context.identifier("layers")}.axes[${axis}].places`,
      ...normMembers(context, axis),
    });
  });
  return list(axes);
}

/** The member of a model that reads its solution, if that lies on elements. */
export function readerCode(context: Context): Code {
  if (!context.program.space.elements) return [];
  const reader = `new ${context.imported("ElementReader")}(${context.identifier("elements")}, this)`;
  return block("get readout() {", [`return ${reader};`], "},");
}

/** The law of a moving boundary. */
export function frontCode(context: Context, weights: Weights): string | undefined {
  const { program } = context;
  const { front } = program;
  if (!front) return undefined;
  const jets = jetsIn(front.speed, front.mismatch);
  const stencils = jets.map((jet) => [stencilKey(jet), weights.object(front.site.stencil(jet), jet)]);
  const site = context.define("atFront", record(Object.fromEntries(stencils)), { heading: [""] });
  const onLevel = (e: Expr, level: string) =>
    arrow(context, [T], e, (symbol) => {
      const jet = jetOf(symbol);
      if (jet) return `${site}.${stencilKey(jet)}.apply(${context.array(jet.field, level)}, mesh.cells)`;
      return symbol === X ? "mesh.right" : undefined;
    });
  return record({
    speed: onLevel(front.speed, OLD.name),
    mismatch: onLevel(front.mismatch, NEW.name),
    exact: front.exact && arrow(context, [T], front.exact),
    minimumCells: fewestCells(program),
  });
}
