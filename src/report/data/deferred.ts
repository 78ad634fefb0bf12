/** Reports whose costly parts are worked out when they are first read. */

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
