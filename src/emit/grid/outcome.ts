import type { Stage } from "../../derive/program/program.ts";
import { OLD } from "../../derive/time/plan.ts";
import type { Context } from "../text/context.ts";

/** Where a kernel that solves a stage puts what it finds: into the unknowns, or `inPlace` of the current level. */
export function outcomeOf(context: Context, stage: Stage, inPlace: boolean) {
  /** The arrays of each unknown of a node. */
  const arrays = context.program.form.fields.flatMap(({ name }) =>
    stage.stored.map((level) => {
      const start = context.array(name, stage.start?.name ?? "");
      return { target: inPlace ? start : context.array(name, level.name), start, base: context.array(name, OLD.name) };
    }),
  );
  /** A name for the new value of unknown r, in copy k of a loop's body. */
  const name = (r: number, k?: number) => {
    const wanted = `${inPlace ? "increment" : "next"}${arrays.length > 1 ? r : ""}${k === undefined ? "" : `_${k}`}`;
    return context.identifier(wanted, `outcome ${wanted}`);
  };
  return { arrays, inPlace, name };
}

export type Outcome = ReturnType<typeof outcomeOf>;
