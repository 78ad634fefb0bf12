/** The members of a model that keep the history of fractional derivatives, and grade its steps. */
import type { Program, Stage } from "../../derive/program/program.ts";
import { NEW, OLD } from "../../derive/time/plan.ts";
import { sub } from "../../symbolic/expr.ts";
import { block, type Code } from "../text/code.ts";
import type { Context } from "../text/context.ts";

/** `array` gives the code for a field at a level. */
export function memoriesCode(context: Context<Program>, array: (field: string, level: string) => string): Code {
  const { memories, problem } = context.program;
  if (!memories) return [];
  const { kept, tolerance, grading } = memories;
  const entries = kept.flatMap(({ field, order, velocity, history, derivative }) => {
    const levels = Object.entries({ current: OLD.name, next: NEW.name, history, derivative });
    return block(
      `new ${context.imported("Memory")}({`,
      [
        `order: ${context.print(order)},${velocity ? " velocity: true," : ""}`,
        levels.flatMap(([key, level]) => (level ? `${key}: ${array(field, level)},` : [])).join(" "),
        `tolerance: ${context.print(tolerance)}, span: ${context.print(sub(problem.time[1], problem.time[0]))},`,
      ],
      "}),",
    );
  });
  return [
    ...(entries.length ? block("memories: [", entries, "],") : []),
    ...(grading ? [`grading: ${context.print(grading)},`] : []),
  ];
}

/** A fractional equation is stiff at steps that would not make a wave equation so, and its velocity then has the more round-off. */
export function velocitiesCode({ program: { memories, form } }: Context, { solves }: Stage): Code {
  const velocities = form.fields.flatMap(({ standsFor }, k) => (standsFor?.t ? k : []));
  return memories && solves === "converge" && velocities.length ? [`velocities: [${velocities.join(", ")}],`] : [];
}
