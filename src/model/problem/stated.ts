/** What a problem is, once it has been read. */
import type { InputError } from "../../numerics/errors.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import type { Table } from "../../symbolic/supplied.ts";
import type { Parameter } from "../parameters.ts";
import type { Equation } from "./equations.ts";
import type { Extras } from "./extras.ts";
import type { FluxForm } from "./fluxes.ts";
import type { NamedParts } from "./parts.ts";
import type { Probes } from "./probes.ts";
import type { Condition, Ends } from "./sides.ts";
import type { Lookup } from "./tables.ts";

export interface Interface {
  axis: number;
  at: Expr;
  /** By field: its jump, over its flux. */
  resistances: ReadonlyMap<string, Expr>;
}

export interface Problem extends Extras, Probes {
  name: string;
  description?: string;
  fields: readonly string[];
  /** Those of the fields that depend on t alone. */
  lumped: readonly string[];
  /** Those of the fields, own or given, that are complex. */
  complex: readonly string[];
  /** Where `fields` are real and imaginary parts: the fields as they were stated. */
  stated?: readonly string[];
  /** And, if any of them is complex, the problem in those. */
  unsplit?: Problem;
  /** Where nonlocal terms are held as parameters, for the analysis: the problem that has them, and the term behind each. */
  holding?: { whole: Problem; terms: ReadonlyMap<Sym, Expr> };
  /** The equations are already those on the turning grid. */
  turned?: boolean;
  /** The first axis is a radius and the second an angle, though their symbols are those of x and y. */
  polar: boolean;
  /** For a cylinder or a sphere, whose one axis is a radius with the symbol of x: the power of that in an area. Otherwise 0. */
  radial: number;
  /** The problem whose result `initial` draws on. */
  source?: Problem;
  parameters: readonly Parameter[];
  /** The functions that the caller of a solver may supply, with their arguments. */
  functions: readonly (readonly [name: string, args: readonly string[]])[];
  tables: readonly Table[];
  /** Where the problem, as it was stated, reads them. */
  lookups: readonly Lookup[];
  equations: readonly Equation[];
  /** The equations with their fluxes whole, for a scheme that keeps them so. */
  fluxForm(): FluxForm;
  /** Where a flux may jump, the refusal that awaits any other scheme: `equations` then hold only between the jumps. */
  jump?: InputError;
  interfaces: readonly Interface[];
  /** An interval for each axis. */
  domain: readonly (readonly [Expr, Expr])[];
  /** [0, 1] for a bound state or a steady one, which have no span. */
  time: readonly [Expr, Expr];
  /** Where the start may be late beside the span: that start. T, in `time` and in every formula, is then the time since it. */
  epoch?: Expr;
  /** Time runs from the epoch to an earlier end. T is then the time before the epoch, and each derivative in t is by that. */
  backwards?: boolean;
  /** A state of rest is sought. Unless the equations `evolve` as stated, their time derivatives are a device of the search. */
  steady?: { evolves: boolean; linear: boolean; nonlocal: boolean };
  /** By the name of a field or of its time derivative. In these, t is the initial time. */
  initial: ReadonlyMap<string, Expr>;
  /** For each axis. */
  boundary: readonly Ends<Condition>[];
  /** The domain is a window on an unbounded one, and the scheme is to let waves out. */
  absorbing: boolean;
  exact: ReadonlyMap<string, Expr>;
  invariants: ReadonlyMap<string, Expr>;
  parts?: NamedParts<Problem>;
}

/** The names of a problem's fields and parameters. */
export const namesOf = ({ fields, parameters }: Pick<Problem, "fields" | "parameters">): string[] => [
  ...fields,
  ...parameters.map(({ symbol }) => symbol.name),
];

/** The name that is wanted for a new field, made longer until it is free. */
export const unusedName = (wanted: string, taken: readonly string[]): string =>
  taken.includes(wanted) ? unusedName(`${wanted}0`, taken) : wanted;
