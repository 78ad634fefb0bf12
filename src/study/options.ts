/** No option passes in silence: one that is unknown is refused, and one that has no effect gets a warning. */
import { InputError } from "../numerics/errors.ts";
import { suggest } from "../symbolic/spelling.ts";
import { host } from "./host.ts";

/** The options that a function knows. As the keys of a record, the compiler lets none be missed. */
export const keys = <Key extends string>(...names: Key[]) =>
  Object.fromEntries(names.map((key) => [key, true])) as Record<Key, true>;

/** `call`, with a check that its argument at `position` has only these keys. */
export function checked<Call extends (...args: never[]) => unknown, Position extends number>(
  call: Call,
  position: Position,
  known: Record<keyof NonNullable<Parameters<Call>[Position]>, true>,
): Call {
  const guarded = (...args: Parameters<Call>) => {
    const given = Object.entries(args[position] ?? {});
    const [stray] = given.find(([key, value]) => value !== undefined && !Object.hasOwn(known, key)) ?? [];
    if (stray === undefined) return call(...args);
    throw new InputError(`${call.name} has no option "${stray}".`, suggest(stray, Object.keys(known)));
  };
  // An asynchronous function rejects, and never throws.
  return (call.constructor === Function ? guarded : async (...args: Parameters<Call>) => guarded(...args)) as Call;
}

/** A warning for each of these options that the user has given, though it has no effect. */
export const notUsed = (why: string, options: object): string[] =>
  Object.entries(options).flatMap(([key, value]) => (value === undefined ? [] : `${why}, so ${key} is not used.`));

/** Refuses a file for the `history` of probes where there can be none. */
export function checkHistory({ history }: { history?: string }, steady: boolean, hasProbes: boolean): void {
  if (history === undefined) return;
  if (steady)
    throw new InputError("a steady state has no history.", "Leave this out. The report has the probes.", ["history"]);
  if (!hasProbes) throw new InputError("the problem has no `probes`.", "Add some, or leave this out.", ["history"]);
}

/** Refuses at once a file that no chart can be written to, and gives the function that writes one there. */
export async function chartTarget(plot: string | undefined, inputs: readonly unknown[]) {
  if (plot === undefined) return undefined;
  if (/.\.svg$/i.test(plot)) return host.target(plot, inputs);
  throw new InputError("the format is not known.", "End the name in .svg.", [], plot);
}

export const NO_SPAN = "a steady state has no span of time";
