/** The kernel of an explicit stage on a grid, which finds each inner node in one pass. */
import { OLD } from "../../derive/time/plan.ts";
import { range } from "../../symbolic/lists.ts";
import type { Loads } from "../loops/loads.ts";
import { HERE, type Shift } from "../loops/shifts.ts";
import { block, type Code, comment, INDEPENDENT, interleaved, neededOf, plus, UNROLLED } from "../text/code.ts";
import { members } from "../text/literal.ts";
import { FROM, INDICES, inStrips, loopAlong, nodeAt, TO } from "./loops.ts";
import type { Nodes } from "./nodes.ts";
import type { Outcome } from "./outcome.ts";

/** The size of a tile, and the shifts of its nodes. */
const [ROWS, COLUMNS] = [2, 4];
const TILE = range(0, ROWS - 1).flatMap((j) => range(0, COLUMNS - 1).map((k) => [k, j, 0]));

/** The statements that find and store the unknowns at some shifts. `then` adds more for each shift, given their names. */
function solved(
  nodes: Nodes,
  outcome: Outcome,
  loads: Loads,
  shifts: readonly Shift[],
  then: (names: string[], k: number) => Code,
) {
  const { arrays } = outcome;
  const store = (values: string[], k: number) => {
    const names = arrays.map((_, r) => outcome.name(r, shifts.length > 1 ? k : undefined));
    return [
      ...values.map((value, r) => `const ${names[r]} = ${loads.at(arrays[r].start, shifts[k])} + ${value};`),
      ...arrays.map(({ target }, r) => `${target}[${nodeAt(shifts[k])}] = ${names[r]};`),
      ...then(names, k),
    ];
  };
  return nodes.at(loads, shifts, store, "term");
}

/**
 * The loop over the tiles of the rows from `top` on, from the column `split`. Each node also adds the increment to the
 * level at the shift `behind` it. The old values that a tile hands on to the next are those that it has overwritten.
 */
function tileLoop(nodes: Nodes, outcome: Outcome, behind: (shift: Shift) => Shift) {
  const { arrays } = outcome;
  const loads = nodes.loads();
  const { statements, temporaries } = solved(nodes, outcome, loads, TILE, (names, k) => {
    const at = behind(TILE[k]);
    const inTile = TILE.findIndex((shift) => String(shift) === String(at));
    const increment = (r: number) => (inTile < 0 ? `${arrays[r].start}[${nodeAt(at)}]` : outcome.name(r, inTile));
    return [
      ...arrays.map(({ base }, r) => `${base}[${nodeAt(at)}] = ${loads.at(base, at)} + ${increment(r)};`),
      ...names.map((name) => `zero *= ${name};`),
    ];
  });
  const { before, top, bottom } = loads.sliding(0, COLUMNS);
  const loop = [
    `const row = ${nodes.rowStart(INDICES.with(1, "top"))};`,
    ...neededOf(new Map([["jy", "top"]]), statements),
    `let node = ${nodes.small("row + split")};`,
    ...before,
    "let zero = 0;",
    ...block(`for (const end = ${nodes.small(`row + ${TO[0]}`)}; node < end; node += ${COLUMNS}) {`, [
      ...neededOf(new Map([["jx", "node - row"]]), statements),
      ...interleaved(top, statements),
      ...bottom,
    ]),
    "total += zero;",
  ];
  return { loop, temporaries };
}

/** The values of `nodes` are how far each unknown lies above its start. */
export function explicitKernel(nodes: Nodes, outcome: Outcome): Code {
  const loads = nodes.loads();
  const single = solved(nodes, outcome, loads, [HERE], (names) => [`total += ${names.join(" + ")};`]);
  const atNode = loads.before(single.statements);
  const kernel = (loops: Code) =>
    nodes.kernel("update", "Solves at each inner node:", [], ["let total = 0;", ...loops, "return total;"]);
  if (!outcome.inPlace) return kernel(nodes.around(atNode));

  // A slice of the grid takes its increment once no node is left to read it, which is `lag` slices later.
  const outer = nodes.axes.length - 1;
  const reads = nodes.reads(OLD.name);
  const isDiagonal = (at: Shift) => at[outer] !== 0 && at.slice(0, outer).some(Boolean);
  const lag = Math.max(1, ...reads.map((at) => Math.abs(at[outer]) + Number(isDiagonal(at))));
  const behind = (shift: Shift) => shift.with(outer, shift[outer] - lag);
  const isPastLag = (index: string) => `${index} >= first + ${2 * lag}`;
  const trailing = nodeAt(behind(HERE));
  const adding = outcome.arrays.map(({ base, start }) => `${base}[${trailing}] += ${start}[${trailing}];`);
  const row = (body: Code, last = TO[0]) => [
    INDEPENDENT,
    ...loopAlong(0, [`const node = ${nodes.node()};`, ...body], FROM[0], last),
  ];
  const addBehind = (last?: string) => block(`if (${isPastLag(INDICES[outer])}) {`, row(adding, last));
  const [firstRow, lastRow] = outer > 1 ? [FROM[1], TO[1]] : ["first", "last"];

  const tiles = nodes.cheap && reads.every(([by]) => by >= -COLUMNS) ? tileLoop(nodes, outcome, behind) : undefined;
  const slice = tiles
    ? block(`for (let top = ${firstRow}; top <= ${lastRow}; top += ${ROWS}) {`, [
        `const bottom = Math.min(${plus("top", ROWS - 1)}, ${lastRow});`,
        ...comment(`Tiles of ${ROWS} by ${COLUMNS} nodes take the columns from this one on.`),
        `let split = ${TO[0]} + 1;`,
        UNROLLED,
        `if (bottom === ${plus("top", ROWS - 1)} && ${isPastLag(outer > 1 ? INDICES[outer] : "top")}) split = ${FROM[0]} + ((split - ${FROM[0]}) % ${COLUMNS});`,
        ...loopAlong(1, row(atNode, "split - 1"), "top", "bottom"),
        UNROLLED,
        ...block(`if (split <= ${TO[0]}) {`, tiles.loop),
        ...loopAlong(1, addBehind("split - 1"), "top", "bottom"),
      ])
    : loopAlong(1, [...row(atNode), ...addBehind()], firstRow, lastRow);
  // A part that the nodes of a tile share may be rounded otherwise than in a node alone.
  const roundsAlike = !tiles || tiles.temporaries === TILE.length * single.temporaries;
  const order =
    "The increment is added to the level behind the nodes that still read it. The stage does the edges of each strip.";
  return [
    ...members({ lag, pipelines: nodes.timeless && roundsAlike }),
    ...kernel([
      ...comment(order),
      ...inStrips(outer, outer > 1 ? loopAlong(outer, slice, "first", "last") : slice, true),
    ]),
  ];
}
