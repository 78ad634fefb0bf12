/** Reports whose costly parts are worked out when they are first read. */
import type { Claim } from "../../analyze/check/claim.ts";

export type Deferred<Report> = { [Key in keyof Report]: () => Report[Key] };

export function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}

/** Adds keys that read, copy, print and serialize like any others. A program that wants one figure pays for no more. */
export function withDeferred<Ready extends object, Later extends object>(
  ready: Ready,
  later: Deferred<Later>,
): Ready & Later {
  for (const [key, compute] of Object.entries<() => unknown>(later)) {
    const set = (value: unknown) =>
      Object.defineProperty(ready, key, { value, writable: true, enumerable: true, configurable: true }) && value;
    Object.defineProperty(ready, key, { get: () => set(compute()), set, enumerable: true, configurable: true });
  }
  return Object.defineProperty(ready, Symbol.for("nodejs.util.inspect.custom"), {
    value: () => ({ ...ready }),
    configurable: true,
  }) as Ready & Later;
}

type Outcome = Pick<Claim<unknown>, "evidence" | "note">;

/** How each of some claims fares, which is checked when it is first asked for. */
export type Outcomes<Name extends string> = Record<Name, () => Outcome>;

/** The keys of a report that give those outcomes. Reading one outcome checks no other claim. */
export function evidenceParts<Name extends string>(claims: Outcomes<Name>) {
  const each = <Value>(pick: (outcome: Outcome) => Value) => {
    const later = Object.entries<() => Outcome>(claims).map(([name, claim]) => [name, () => pick(claim())]);
    return withDeferred<object, Record<Name, Value>>({}, Object.fromEntries(later));
  };
  return { evidence: () => each(({ evidence }) => evidence), evidenceNotes: () => each(({ note }) => note) };
}
