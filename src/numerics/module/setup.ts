/** The options of a solver, checked and handed to its emitted `build` function. */

import { InputError } from "../errors.ts";
import { type Rows, type Table, type TableDefinition, tableOf } from "../functions/table.ts";
import { Mesh } from "../mesh/mesh.ts";
import { knotsThrough } from "../mesh/through.ts";
import type { Zone } from "../remeshing/knots.ts";

/** The names that a module knows. Its types refuse any other that is written out. */
export interface SolverNames {
  field: string;
  parameter: string;
  schemeParameter: string;
  function: string;
  table?: string;
  probe?: string;
}

/** One of the `Known` names, or a string that is found only as the program runs. */
export type Name<Known extends string, Given extends string> = Known | (string extends Given ? Given : never);

export type ByName<Known extends string, Value> = string extends Known
  ? Readonly<Record<string, Value>>
  : { readonly [Key in Known]?: Value };

type Supplied = (...args: number[]) => number;

/** What the data of a problem ask of an adaptive mesh, at the start and throughout: zones of narrow cells, and knots. */
export type Detail = { [When in "initial" | "lasting"]?: { zones?: readonly Zone[]; breaks?: readonly number[] } };

/** The `cells` of an adaptive mesh, unless they are given. */
export const FEWEST_ADAPTED = 8;

export interface SolverOptions<Names extends SolverNames = SolverNames> {
  /** The number of intervals: one for every axis, or one for each. A list of knots implies it, and an adaptive mesh has no fewer. */
  cells?: number | readonly number[];
  /** The longest step. Left out where the scheme sets its own. */
  dt?: number;
  /** Chooses the steps, so that the error in time is about this share of the size of each field. */
  tol?: number;
  /** Takes each step from this Courant number, and none longer than dt. */
  cfl?: number;
  /** For an adaptive mesh, which could otherwise miss what lies between the points of its first cells. */
  detail?: Detail;
  parameters?: ByName<Names["parameter"], number>;
  /** In place of the formulas under the problem's `functions`. The derivative of g by t is `g_t`. */
  functions?: ByName<Names["function"], Supplied>;
  /** In place of the rows of the problem's `tables`. */
  tables?: ByName<Names["table"] & string, Rows>;
  /** For a problem with `initialFrom`, the other problem's result at this grid's points, by component. */
  given?: Readonly<Record<string, ArrayLike<number>>>;
  /** On an uneven mesh, `knots` lists the knots. */
  schemeParameters?: ByName<Names["schemeParameter"], number | readonly number[]>;
}

/** What is known of a solver before it is built. */
export interface About {
  scheme: string;
  problem: string;
  fields: readonly string[];
  /** Those of the fields that depend on t alone, and so are the same at every point. */
  lumped?: readonly string[];
  /** Those of the fields that are complex. */
  complex?: readonly string[];
  /** The name of each axis, where they are not x, y and z. */
  axes?: readonly string[];
  parameters: readonly string[];
  schemeParameters: readonly string[];
  /** The value that each parameter has unless it is given one. Modules from before version 0.2 do not say. */
  defaults?: Record<"parameters" | "schemeParameters", Readonly<Record<string, number>>>;
  /** The functions that a caller may supply, each with the names of its arguments. */
  functions?: Readonly<Record<string, readonly string[]>>;
  /** The tables whose rows a caller may replace. */
  tables?: readonly string[];
  probes?: readonly string[];
  /** The condition on which a run ends early. */
  stop?: string;
  /** Whether each axis is periodic. */
  periodic: readonly boolean[];
  minimumCells: number;
  /** Given a tolerance, the mesh follows the solution. */
  adapts?: boolean;
}

type MeshMap = (s: number, cells: number) => number;

const OPTIONS: readonly string[] = [
  "cells",
  "dt",
  "tol",
  "cfl",
  "parameters",
  "schemeParameters",
  "functions",
  "tables",
  "given",
  "detail",
];
const MAX_CELLS = 10_000_000;
const MAX_GRID = 150_000_000;

/** The cells of the whole grid, or 0 where a list of knots gives them. */
export function sizeOf({ periodic }: About, cells: SolverOptions["cells"]): number {
  const given = [cells ?? []].flat();
  return periodic.reduce((total, _, axis) => total * (given[axis] ?? given[0]), 1) || 0;
}

const choicesOf = (names: readonly string[] = [], otherwise = "It has none.") =>
  names.length ? `Choose from: ${names.join(", ")}.` : otherwise;

/** Refuses an option, or a name within one, that the solver does not have. */
function checkNames(about: About, options: SolverOptions): void {
  const stray = Object.entries(options).find(([key, value]) => value !== undefined && !OPTIONS.includes(key))?.[0];
  if (stray !== undefined) {
    const remedy = `${choicesOf(OPTIONS)} The initial values and the span of time belong to the problem.`;
    throw new InputError(`a solver has no option "${stray}".`, remedy);
  }
  for (const kind of ["parameters", "schemeParameters", "tables"] as const) {
    const unknown = Object.keys(options[kind] ?? {}).find((name) => !about[kind]?.includes(name));
    const noun = kind === "tables" ? "table" : "parameter";
    if (unknown !== undefined)
      throw new InputError(`this solver has no ${noun} "${unknown}".`, choicesOf(about[kind]), [kind]);
  }
  const names = Object.keys(about.functions ?? {});
  for (const [name, given] of Object.entries(options.functions ?? {})) {
    const [whole] = name.split("_");
    const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["functions", name]);
    if (!names.includes(whole))
      throw refuse(
        `this solver has no function "${whole}".`,
        choicesOf(names, "Declare it under the problem's `functions`."),
      );
    if (typeof given !== "function") throw refuse("this is not a function.", "Give one, such as `(t) => 1`.");
    if (!options.functions?.[whole]) throw refuse(`this is a derivative of ${whole}.`, `Give ${whole} too.`);
  }
}

export class Setup {
  /** Whether the module has asked for the values of another result. */
  takesGiven = false;
  /** The value of each parameter. */
  readonly values: Record<"parameters" | "schemeParameters", Record<string, number>> = {
    parameters: {},
    schemeParameters: {},
  };

  constructor(
    private readonly about: About,
    private readonly options: SolverOptions,
  ) {
    checkNames(about, options);
    for (const kind of ["parameters", "schemeParameters"] as const) {
      const numbers = Object.entries(options[kind] ?? {}).filter(([, value]) => typeof value === "number");
      Object.assign(this.values[kind], about.defaults?.[kind], Object.fromEntries(numbers));
    }
  }

  get size(): number {
    return sizeOf(this.about, this.options.cells);
  }

  /** The fewest cells of a mesh that follows the solution; and undefined if the mesh stays. */
  get adapted(): number | undefined {
    const { about, options } = this;
    if (!about.adapts || options.tol === undefined) return undefined;
    return [options.cells ?? Math.max(FEWEST_ADAPTED, about.minimumCells)].flat()[0];
  }

  /** A function of the caller's, or one of its derivatives. The problem's formula serves unless the function is given. */
  supplied(name: string, fallback: Supplied): Supplied {
    const { functions = {} } = this.options;
    const [whole] = name.split("_");
    if (!Object.hasOwn(functions, whole)) return fallback;
    const given = functions[name];
    if (!given) {
      const remedy = `Give it as ${name}, with the arguments of ${whole}.`;
      throw new InputError(`${this.about.scheme} needs a derivative of ${whole} here.`, remedy, ["functions"]);
    }
    return (...args) => {
      const value = given(...args);
      if (typeof value === "number") return value;
      throw new InputError(`${name}(${args.join(", ")}) gives ${value}.`, "Have it return a number.", ["functions"]);
    };
  }

  table(name: string, definition: TableDefinition): Table {
    const { tables = {} } = this.options;
    return tableOf(name, definition, Object.hasOwn(tables, name) ? tables[name] : undefined);
  }

  parameter(name: string, fallback: number): number {
    return this.read("parameters", name, fallback);
  }

  schemeParameter(name: string, fallback: number): number {
    return this.read("schemeParameters", name, fallback);
  }

  /** One real part of the result that the problem starts from, at the grid's nodes. */
  given(name: string, nodes: number): ArrayLike<number> {
    this.takesGiven = true;
    const values = this.options.given?.[name];
    if (values?.length === nodes) return values;
    const reason = values ? `${name} has ${values.length} values for ${nodes} nodes.` : `${name} is missing.`;
    throw new InputError(reason, `${this.about.problem} starts from another's result; give it on this grid.`, [
      "given",
    ]);
  }

  /** `declared` is the mesh that the scheme declares: its knots, the fraction of the domain at each s in [0, 1], or places for knots. */
  mesh(
    axis: number,
    left: number,
    right: number,
    declared?: readonly number[] | MeshMap | { through: readonly number[] },
  ): Mesh {
    const { minimumCells, periodic, scheme } = this.about;
    const given = this.options.schemeParameters?.knots;
    if (typeof given === "number") throw new InputError("`knots` is one number.", "Give a list, such as [0, 0.4, 1].");
    let knots = given ?? (declared && typeof declared === "object" && !("through" in declared) ? declared : undefined);
    const { adapted } = this;
    const counts = [
      (knots && adapted ? undefined : (this.options.cells ?? adapted)) ?? (knots ? knots.length - 1 : []),
    ].flat();
    if (counts.length > 1 && counts.length !== periodic.length) {
      throw new InputError(
        `there are ${counts.length} numbers for ${periodic.length} ${periodic.length > 1 ? "axes" : "axis"}.`,
        "Give one for all, or one for each.",
        ["cells"],
      );
    }
    const cells: number | undefined = counts[axis] ?? counts[0];
    if (sizeOf(this.about, counts) > MAX_GRID) {
      throw new InputError(`the grid has more than ${MAX_GRID} cells.`, "Use fewer.", ["cells"]);
    }
    if (cells === undefined || !Number.isInteger(cells) || cells < minimumCells || cells > MAX_CELLS) {
      const remedy = `Give a whole number from ${minimumCells} to ${MAX_CELLS}.`;
      const reason =
        cells === undefined ? "the number of cells is missing." : `${scheme} cannot run on ${cells} cells.`;
      throw new InputError(reason, remedy, ["cells"]);
    }
    if (knots && knots.length !== cells + 1) {
      const remedy = periodic.length > 1 ? "Give that number for this axis." : "Leave `cells` out.";
      throw new InputError(`${knots.length} knots make ${knots.length - 1} cells, not ${cells}.`, remedy);
    }
    if (!knots && typeof declared === "function") {
      knots = Array.from({ length: cells + 1 }, (_, j) => left + (right - left) * declared(j / cells, cells));
    }
    if (!knots && declared && "through" in declared) knots = knotsThrough(declared.through, left, right, cells);
    return new Mesh(left, right, cells, periodic[axis], knots);
  }

  private read(kind: "parameters" | "schemeParameters", name: string, fallback: number): number {
    const given = this.options[kind] ?? {};
    const value = Object.hasOwn(given, name) ? given[name] : fallback;
    if (!(typeof value === "number" && Number.isFinite(value)))
      throw new InputError(`the value is ${value}.`, "Give one finite number.", [kind, name]);
    this.values[kind][name] = value;
    return value;
  }
}
