/** The formats of a reconstruction and of a numerical flux, in a scheme or in the catalogue, and of finite volumes. */
import { z } from "zod";
import { formula } from "../validate.ts";

const MAX_WENO_ORDER = 11;

const labels = {
  $schema: z.string().optional(),
  description: z.string().optional(),
  source: z.string().optional(),
};

export const reconstructionSchema = z.union([
  z.string(),
  z.strictObject({ ...labels, limiter: formula }),
  z.strictObject({ ...labels, weno: z.int().min(3).max(MAX_WENO_ORDER), weight: formula }),
]);

export const numericalFluxSchema = z.union([
  z.string(),
  z.strictObject({ ...labels, definitions: z.record(z.string(), formula).optional(), formula }),
]);

export const volumesSchema = z.strictObject({
  reconstruct: reconstructionSchema,
  flux: numericalFluxSchema,
  variables: z.enum(["conserved", "characteristic"]).optional(),
  positive: z.union([z.boolean(), z.array(z.string())]).optional(),
});

export type ReconstructionDeclaration = z.output<typeof reconstructionSchema>;
export type NumericalFluxDeclaration = z.output<typeof numericalFluxSchema>;
export type VolumesDeclaration = z.output<typeof volumesSchema>;
