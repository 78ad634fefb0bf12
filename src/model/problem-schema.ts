/** The format of a problem file. */
import { z } from "zod";
import { formula, listOf } from "./validate.ts";

const named = z.record(z.string(), formula);
const interval = z.tuple([formula, formula]);
const conditions = listOf(z.string()).optional();

export const problemSchema = z.strictObject({
  $schema: z.string().optional(),
  name: z.string().min(1),
  description: z.string().optional(),
  equations: listOf(z.string()),
  parameters: named.optional(),
  definitions: named.optional(),
  domain: z.strictObject({ x: interval, y: interval.optional(), z: interval.optional() }),
  time: interval,
  initial: named,
  boundary: z.union([
    z.enum(["periodic", "absorbing"]),
    z.strictObject({
      all: conditions,
      left: conditions,
      right: conditions,
      bottom: conditions,
      top: conditions,
      front: conditions,
      back: conditions,
    }),
  ]),
  exact: named.optional(),
  invariants: named.optional(),
  manufactured: z.boolean().optional(),
  pointSources: z.array(z.strictObject({ field: z.string(), at: z.array(formula), amplitude: formula })).optional(),
  hamiltonian: z.strictObject({ coordinate: z.string(), momentum: z.string(), density: formula }).optional(),
  /** Values to compare a solution with by hand. Nothing is computed from these two. */
  reference: z.array(z.unknown()).optional(),
  freeSpace: named.optional(),
  movingBoundary: z
    .strictObject({
      side: z.enum(["left", "right"]),
      position: z.string(),
      initial: formula,
      condition: z.string(),
      exact: formula.optional(),
    })
    .optional(),
});

export type ProblemDeclaration = z.input<typeof problemSchema>;
