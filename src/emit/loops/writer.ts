/** What each kind of kernel is given, and what it writes. */
import type { Layout } from "../../derive/boundary/layout.ts";
import type { Stage } from "../../derive/program/program.ts";
import { type Code, comment } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import type { Weights } from "./weights.ts";

/** A layout with all the stages that have it. Its tables are written once for them, under a name like `stem`. */
export interface SharedLayout {
  context: Context;
  weights: Weights;
  layout: Layout;
  stages: readonly Stage[];
  stem: string;
}

/** The comment above a layout's table. That of the initial fit comes first, and explains the format for all. */
export const tableComment = ({ context, stages }: SharedLayout, format: string): Code =>
  comment(
    stages[0] === context.program.fit[0]
      ? format
      : `The same table for ${stages[0].name}${stages.length > 1 ? " and later stages" : ""}.`,
  );

/** A stage is made by `call`, which lacks only its last argument. That has these `members` besides those of every stage. */
export type StageWriter = (stage: Stage, name: string) => { call: string; members: Code; before?: Code };
