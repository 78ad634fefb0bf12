/** The format of a scheme's uneven mesh. */
import { z } from "zod";
import { formula } from "../validate.ts";

const axis = z.strictObject({
  knots: z.array(formula).min(2).optional(),
  map: formula.optional(),
  definitions: z.record(z.string(), formula).optional(),
});

export const meshSchema = z.union([
  z.enum(["uneven", "adaptive", "interfaces"]),
  axis.extend({ x: axis.optional(), y: axis.optional(), z: axis.optional() }),
]);

export type AxisMesh = z.output<typeof axis>;
