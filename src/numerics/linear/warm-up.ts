/**
 * Calls a kernel some times on an empty range. V8 notes the types in a function only after its first calls. If one of
 * those runs a long loop, the function is compiled without them, and stays two or three times slower for a long while.
 */
export function warmUp(call: () => unknown): void {
  for (let i = 0; i < 24; i++) call();
}
