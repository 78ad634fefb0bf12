/** The definitions of a module's stages. What is common to all is written here, and the rest by a writer for each layout. */

import type { Layout } from "../../derive/boundary/layout.ts";
import { factoringStage, type Stage } from "../../derive/program/program.ts";
import { NEW, OLD } from "../../derive/time/plan.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { bandStage } from "../band/kernel.ts";
import { elementStage } from "../elements/stage.ts";
import { gridWriter } from "../grid/kernel.ts";
import type { Weights } from "../loops/weights.ts";
import type { SharedLayout, StageWriter } from "../loops/writer.ts";
import { plainWriter } from "../plain/layout.ts";
import { type Code, comment, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { list, listIfAny, members, record } from "../text/literal.ts";
import { axesCode } from "./readout.ts";

function writerFor(shared: SharedLayout): StageWriter {
  const { context, layout } = shared;
  if (context.plain) return plainWriter(shared);
  if (context.program.space.elements) return (stage) => elementStage(context, stage);
  return layout.shell ? gridWriter(shared) : (stage, name) => bandStage(shared, stage, name);
}

/** The unknowns that the stage finds only up to a constant. The initial fit takes those that are given as they are. */
function floatingCode(context: Context, weights: Weights, stage: Stage): Code {
  const { form, problem, fit, floating, space } = context.program;
  const unknowns = form.fields
    .flatMap((field) => stage.stored.map(() => field))
    .flatMap(({ name, solved }, k) => (floating.includes(name) && (solved || stage !== fit[0]) ? k : []));
  if (unknowns.length === 0) return [];
  const endRows = SIDES.map((side) => stage.ends[side].flatMap(({ rows }) => rows).length);
  return [
    "// These unknowns have a free constant, so their means are set to 0.",
    ...members({
      floating: record({ unknowns: list(unknowns), axes: axesCode(context, weights) }),
      endRows: problem.domain.length === 1 && !space.elements && list(endRows),
    }),
  ];
}

/** The members that tell an iteration which unknowns hold more round-off than the others. */
function toleranceCode({ program: { form, memories } }: Context): Code {
  // A fractional equation is stiff at steps that would not make a wave equation so, which magnifies its velocity's round-off.
  const velocities = form.fields.flatMap(({ standsFor }, k) => (standsFor?.t ? k : []));
  // A carried acceleration holds the round-off of its field over h^2, so it is judged by how far it moves that field.
  const timeOrders = form.fields.map(({ standsFor, carried }) => {
    const k = form.laws.findIndex((law) => law.kind === "evolution" && law.rate === carried?.start);
    return k < 0 ? (standsFor?.t ?? 0) : 1 + (form.fields[k].standsFor?.t ?? 0);
  });
  return members({
    velocities: memories && listIfAny(velocities),
    timeOrders: form.fields.some(({ carried }, k) => carried && timeOrders[k]) && list(timeOrders),
  });
}

/** The name that each stage would like, in the order in which the module defines them. */
function wantedNames({ program, plain }: Context): Map<Stage, string> {
  const { fit, startup, step, embedded, projection } = program;
  const numbered = (stages: readonly Stage[], one: string, many: string) =>
    stages.map((stage, k): [Stage, string] => {
      // A reader looks for the stage of a tableau under the name of its level.
      const suffix = plain && stage.combination ? stage.unknowns[0].name.replace(NEW.name, "New") : k + 1;
      return [stage, stages.length > 1 ? many + suffix : one];
    });
  return new Map([
    [fit[0], "initialFit"],
    ...numbered([...new Set(startup.flat())], "start", "start"),
    ...numbered(step, "step", "stage"),
    ...numbered(embedded ? [embedded] : [], "embedded", ""),
    ...numbered(projection ? [projection] : [], "projection", ""),
  ]);
}

/** The arrays of a stage's unknowns, or those of another level in their places. */
export const unknownArrays = (context: Context, { stored }: Stage, level?: string): string =>
  list(context.program.form.fields.flatMap(({ name }) => stored.map((own) => context.array(name, level ?? own.name))));

/** The members that say what a stage solves for, and from where. A plain module lists levels in place of arrays. */
function unknownsCode(context: Context, stage: Stage): Code {
  const { stored, unknowns, start } = stage;
  const arrays = (level?: string) =>
    context.plain
      ? list((level ? [level] : stored.map(({ name }) => name)).map((each) => context.level(each)))
      : unknownArrays(context, stage, level);
  return members({
    unknowns: arrays(),
    start: start && arrays(start.name),
    base: stored !== unknowns && arrays(OLD.name),
  });
}

/** The code that defines all the stages, and the identifier of each. */
export function stagesCode(context: Context, weights: Weights): { code: Code; names: Map<Stage, string> } {
  const { program } = context;
  const wanted = wantedNames(context);
  const names = new Map<Stage, string>();
  const writers = new Map<Layout, StageWriter>();
  const writerOf = ({ layout }: Stage, name: string) =>
    entryOf(writers, layout, () => {
      const stages = [...wanted.keys()].filter((other) => other.layout === layout);
      const noun = layout.shell ? "Shell" : "Layout";
      const stem = stages.includes(program.step[0]) ? noun.toLowerCase() : name + noun;
      return writerFor({ context, weights, layout, stages, stem });
    });
  const code = [...wanted].flatMap(([stage, name]) => {
    names.set(stage, context.identifier(name, stage));
    const lender = factoringStage(program, stage);
    const common = [
      ...members({
        name: quote(stage.name),
        solves: stage.solves === "converge" ? quote(stage.solves) : context.print(stage.solves),
        constantMatrix: String(stage.constantMatrix),
        matrixOf: lender && context.identifier(wanted.get(lender) as string, lender),
      }),
      ...unknownsCode(context, stage),
      ...floatingCode(context, weights, stage),
      ...(stage.solves === "converge" ? toleranceCode(context) : []),
    ];
    const { call, before = [], members: rest } = writerOf(stage, name)(stage, name);
    return [
      "",
      ...context.pending.splice(0),
      "",
      ...(context.plain ? [] : comment(`Solves ${stage.name}`)),
      ...before,
      `const ${names.get(stage)} = ${call}, ${record(common, rest)});`,
    ];
  });
  return { code, names };
}
