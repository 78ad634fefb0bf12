/** The roots of one wave after another, joined into continuous branches. */

import type { Complex } from "../algebra/complex.ts";
import { distance, modulus } from "../algebra/complex.ts";

/** Puts items in the order of their nearest targets, the closest pairs first, and any others after them. */
export function matched<Item>(
  targets: readonly Item[],
  items: readonly Item[],
  gap: (a: Item, b: Item) => number,
): Item[] {
  const pairs = targets.flatMap((target, i) => items.map((item, j) => ({ i, j, gap: gap(target, item) })));
  const chosen = new Map<number, number>();
  for (const { i, j } of pairs.sort((a, b) => a.gap - b.gap))
    if (!chosen.has(i) && ![...chosen.values()].includes(j)) chosen.set(i, j);
  const others = items.filter((_, j) => ![...chosen.values()].includes(j));
  return [...targets.map((target, i) => items[chosen.get(i) ?? -1] ?? target), ...others];
}

/** Follows each root through a list of sets of roots. Continuing its slope keeps two that cross apart. */
export function followed(sets: readonly Complex[][]): Complex[][] {
  const steps = [sets[0]];
  for (const roots of sets.slice(1)) {
    const [last, before = last] = steps.toReversed();
    const ahead = last.map(([re, im], k): Complex => [2 * re - before[k][0], 2 * im - before[k][1]]);
    steps.push(matched(ahead, roots, distance).slice(0, last.length));
  }
  return sets[0].map((_, k) => steps.map((roots) => roots[k]));
}

/** The angle by which each root turns a wave back, without jumps of a full turn. */
export function phases(roots: readonly Complex[]): number[] {
  const angles: number[] = [];
  for (const root of roots) {
    const angle = -Math.atan2(Math.abs(root[1]) < 1e-12 * modulus(root) ? 0 : root[1], root[0]);
    const turns = Math.round(((angles.at(-1) ?? 0) - angle) / (2 * Math.PI + 1e-9));
    angles.push(angle + 2 * Math.PI * turns);
  }
  return angles;
}
