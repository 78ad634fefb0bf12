/** The format of a Butcher tableau, in a scheme or in a file of its own. */
import { z } from "zod";
import { formula } from "../validate.ts";

export const MAX_STAGES = 16;

const vector = z.array(formula).min(1).max(MAX_STAGES);

const labels = {
  $schema: z.string().optional(),
  name: z.string().optional(),
  description: z.string().optional(),
  source: z.string().optional(),
  /** The order that the author claims. */
  order: z.int().min(0).optional(),
};

/** Second weights for the same stages, whose result differs from that of `b` by an estimate of the error. */
const embedded = z.strictObject({ b: vector, order: labels.order });

export const tableauSchema = z.union([
  z.string(),
  z.strictObject({
    ...labels,
    A: z.array(vector).min(1).max(MAX_STAGES),
    Gamma: z.array(vector).min(1).max(MAX_STAGES).optional(),
    algebraic: z.boolean().optional(),
    b: vector,
    c: vector.optional(),
    embedded: embedded.optional(),
  }),
  z.strictObject({ ...labels, nodes: vector }),
  z.strictObject({ theta: formula }),
]);

export type TableauDeclaration = z.input<typeof tableauSchema>;
