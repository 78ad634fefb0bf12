/** From a program to the source of its solver. */

import { minimumCells } from "../../derive/program/band-pattern.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { type AxisKnots, CELLS } from "../../derive/space/knots.ts";
import { S } from "../../derive/space/shapes.ts";
import { SPACINGS } from "../../model/jets.ts";
import { contains } from "../../symbolic/traverse.ts";
import { elementsCode, readoutCode } from "../elements/stage.ts";
import { arrow } from "../loops/schedule.ts";
import { Weights } from "../loops/weights.ts";
import type { Code } from "../text/code.ts";
import { Context } from "../text/context.ts";
import { stencilsComment } from "../text/equations.ts";
import { perAxis } from "../text/spacing.ts";
import { averagesCode } from "./averages.ts";
import { meansCode } from "./means.ts";
import { memoriesCode } from "./memories.ts";
import { readingsCode } from "./readings.ts";
import { axesCode, basisCode, fieldsCode, frontCode } from "./readout.ts";
import { recurrenceCode } from "./recurrence.ts";
import { foundCode, ScalarsCode } from "./scalars.ts";
import {
  aboutView,
  exactCode,
  headerCode,
  invariantsCode,
  publicName,
  render,
  type Templates,
  timeCode,
} from "./skeleton.ts";
import { stageViews } from "./stages.ts";

/** The identifiers that the rows of a plain module take. */
const OF_PLAIN = ["alone", "level", "partial", "value", "zeros"];

function meshCode(context: Context): Code {
  const { problem, space } = context.program;
  const declared = ({ list, map, through }: AxisKnots = {}) => {
    if (through) return [`{ through: [${through.map((place) => context.print(place)).join(", ")}] }`];
    if (map) return [arrow(context, contains(map, CELLS) ? [S, CELLS] : [S], [map]).join("\n")];
    return list ? [`[${list.map((knot) => context.print(knot)).join(", ")}]`] : [];
  };
  const names = problem.domain.map((_, axis) => perAxis("mesh", axis));
  const meshes = problem.domain.flatMap((ends, axis) => [
    `const ${names[axis]} = setup.mesh(${[axis, ...ends.map((end) => context.print(end)), ...declared(space.knots?.[axis])].join(", ")});`,
    ...(context.used.has(SPACINGS[axis]) ? [`const ${SPACINGS[axis].name} = ${names[axis]}.h;`] : []),
  ]);
  if (space.elements) return [...meshes, ...elementsCode(context, space.elements, names)];
  if (names.length === 1) return meshes;
  return [
    ...meshes,
    `const grid = new ${context.imported("Grid")}([${names.join(", ")}], ${space.centre}, ${space.extra});`,
  ];
}

function planCode(context: Context, nameOf: (stage: Stage) => string | undefined): Code {
  const { fit, step: stages, startup, embedded, projection, time, requiredStep, problem } = context.program;
  const inTurn = (list: readonly Stage[]) =>
    list.length > 1 ? `${context.imported("inTurn")}(${list.map(nameOf).join(", ")})` : nameOf(list[0]);
  return [
    `fit: ${nameOf(fit[0])},`,
    ...(startup.length ? [`startup: [${startup.map(inTurn).join(", ")}],`] : []),
    `stages: [${stages.map(nameOf).join(", ")}],`,
    ...(context.program.offLevel ? ["startup: [],"] : []),
    ...(context.program.numbers ? [`numbers: ${context.found},`] : []),
    ...(embedded ? [`embedded: ${nameOf(embedded)},`] : []),
    ...recurrenceCode(context, projection && nameOf(projection)),
    ...(time.formula?.sweeps ? ["sweeps: true,"] : []),
    ...memoriesCode(context, (field, level) => context.array(field, level)),
    ...(requiredStep ? [`requiredStep: ${context.print(requiredStep)},`] : []),
    ...(problem.rotatingFrame ? [`turning: ${context.print(problem.rotatingFrame)},`] : []),
  ];
}

export function emitModule(derived: LocalProgram, template: Templates, forReader: boolean): string {
  // Elements have one form, whose terms are already written point by point.
  const plain = forReader && !derived.space.elements;
  const running = derived.running() ?? derived;
  // Settings reach the scheme, the problem and the knots after the derivation.
  const program = {
    ...running,
    scheme: derived.scheme,
    problem: derived.problem,
    space: { ...running.space, knots: derived.space.knots },
  };
  const { problem, space, time } = program;
  const context = new Context(program, plain, plain ? OF_PLAIN : []);
  const weights = new Weights(context);
  const fields = fieldsCode(context);
  const stages = stageViews(context, weights);
  const scalars = new ScalarsCode(context, weights);
  const view = {
    header: headerCode(program, {
      space: space.description,
      time: time.description,
      closure: program.step[0].layout.closure,
    }),
    about: aboutView(program, Math.max(...[...stages.keys()].map((stage) => minimumCells(program, stage)))),
    stages: [...stages.values()],
    plan: planCode(context, (stage) => scalars.around(stage, stages.get(stage)?.identifier ?? "")),
    increments: program.startup.length > 0,
    totals: scalars.totals(),
    fields,
    time: timeCode(context, !program.startup.length && !program.requiredStep && !program.front),
    axes: [...axesCode(context, weights), ...readoutCode(context)],
    exact: exactCode(context, program.averages?.exact),
    invariants: [
      ...invariantsCode(context, program.invariants, (field) => publicName(context, field)),
      ...readingsCode(context, (integral) => scalars.parted(integral)),
    ],
    front: frontCode(context, weights),
    basis: weights.usesBasis ? basisCode(context) : [],
    weights: weights.constants.definitions(),
    notation: stencilsComment(program),
    stencils: weights.stencils,
    means: [...meansCode(context), ...averagesCode(context)],
    mesh: meshCode(context),
    zeros: space.elements
      ? `${context.identifier("elements")}.array()`
      : problem.domain.length > 1
        ? "grid.array()"
        : `new Float64Array(mesh.cells + ${space.extra})`,
    components: program.form.fields.map(({ name }) => name),
    centre: space.centre,
    onElements: Boolean(space.elements),
    extra: space.extra,
    scalars: context.pending.splice(0),
    found: foundCode(context),
    flags: [...context.flags],
    arrays: plain ? [...context.arrays].sort() : [...context.arrays],
    shared: [...context.shared].join(", "),
  };
  return render(context, template, "module", view);
}
