import type { SparseRows } from "./sparse-rows.ts";

/**
 * The strongly connected components of a matrix: the groups of rows that read one another's unknowns, each group after
 * those that it reads. This is the depth-first search of Tarjan (1972), with a list for the path in place of recursion.
 */
export function stronglyConnected({ starts, columns, size }: SparseRows): number[][] {
  const groups: number[][] = [];
  /** For each row: when the search came to it, the earliest open row that it leads to, and its next entry to follow. */
  const [entered, lowest, next] = [new Int32Array(size), new Int32Array(size), starts.slice(0, size)];
  /** The rows that the search has come to, and that are in no group yet. */
  const open: number[] = [];
  const path: number[] = [];
  const DONE = size + 1;
  for (let root = 0, count = 0; root < size; root++) {
    if (!entered[root]) path.push(root);
    while (path.length) {
      const row = path[path.length - 1];
      if (!entered[row]) {
        entered[row] = lowest[row] = ++count;
        open.push(row);
      }
      for (; next[row] < starts[row + 1] && entered[columns[next[row]]]; next[row]++)
        lowest[row] = Math.min(lowest[row], lowest[columns[next[row]]]);
      if (next[row] < starts[row + 1]) {
        path.push(columns[next[row]]);
        continue;
      }
      path.pop();
      if (lowest[row] < entered[row]) continue;
      groups.push(open.splice(open.lastIndexOf(row)).sort((a, b) => a - b));
      for (const member of groups[groups.length - 1]) lowest[member] = DONE;
    }
  }
  return groups;
}
