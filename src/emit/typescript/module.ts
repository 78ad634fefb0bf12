/** From a program on stencils or elements to the source of its solver. */

import { minimumCells } from "../../derive/program/band-pattern.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { type AxisKnots, CELLS } from "../../derive/space/knots.ts";
import { S } from "../../derive/space/shapes.ts";
import { SPACINGS } from "../../model/jets.ts";
import { contains } from "../../symbolic/traverse.ts";
import { elementsCode } from "../elements/space.ts";
import { arrow } from "../loops/arrow.ts";
import { Weights } from "../loops/weights.ts";
import { PLAIN_NAMES } from "../plain/row-function.ts";
import { type Code, perAxis } from "../text/code.ts";
import { Context } from "../text/context.ts";
import { notationComment } from "../text/equations.ts";
import { list, members, record } from "../text/literal.ts";
import { publicName } from "./interface.ts";
import { meansCode } from "./means.ts";
import { exactCode, steppingCode } from "./model.ts";
import { invariantsCode, readingsCode } from "./readings.ts";
import { axesCode, basisCode, fieldsCode, frontCode, readerCode } from "./readout.ts";
import { ScalarsCode } from "./scalars.ts";
import { render, type Templates } from "./skeleton.ts";
import { stagesCode } from "./stages.ts";

/** The last argument of `setup.mesh`, where the scheme declares knots. */
function knotsCode(context: Context, { list: knots, map, through }: AxisKnots = {}): string[] {
  if (through) return [record({ through: context.list(through) })];
  if (map) return [arrow(context, contains(map, CELLS) ? [S, CELLS] : [S], map)];
  return knots ? [context.list(knots)] : [];
}

function meshCode(context: Context): Code {
  const { problem, space } = context.program;
  const names = problem.domain.map((_, axis) => perAxis("mesh", axis));
  const meshes = problem.domain.flatMap((ends, axis) => {
    const args = [axis, ...ends.map((end) => context.print(end)), ...knotsCode(context, space.knots?.[axis])];
    const spacing = context.used.has(SPACINGS[axis]) ? [`const ${SPACINGS[axis].name} = ${names[axis]}.h;`] : [];
    return [`const ${names[axis]} = setup.mesh(${args.join(", ")});`, ...spacing];
  });
  if (space.elements) return [...meshes, elementsCode(context, space.elements, names)];
  if (names.length === 1) return meshes;
  return [...meshes, `const grid = new ${context.imported("Grid")}(${list(names)}, ${space.centre}, ${space.extra});`];
}

/** The code for the coefficients of one field at one level. */
function zerosCode(context: Context): string {
  const { problem, space } = context.program;
  if (space.elements) return `${context.identifier("elements")}.array()`;
  return problem.domain.length > 1 ? "grid.array()" : `new Float64Array(mesh.cells + ${space.extra})`;
}

/** The members of the model that say how it steps. */
function planCode(context: Context, nameOf: (stage: Stage) => string): Code {
  const { fit, step, startup, embedded, projection, time, requiredStep, problem, front } = context.program;
  const inTurn = (stages: readonly Stage[]) =>
    stages.length > 1 ? `${context.imported("inTurn")}(${stages.map(nameOf).join(", ")})` : nameOf(stages[0]);
  return [
    ...steppingCode(context, {
      fit: nameOf(fit[0]),
      startup: startup.map(inTurn),
      stages: step.map(nameOf),
      embedded: embedded && nameOf(embedded),
      projection: projection && nameOf(projection),
      numbers: context.found,
      array: (field, level) => context.array(field, level),
      takesTolerance: !startup.length && !requiredStep && !front,
    }),
    ...members({
      sweeps: Boolean(time.formula?.sweeps),
      requiredStep: requiredStep && context.print(requiredStep),
      turning: problem.rotatingFrame && context.print(problem.rotatingFrame),
    }),
  ];
}

/** The program that runs, with the settings that reach the scheme, the problem and the knots after the derivation. */
function runningProgram(derived: LocalProgram): LocalProgram {
  const running = derived.running() ?? derived;
  const { scheme, problem } = derived;
  return { ...running, scheme, problem, space: { ...running.space, knots: derived.space.knots } };
}

export function emitModule(derived: LocalProgram, template: Templates, plain: boolean): string {
  const program = runningProgram(derived);
  const { space, form } = program;
  const context = new Context(program, plain, plain ? PLAIN_NAMES : []);
  const weights = new Weights(context);
  const scalars = new ScalarsCode(context, weights);
  const fields = fieldsCode(context);
  const stages = stagesCode(context, weights);
  const plan = planCode(context, (stage) => scalars.around(stage, stages.names.get(stage) as string));
  const totals = scalars.totals();
  const model = [
    ...members({ axes: axesCode(context, weights), extra: space.extra }),
    ...readerCode(context),
    ...members({ fields }),
    ...plan,
    ...members({
      exact: exactCode(context, program.averages?.exact),
      invariants: invariantsCode(context, program.invariants, (field) => publicName(program, field)),
      totals,
      front: frontCode(context, weights),
    }),
    ...readingsCode(context, (integral) => scalars.partedPoints(integral)),
  ];
  // Each of these declares what the code before it has used, so their order matters.
  const declarations = {
    basis: weights.usesBasis ? basisCode(context) : [],
    weights: weights.constants.definitions(),
    means: meansCode(context),
    mesh: meshCode(context),
    found: scalars.record(),
  };
  const zeros = zerosCode(context);
  const view = {
    ...declarations,
    model,
    stages: [...stages.code, ...context.pending],
    notation: notationComment(program),
    stencils: weights.stencils,
    zeros,
    level: [`const zeros = () => (${record(Object.fromEntries(form.fields.map(({ name }) => [name, zeros])))});`],
    increments: program.startup.length > 0,
    centre: space.centre,
    onElements: Boolean(space.elements),
    arrays: plain ? [...context.arrays].sort() : [...context.arrays],
    shared: [...context.shared].join(", "),
  };
  const summary = {
    description: space.description,
    closure: program.step[0].layout.closure,
    minimumCells: Math.max(...[...stages.names.keys()].map((stage) => minimumCells(program, stage))),
  };
  return render(context, template, "local", summary, view);
}
