/** Each stage of a system as the values for its template. */

import type { Layout } from "../../derive/boundary/layout.ts";
import { factoringStage, type Stage } from "../../derive/program/program.ts";
import { NEW, OLD } from "../../derive/time/plan.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { Kernel } from "../band/kernel.ts";
import { elementStage } from "../elements/stage.ts";
import { GridKernel } from "../grid/kernel.ts";
import { ShellCode } from "../grid/shell.ts";
import { evolves } from "../loops/tables.ts";
import type { Weights } from "../loops/weights.ts";
import { PlainLayout } from "../plain/layout.ts";
import { block, type Code, comment, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { velocitiesCode } from "./memories.ts";
import { axesCode } from "./readout.ts";

const isFixed = ({ shell }: Stage): boolean =>
  [...shell.values()].flat().every(({ jacobian }) => ![...jacobian.values()].some((e) => dependsOn(e, evolves)));

/** The call that makes a stage up to its definition, the members of that, and what is to stand before it. */
interface Body {
  opening: string;
  members: Code;
  tables?: Code;
}

/** Writes the stages that share a layout. */
function writerFor(context: Context, weights: Weights, layout: Layout, stages: readonly Stage[], wanted: string) {
  if (context.program.space.elements) return (stage: Stage): Body => elementStage(context, stage);
  if (context.plain) {
    const plain = new PlainLayout(context, weights, layout, stages, wanted);
    return (stage: Stage, name: string): Body => plain.stage(stage, name);
  }
  const shell = layout.shell && new ShellCode(context, weights, layout, stages, wanted);
  return (stage: Stage, name: string): Body => {
    if (!shell) {
      const { tables, members } = new Kernel(context, weights, stage, name);
      return { opening: `new ${context.imported("Stage")}(mesh`, tables, members };
    }
    const scope = { context, weights, name, tables: new Set<string>(), rows: stage.interior[0].rows };
    const { members, direct, closed } = new GridKernel(scope, stage);
    const rows = closed
      ? []
      : [
          `fixedShell: ${isFixed(stage)},`,
          ...shell.forms(stage, direct),
          ...block("shellRows: [", shell.kernels(stage), "],"),
        ];
    return {
      opening: `new ${context.imported(direct ? "DirectStage" : "GridStage")}(${shell.name}`,
      tables: [...scope.tables],
      members: [...members, ...rows],
    };
  };
}

/** The unknowns that the stage finds only up to a constant. The initial fit takes those that are given as they are. */
function floatingCode(context: Context, weights: Weights, stage: Stage): Code {
  const { form, problem, fit, floating } = context.program;
  const unknowns = form.fields
    .flatMap((field) => stage.stored.map(() => field))
    .flatMap(({ name, solved }, k) => (floating.includes(name) && (solved || stage !== fit[0]) ? k : []));
  if (unknowns.length === 0) return [];
  const ends = SIDES.map((side) => stage.ends[side].flatMap(({ rows }) => rows).length);
  return [
    "// These unknowns have a free constant, so their means are set to 0.",
    ...block("floating: {", [`unknowns: [${unknowns.join(", ")}],`, ...axesCode(context, weights)], "},"),
    ...(problem.domain.length > 1 || context.program.space.elements ? [] : [`endRows: [${ends.join(", ")}],`]),
  ];
}

/** A carried acceleration holds the round-off of its field over h^2, so an iteration judges it by how far it moves that field. */
function timeOrdersCode({ program: { form } }: Context, { solves }: Stage): Code {
  const orders = form.fields.map(({ standsFor, carried }) => {
    const k = form.laws.findIndex((law) => law.kind === "evolution" && law.rate === carried?.start);
    return k < 0 ? (standsFor?.t ?? 0) : 1 + (form.fields[k].standsFor?.t ?? 0);
  });
  const isNeeded = solves === "converge" && form.fields.some(({ carried }, k) => carried && orders[k]);
  return isNeeded ? [`timeOrders: [${orders.join(", ")}],`] : [];
}

/** The values for the template of each stage, in the order in which the module defines them. */
export function stageViews(context: Context, weights: Weights) {
  const { fit, startup, step: stages, embedded, projection, form } = context.program;
  const numbered = (all: readonly Stage[], one: string, many: string) =>
    all.map((stage, i) => {
      // A reader looks for the stage of a tableau under the name of its level.
      const suffix = context.plain && stage.combination ? stage.unknowns[0].name.replace(NEW.name, "New") : i + 1;
      return [stage, all.length > 1 ? many + suffix : one] as const;
    });
  const named = new Map([
    [fit[0], "initialFit"],
    ...numbered([...new Set(startup.flat())], "start", "start"),
    ...numbered(stages, "step", "stage"),
    ...(embedded ? [[embedded, "embedded"] as const] : []),
    ...(projection ? [[projection, "projection"] as const] : []),
  ]);
  const arrays = ({ stored }: Stage, level?: string) => {
    if (context.plain)
      return (level ? [level] : stored.map(({ name }) => name)).map((each) => context.level(each)).join(", ");
    return form.fields.flatMap(({ name }) => stored.map((own) => context.array(name, level ?? own.name))).join(", ");
  };
  const identifierOf = (stage?: Stage) => stage && context.identifier(named.get(stage) ?? "", stage);
  const writers = new Map<Layout, ReturnType<typeof writerFor>>();
  const bodyOf = (stage: Stage, name: string) => {
    const { layout } = stage;
    const sharing = [...named.keys()].filter((other) => other.layout === layout);
    const noun = layout.shell ? "Shell" : "Layout";
    const wanted = sharing.includes(stages[0]) ? noun.toLowerCase() : name + noun;
    const writer = writers.get(layout) ?? writerFor(context, weights, layout, sharing, wanted);
    writers.set(layout, writer);
    return writer(stage, name);
  };
  return new Map(
    [...named].map(([stage, name]) => [
      stage,
      {
        identifier: context.identifier(name, stage),
        title: context.plain ? [] : comment(`Solves ${stage.name}`),
        name: quote(stage.name),
        matrixOf: identifierOf(factoringStage(context.program, stage)),
        unknowns: arrays(stage),
        start: stage.start && arrays(stage, stage.start.name),
        base: stage.stored !== stage.unknowns && arrays(stage, OLD.name),
        solves: stage.solves === "converge" ? quote(stage.solves) : context.print(stage.solves),
        constantMatrix: stage.constantMatrix,
        floating: [
          ...floatingCode(context, weights, stage),
          ...velocitiesCode(context, stage),
          ...timeOrdersCode(context, stage),
        ],
        ...bodyOf(stage, name),
        definitions: context.pending.splice(0),
      },
    ]),
  );
}
