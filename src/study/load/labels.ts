/** Each scheme's declared name, with a number where two files have the same. */
export function labelsOf(declarations: readonly unknown[]): string[] {
  const names = declarations.map((data) => String((data as { name?: unknown } | undefined)?.name));
  return names.map((name, k) => (names.indexOf(name) < k ? `${name} (${k + 1})` : name));
}
