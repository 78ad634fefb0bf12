/** The format of a problem file. */
import { z } from "zod";
import { formula, listOf } from "../validate.ts";

const named = z.record(z.string(), formula);
const interval = z.tuple([formula, formula]);
const conditions = listOf(z.string()).optional();

const column = z.union([z.string(), z.int().min(1)]);
const table = z.strictObject({
  points: z.array(interval).optional(),
  file: z.string().min(1).optional(),
  by: listOf(column).optional(),
  value: column.optional(),
  between: z.enum(["linear", "step", "spline"]).optional(),
  outside: z.enum(["refuse", "hold", "periodic"]).optional(),
  missing: z.enum(["refuse", "skip"]).optional(),
  decimal: z.enum([".", ","]).optional(),
  dates: z.enum(["day-first", "month-first", "serial", "none"]).optional(),
  origin: z.string().optional(),
  unit: z.enum(["seconds", "minutes", "hours", "days"]).optional(),
});

export const problemSchema = z.strictObject({
  $schema: z.string().optional(),
  name: z.string().min(1),
  description: z.string().optional(),
  equations: listOf(z.string()),
  lumped: listOf(z.string()).optional(),
  parameters: named.optional(),
  definitions: named.optional(),
  functions: named.optional(),
  tables: z.record(z.string(), table).optional(),
  coordinates: z.enum(["cartesian", "polar", "cylindrical", "spherical"]).optional(),
  domain: z.strictObject({
    x: interval.optional(),
    y: interval.optional(),
    z: interval.optional(),
    r: interval.optional(),
    theta: interval.optional(),
  }),
  time: z.union([interval, z.literal("steady")]).optional(),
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
      inner: conditions,
      outer: conditions,
    }),
  ]),
  exact: named.optional(),
  invariants: named.optional(),
  probes: named.optional(),
  stop: z.string().optional(),
  parts: z.record(z.string(), listOf(formula)).optional(),
  manufactured: z.boolean().optional(),
  pointSources: z.array(z.strictObject({ field: z.string(), at: z.array(formula), amplitude: formula })).optional(),
  interfaces: z
    .array(
      z.strictObject({
        x: formula.optional(),
        y: formula.optional(),
        z: formula.optional(),
        r: formula.optional(),
        resistance: z.union([formula, named]).optional(),
      }),
    )
    .optional(),
  hamiltonian: z.strictObject({ coordinate: z.string(), momentum: z.string(), density: formula }).optional(),
  rotatingFrame: formula.optional(),
  boundState: z.strictObject({ masses: named }).optional(),
  initialFrom: z.string().optional(),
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

const asIn = (example: string) => `Write it as in \`${example}\`.`;

/** The way out of an entry of the wrong shape, by its path. */
export const EXAMPLES = {
  equations: asIn("equations: [u_t = u_xx]"),
  lumped: asIn("lumped: [m]"),
  parameters: asIn("parameters: {a: 1, b: 2*pi}"),
  definitions: asIn("definitions: {f: sin(x)}"),
  functions: asIn('functions: {"g(t)": sin(t)}'),
  tables: asIn("tables: {g: {points: [[0, 15], [60, 12]]}}"),
  "tables.*": "Write `{points: [[0, 15], [60, 12]]}` or `{file: weather.csv, by: time, value: temperature}`.",
  interfaces: asIn("interfaces: [{x: 0.3, resistance: 0.01}]"),
  "interfaces.*": asIn("{x: 0.3, resistance: 0.01}"),
  probes: asIn('probes: {centre: "at(u, 0.5)", mass: "integral(u)"}'),
  stop: asIn('stop: "centre >= 75"'),
  domain: asIn("domain: {x: [0, 1]}"),
  "domain.*": "Call the axes x, y and z, as in `x: [0, 1]`; `definitions: {S: x}` gives one a second name.",
  time: "Write it as in `time: [0, 1]`, or `time: steady`.",
  initial: asIn("initial: {u: sin(x)}"),
  boundary: "Write `boundary: periodic`, `{all: u = 0}` or `{left: u = 0, right: u_x = 0}`.",
  "boundary.*": "Give `left`, `right` or `all`, with conditions as in `left: u = 0` or `left: [u = 0, v_x = 1]`.",
  exact: asIn("exact: {u: sin(x - t)}"),
  parts: asIn("parts: {stiff: u_xx, mild: u*(1 - u)}"),
  invariants: asIn("invariants: {mass: u}"),
};

export type ProblemDeclaration = z.input<typeof problemSchema>;
export type TableDeclaration = z.input<typeof table>;
