/** A solver's state as plain data, which `structuredClone` and JSON both keep exactly. */
import { InputError } from "../errors.ts";
import type { About, SolverOptions } from "../module/setup.ts";
import { misfit, Restoring, type Shape } from "./archive.ts";

export const STATE_FORMAT = 1;
/**
 * Raise this whenever a `Keeper` saves other fields than before, or a class within it does. A state of another layout then
 * gives its solution alone, as one of another module does, and cannot leave a matrix half filled.
 */
const KEEPERS_LAYOUT = 3;

export interface SolverState {
  format: number;
  scheme: string;
  problem: string;
  /** The cells that the solver started with, along each axis. */
  cells: number[];
  t: number;
  steps: number;
  options: Pick<SolverOptions, "dt" | "tol" | "cfl" | "parameters" | "schemeParameters">;
  /** A hash of the code that saved it. Other code takes the solution, and none of the kept matrices. */
  code: number;
  shapes: Shape[];
  bits: Uint32Array;
}

/** Fowler, Noll and Vo's hash. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

/** The `code` of a state, from the function that builds the module's model. */
export const codeOf = (build: object): number => hashOf(`${KEEPERS_LAYOUT} ${build}`);

/** Refuses what is no state of this solver. */
export function opened(state: SolverState, about: About, cells: readonly number[]): Restoring {
  if (!(state?.format === STATE_FORMAT && Array.isArray(state.shapes) && state.bits))
    throw new InputError("this is no state that this version has saved.", "Give what `save` returned.");
  const [saved, present] = [state, { ...about, cells }].map(
    (each) => `${each.scheme} on ${each.problem} with ${String(each.cells).replaceAll(",", " x ")} cells`,
  );
  if (saved !== present)
    throw new InputError(`this is a state of ${saved}, and the solver is ${present}.`, misfit().remedy);
  // JSON turns a typed array into a record.
  const bits = new Uint32Array(ArrayBuffer.isView(state.bits) ? state.bits : Object.values<number>(state.bits));
  const timeless = Boolean(about.tables) || Object.values(about.functions ?? {}).some((names) => !names.includes("t"));
  return new Restoring(state.shapes, bits, timeless);
}
