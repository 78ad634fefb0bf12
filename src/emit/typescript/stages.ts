/** Each stage of a system as the values for its template. */
import type { Layout } from "../../derive/boundary/layout.ts";
import type { Stage } from "../../derive/program/program.ts";
import { floatingFields } from "../../derive/rewrite/floating.ts";
import { OLD } from "../../derive/time/plan.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { Kernel } from "../band/kernel.ts";
import { GridKernel } from "../grid/kernel.ts";
import { ShellCode } from "../grid/shell.ts";
import { evolves } from "../loops/tables.ts";
import { block, type Code, comment, quote } from "./code.ts";
import type { Context } from "./context.ts";
import { axesCode } from "./readout.ts";
import type { Weights } from "./weights.ts";

function bandView(context: Context, weights: Weights, stage: Stage, name: string) {
  const { tables, members } = new Kernel(context, weights, stage, name);
  return { opening: `${context.imported("Stage")}(mesh`, tables, members };
}

const isFixed = ({ shell }: Stage): boolean =>
  [...shell.values()].flat().every(({ jacobian }) => ![...jacobian.values()].some((e) => dependsOn(e, evolves)));

function gridView(context: Context, weights: Weights, stage: Stage, name: string, shell: ShellCode, preamble: Code) {
  const tables = new Set<string>();
  const { members, direct, closed } = new GridKernel(
    { context, weights, name, tables, rows: stage.interior[0].rows },
    stage,
  );
  return {
    opening: `${context.imported(direct ? "DirectStage" : "GridStage")}(${shell.name}`,
    tables: [...preamble, ...tables],
    members: [
      ...members,
      ...(closed ? [] : [`fixedShell: ${isFixed(stage)},`, ...block("shellRows: [", shell.kernels(stage), "],")]),
    ],
  };
}

/** The unknowns that the stage finds only up to a constant. The initial fit takes those that are given as they are. */
function floatingCode(context: Context, weights: Weights, stage: Stage): Code {
  const { form, problem, fit } = context.program;
  const floating = floatingFields(problem);
  const unknowns = form.fields
    .flatMap((field) => stage.stored.map(() => field))
    .flatMap(({ name, solved }, k) => (floating.includes(name) && (solved || stage !== fit[0]) ? k : []));
  if (unknowns.length === 0) return [];
  const ends = SIDES.map((side) => stage.ends[side].flatMap(({ rows }) => rows).length);
  return [
    "// Only derivatives of these unknowns occur, so their means are set to 0.",
    ...block("floating: {", [`unknowns: [${unknowns.join(", ")}],`, ...axesCode(context, weights)], "},"),
    ...(problem.domain.length > 1 ? [] : [`endRows: [${ends.join(", ")}],`]),
  ];
}

/** By stage, in the order in which they are to be defined. */
export function stageViews(context: Context, weights: Weights) {
  const { fit, startup, step: stages, embedded, form, problem } = context.program;
  const numbered = (all: readonly Stage[], one: string, many: string) =>
    all.map((stage, i) => [stage, all.length > 1 ? many + (i + 1) : one] as const);
  const named = new Map([
    [fit[0], "initialFit"],
    ...numbered([...new Set(startup.flat())], "start", "start"),
    ...numbered(stages, "step", "stage"),
    ...(embedded ? [[embedded, "embedded"] as const] : []),
  ]);
  const shells = new Map<Layout, ShellCode>();
  const arrays = (stage: Stage, level?: string) =>
    form.fields.flatMap(({ name }) => stage.stored.map((own) => context.array(name, level ?? own.name))).join(", ");

  const onGrid = (stage: Stage, name: string) => {
    const { layout } = stage;
    const known = shells.get(layout);
    const sharing = [...named.keys()].filter((other) => other.layout === layout);
    const shell =
      known ?? new ShellCode(context, weights, layout, sharing, sharing.includes(stages[0]) ? "shell" : `${name}Shell`);
    shells.set(layout, shell);
    return gridView(context, weights, stage, name, shell, known ? [] : shell.definition);
  };
  return new Map(
    [...named].map(([stage, name]) => [
      stage,
      {
        identifier: context.identifier(name, stage),
        title: comment(stage.name.replace(/^./, (letter) => letter.toUpperCase())),
        name: quote(stage.name),
        unknowns: arrays(stage),
        start: stage.start && arrays(stage, stage.start.name),
        base: stage.stored !== stage.unknowns && arrays(stage, OLD.name),
        solves: stage.solves === "converge" ? quote(stage.solves) : context.print(stage.solves),
        constantMatrix: stage.constantMatrix,
        floating: floatingCode(context, weights, stage),
        ...(problem.domain.length > 1 ? onGrid(stage, name) : bandView(context, weights, stage, name)),
      },
    ]),
  );
}
