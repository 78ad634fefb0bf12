/** The conditions of a tableau are far shorter in its nodes than in the entries that sum to them. */
import type { Subject } from "./bench.ts";

/** The same family, with the sum of each row that has several free entries in place of the first of them. */
export function withRowSums(subject: Subject): Subject | undefined {
  const { declaration, free, set } = subject;
  const { tableau } = declaration.time;
  if (typeof tableau !== "object" || !("A" in tableau)) return undefined;
  const parameters = { ...declaration.parameters };
  // The words of the entries, without the keys, of which `b` and `c` may name parameters too.
  const words = JSON.stringify([declaration.time, parameters]).match(/\b\w+\b(?!":)/g) ?? [];
  // Such an entry is a free parameter that stands nowhere else.
  const isFreeEntry = (entry: string) => free.includes(entry) && words.filter((word) => word === entry).length === 1;
  const [nodes, sums] = [new Map<string, string>(), new Map<string, string>()];
  const onlyInRow: string[] = [];
  for (const [i, row] of tableau.A.entries()) {
    const [first, second] = row.map(String).filter(isFreeEntry);
    const name = [`c${i + 1}`, `node${i + 1}`].find((each) => !Object.hasOwn(parameters, each));
    if (first && !second) onlyInRow.push(first);
    if (!second || !name) continue;
    parameters[name] = row.map((entry) => `(${isFreeEntry(`${entry}`) ? parameters[entry] : entry})`).join(" + ");
    sums.set(name, row.filter((entry) => entry !== 0).join(" + "));
    parameters[first] = [
      name,
      ...row
        .filter((entry) => entry !== first && entry !== 0)
        .map((entry) => (isFreeEntry(`${entry}`) ? entry : `(${entry})`)),
    ].join(" - ");
    nodes.set(first, name);
  }
  if (nodes.size === 0) return undefined;
  const changed = { ...declaration, parameters };
  const others = free.filter((name) => !nodes.has(name) && !onlyInRow.includes(name));
  return {
    ...subject,
    input: changed,
    declaration: changed,
    set: { ...set, scheme: {} },
    free: [...others, ...onlyInRow, ...nodes.values()],
    replaced: [...nodes.keys()],
    sums,
  };
}
