/** The format of a scheme file. docs/reference/schemes.md explains each key. */
import { z } from "zod";
import { formula, listOf } from "../validate.ts";
import { meshSchema } from "./mesh-schema.ts";
import { MAX_STAGES, tableauSchema } from "./tableau-schema.ts";
import { numericalFluxSchema, volumesSchema } from "./volumes-schema.ts";

const MAX_DEGREE = 13;
const MAX_WIDTH = 25;

const offsets = z.array(z.int().min(-MAX_WIDTH).max(MAX_WIDTH)).min(1).max(MAX_WIDTH);

const basis = z.strictObject({
  bspline: z.int().min(0).max(MAX_DEGREE).optional(),
  continuity: z.int().min(-1).max(MAX_DEGREE).optional(),
  trigonometric: z.int().min(1).max(5).optional(),
  pieces: z
    .array(formula)
    .min(1)
    .max(MAX_DEGREE + 1)
    .optional(),
  mirror: z.boolean().optional(),
  knots: z.object({ offsets }).catchall(z.array(formula)).optional(),
});

const stencil = z.strictObject({
  offsets: offsets.optional(),
  weights: z.array(formula).optional(),
  compact: offsets.optional(),
  compactWeights: z.array(formula).optional(),
  upwind: z.boolean().optional(),
  conservative: z.boolean().optional(),
  repeat: z.string().optional(),
});

const globalBasis = z.enum(["chebyshev", "differences"]).optional();

const space = z.strictObject({
  fourier: z.union([z.boolean(), z.strictObject({ modes: formula })]).optional(),
  chebyshev: z.boolean().optional(),
  axes: z.strictObject({ x: globalBasis, y: globalBasis, z: globalBasis, r: globalBasis }).optional(),
  basis: basis.optional(),
  differences: z
    .strictObject({
      order: z
        .int()
        .min(2)
        .max(MAX_WIDTH - 1)
        .optional(),
      compact: offsets.optional(),
      conservative: z.boolean().optional(),
      staggered: z.boolean().optional(),
      summationByParts: z.boolean().optional(),
    })
    .optional(),
  stencils: z.record(z.string(), stencil).optional(),
  volumes: volumesSchema.optional(),
  energy: z.strictObject({ slopes: z.array(offsets).min(1).max(8) }).optional(),
  collocate: z.enum(["knots", "midpoints", "gauss"]).optional(),
  flux: numericalFluxSchema.optional(),
  galerkin: z
    .union([
      z.literal(true),
      z.strictObject({
        points: z.int().min(1).max(20).optional(),
        ends: z.enum(["constrained", "dropped"]).optional(),
      }),
    ])
    .optional(),
  cancel: z
    .strictObject({
      errorOf: listOf(z.string()),
      using: z.enum(["neighbours", "equation"]).optional(),
      ends: z.enum(["one-sided", "omitted"]).optional(),
    })
    .optional(),
  nodal: z.boolean().optional(),
  mesh: meshSchema.optional(),
});

/** A statement or a call of a flow, as text; or a block of steps. */
export type StepDeclaration =
  | string
  | { repeat: string | number; steps: StepDeclaration[]; stop?: StepDeclaration[] }
  | { if: string; steps: StepDeclaration[]; else?: StepDeclaration[] };

const steps: z.ZodType<StepDeclaration[], StepDeclaration[]> = z.lazy(() =>
  z.array(
    z.union([
      z.string(),
      z.strictObject({ repeat: formula, steps, stop: steps.optional() }),
      z.strictObject({ if: z.string(), steps, else: steps.optional() }),
    ]),
  ),
);

const start = z.union([
  z.literal("exact"),
  z.strictObject({
    tableau: tableauSchema.optional(),
    taylor: z.int().min(0).max(10).optional(),
    value: z.string().optional(),
    formula: z.string().optional(),
    next: z.string().optional(),
    steps: steps.optional(),
  }),
]);

const formulaRule = z.strictObject({
  form: z.string().optional(),
  definitions: z.record(z.string(), formula).optional(),
  formula: z.union([z.array(z.string()).min(1).max(MAX_STAGES), z.string()]).optional(),
  levels: z.record(z.string(), z.string()).optional(),
  carry: z.record(z.string(), formula).optional(),
  keeps: z.record(z.string(), z.string()).optional(),
  dissipates: z.record(z.string(), z.string()).optional(),
  velocity: z.tuple([z.int().min(-MAX_STAGES), z.int().max(1)]).optional(),
  start: start.optional(),
  step: z.string().optional(),
  flows: z.record(z.string(), steps).optional(),
  steps: steps.optional(),
  /** On stencils, the tableau that takes each exponential of L in one step. */
  exponential: tableauSchema.optional(),
  /** The steps cover the whole span of time, which they know as `span`. */
  whole: z.boolean().optional(),
  steady: z
    .strictObject({
      first: steps.optional(),
      until: z.string(),
      limit: formula,
      report: z.array(z.string()).optional(),
    })
    .optional(),
  requires: z.record(z.string(), z.string()).optional(),
  directions: z.enum(["sweeps", "factors"]).optional(),
  invariants: z.record(z.string(), z.string()).optional(),
});

/** The rule of one part of a splitting. With `exact`, the others serve where the flow has no closed form. */
const partRule = formulaRule
  .pick({ formula: true, levels: true, definitions: true })
  .extend({ exact: z.boolean().optional(), tableau: tableauSchema.optional() });

const rule = z.enum(["newton", "taylor", "lagged", "explicit", "fixed-point"]);
const rows = listOf(z.string());
const endRows = z.union([
  z.strictObject({ left: rows.optional(), right: rows.optional() }),
  z.array(z.string()),
  z.string(),
]);

export const schemeSchema = z.strictObject({
  $schema: z.string().optional(),
  name: z.string().min(1),
  extends: z.string().optional(),
  description: z.string().optional(),
  source: listOf(z.string()).optional(),
  notes: listOf(z.string()).optional(),
  order: z.strictObject({ space: z.int().optional(), time: z.int().optional() }).optional(),
  parameters: z.record(z.string(), formula).optional(),
  space,
  time: formulaRule.extend({
    tableau: tableauSchema.optional(),
    terms: z.record(z.string(), tableauSchema).optional(),
    recurrence: z.array(z.string()).min(1).max(100).optional(),
    stages: formula.optional(),
    l1: z
      .union([
        z.literal(true),
        z.strictObject({ grading: formula.optional(), tolerance: formula.optional(), centred: z.boolean().optional() }),
      ])
      .optional(),
    staggered: z.array(formula).min(2).max(MAX_STAGES).optional(),
    parts: z.record(z.string(), partRule).optional(),
    split: steps.optional(),
    otherwise: formulaRule.optional(),
  }),
  linearize: z
    .union([
      rule,
      z.strictObject({
        rule,
        corrections: formula.optional(),
        at: z.enum(["latest", "midpoint"]).optional(),
        lag: z.enum(["nonlinear", "all"]).optional(),
      }),
    ])
    .optional(),
  boundary: z
    .strictObject({
      closure: z.enum(["greville", "ghosts"]).optional(),
      dirichlet: z.enum(["rate", "collocate"]).optional(),
      extra: endRows.optional(),
      fit: endRows.optional(),
      absorbing: z.string().optional(),
      only: z.array(z.enum(["dirichlet", "periodic"])).optional(),
      moving: z.literal("cell-per-step").optional(),
    })
    .optional(),
  rewrite: z
    .strictObject({ highestDerivative: z.int().min(1), constraint: z.enum(["imposed", "averaged"]).optional() })
    .optional(),
});

/** Any entry may instead be chosen by a parameter whose value is a word. */
type Choosable<T> =
  | { choose: string; cases: Record<string, T> }
  | (T extends readonly unknown[] ? T : T extends object ? { [K in keyof T]: Choosable<T[K]> } : T);

export type ResolvedScheme = z.output<typeof schemeSchema>;
type Choices = "space" | "time" | "linearize" | "boundary" | "rewrite";
type Declared = { [K in keyof ResolvedScheme]: K extends Choices ? Choosable<ResolvedScheme[K]> : ResolvedScheme[K] };
export type SchemeDeclaration = Declared | (Partial<Declared> & { name: string; extends: string });
export type PartRule = z.output<typeof partRule>;
export type FormulaDeclaration = z.output<typeof formulaRule>;
