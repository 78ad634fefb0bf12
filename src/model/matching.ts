/** Gives as many rows as it can an unknown of their own, by augmenting paths. Returns the row of each such unknown. */
export function matching(candidates: readonly (readonly string[])[]): Map<string, number> {
  const holder = new Map<string, number>();
  const place = (row: number, tried: Set<string>): boolean => {
    const unknown =
      candidates[row].find((each) => !holder.has(each)) ??
      candidates[row].find((each) => !tried.has(each) && place(holder.get(each) ?? row, tried.add(each)));
    if (unknown !== undefined) holder.set(unknown, row);
    return unknown !== undefined;
  };
  for (const row of candidates.keys()) place(row, new Set());
  return holder;
}
