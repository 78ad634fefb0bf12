/** The members of a `Model` that do not depend on the kind of space: its span of time, its stages and its history. */
import type { Program } from "../../derive/program/program.ts";
import { forcingOf } from "../../derive/rewrite/forcing.ts";
import { NEW, OLD } from "../../derive/time/plan.ts";
import { fastestWaves } from "../../derive/waves/fastest.ts";
import { jetName, jetSymbol, jetsIn, ordersOf, T } from "../../model/jets.ts";
import { reaches } from "../../model/scalars.ts";
import { dot, sub } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { arrow } from "../loops/arrow.ts";
import { type Code, comment, quote } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { list, listIfAny, mapOf, members, quotedList, record } from "../text/literal.ts";
import { publicName } from "./interface.ts";
import { recurrenceCode } from "./recurrence.ts";
import { tapeCode } from "./tape.ts";

/** What a kind of space has written for the time rule. Each stage is the code for something that has a `solve`. */
export interface Stepper {
  fit: string;
  startup: readonly string[];
  stages: readonly string[];
  embedded?: string;
  /** The stage that restores the conditions after a recurrence, where there is one. */
  projection?: string;
  /** The record of the scalars. */
  numbers: string;
  /** The code for a field at a level. */
  array(field: string, level: string): string;
  /** Whether a tolerance may choose the steps. */
  takesTolerance: boolean;
}

export const exactCode = (context: Context<Program>, exact = context.program.problem.exact): string =>
  mapOf([...exact].map(([field, value]) => [field, arrow(context, [T, ...context.coordinates], value)]));

/** `Model.setting`: what a solver must know to take new values or parameters in the course of a run. */
function settingCode(program: Program): string | undefined {
  const { scheme, form, time, startup, numbers } = program;
  const start = time.formula?.declared.start;
  const startsFromLevel = typeof start === "object" && start.taylor === undefined && start.value === undefined;
  const carried = form.fields.filter((field) => field.carried).map(({ name }) => name);
  const constrained = form.laws.filter(({ kind, field }) => kind === "constraint" && !carried.includes(field));
  const starts = [
    ...form.fields.flatMap((field) => field.carried?.start ?? []),
    ...(numbers?.start.values.values() ?? []),
  ];
  const defining = scheme.parameters.filter(({ symbol }) => starts.some((e) => reaches(e, (each) => each === symbol)));
  const setting = {
    defining: listIfAny(defining.map(({ symbol }) => quote(symbol.name))),
    constrained: listIfAny(constrained.map(({ field }) => quote(publicName(program, field)))),
    carried: listIfAny(carried.map((field) => quote(publicName(program, field)))),
    restarts: startup.length > 0 && startsFromLevel && !form.fields.some(({ velocity }) => velocity),
  };
  return Object.values(setting).some(Boolean) ? record(setting) : undefined;
}

function speedsCode(context: Context<Program>): Code {
  const speeds = fastestWaves(context.program.problem);
  if (!speeds) return [];
  const { coordinates } = context;
  const cellsPerLength = coordinates.map(({ name }) => local(context.identifier(`per${name.toUpperCase()}`)));
  const jets = jetsIn(...speeds);
  const uses = jets.map((jet) =>
    record({ field: quote(jetName({ field: jet.field, x: 0, t: jet.t })), derivatives: context.byAxis(ordersOf(jet)) }),
  );
  const steady = jets.length === 0 && !speeds.some((speed) => contains(speed, T));
  const parameters = [T, ...coordinates, ...cellsPerLength, ...jets.map(jetSymbol)];
  const rate = arrow(context, parameters, dot(speeds, cellsPerLength));
  return [
    ...comment("For a Courant number: the fastest wave along each axis, times the cells in a unit of length."),
    ...members({ speeds: record({ uses: list(uses), steady, rate }) }),
  ];
}

function forcingCode(context: Context<Program>): string | undefined {
  const forcing = forcingOf(context.program.problem);
  if (!forcing) return undefined;
  const purpose = "The data that vary in t, whose bounds keep a tolerance from stepping over a pulse.";
  return tapeCode(context, "forcing", purpose, forcing, { box: list(forcing.box.map((ends) => context.list(ends))) });
}

/** What keeps the history of each fractional derivative. */
function memoriesCode(context: Context<Program>, { array }: Stepper): string[] {
  const { memories, problem } = context.program;
  if (!memories) return [];
  return memories.kept.map(({ field, order, velocity, history, derivative }) => {
    const levels = Object.entries({ current: OLD.name, next: NEW.name, history, derivative });
    const definition = record(
      { order: context.print(order), velocity: Boolean(velocity) },
      Object.fromEntries(levels.map(([key, level]) => [key, level && array(field, level)])),
      { tolerance: context.print(memories.tolerance), span: context.print(sub(problem.time[1], problem.time[0])) },
    );
    return `new ${context.imported("Memory")}(${definition})`;
  });
}

export function steppingCode(context: Context<Program>, stepper: Stepper): Code {
  const { program } = context;
  const { problem, memories } = program;
  const { steady } = problem;
  return [
    ...members({
      time: context.list(problem.time),
      epoch: problem.epoch && context.print(problem.epoch),
      backwards: problem.backwards,
      steady:
        steady &&
        record({
          evolves: String(steady.evolves),
          linear: String(steady.linear),
          nonlocal: steady.nonlocal && record({ lumped: quotedList(problem.lumped) }),
        }),
    }),
    ...members({
      fit: stepper.fit,
      // Even an empty start-up tells the solver to keep its steps equal.
      startup: program.offLevel ? list(stepper.startup) : listIfAny(stepper.startup),
      stages: list(stepper.stages),
      embedded: stepper.embedded,
      numbers: program.numbers && stepper.numbers,
      recurrence: recurrenceCode(context, stepper.projection),
      memories: listIfAny(memoriesCode(context, stepper)),
      grading: memories?.grading && context.print(memories.grading),
    }),
    ...members({ setting: settingCode(program) }),
    ...speedsCode(context),
    ...members({ forcing: stepper.takesTolerance && forcingCode(context) }),
  ];
}
