/** The kernel of an explicit stage on a grid, which finds each inner node in one pass. */
import { OLD } from "../../derive/time/plan.ts";
import { range } from "../../symbolic/lists.ts";
import type { Loads } from "../loops/loads.ts";
import { block, type Code, comment, INDEPENDENT, interleaved, plus, UNROLLED } from "../text/code.ts";
import { along, FROM, INDICES, inSpacedStrips, loopAlong, nodeAt, TO } from "./loops.ts";
import type { Nodes } from "./nodes.ts";
import type { Outcome } from "./outcome.ts";

const ORIGIN = along(0, 0);
/** The size of a tile. */
const [ROWS, COLUMNS] = [2, 4];

/** The values of `nodes` are how far each unknown lies above its start. */
export function explicitKernel(nodes: Nodes, outcome: Outcome): Code {
  const { arrays, inPlace } = outcome;
  const solve = (loads: Loads, shifts: readonly number[][], then: (names: string[], k: number) => Code): Code =>
    nodes.at(
      loads,
      shifts,
      (values, k) => {
        const names = arrays.map((_, r) => outcome.name(r, shifts.length > 1 ? k : undefined));
        return [
          ...values.map((value, r) => `const ${names[r]} = ${loads.at(arrays[r].start, shifts[k])} + ${value};`),
          ...arrays.map(({ target }, r) => `${target}[${nodeAt(shifts[k])}] = ${names[r]};`),
          ...then(names, k),
        ];
      },
      "term",
    );
  const loads = nodes.loads();
  const statements = solve(loads, [ORIGIN], (names) => [`total += ${names.join(" + ")};`]);
  const plain = [...loads.definitions(), ...statements];
  const kernel = (loops: Code) =>
    nodes.kernel("update", "Solves at each inner node:", [], ["let total = 0;", ...loops, "return total;"]);
  if (!inPlace) return kernel(nodes.around(plain));

  // A slice of the grid takes its increment once no node is left to read it.
  const outer = nodes.axes.length - 1;
  const reads = nodes.reads(OLD.name);
  const isDiagonal = (at: readonly number[]) => at[outer] !== 0 && at.slice(0, outer).some(Boolean);
  const lag = Math.max(1, ...reads.map((at) => Math.abs(at[outer]) + Number(isDiagonal(at))));
  const behind = (shift: readonly number[]) => shift.with(outer, shift[outer] - lag);
  const follows = (index: string) => `${index} >= first + ${2 * lag}`;
  const trailing = nodeAt(behind(ORIGIN));
  const adding = arrays.map(({ base, start }) => `${base}[${trailing}] += ${start}[${trailing}];`);
  const row = (body: Code, last = TO[0]) => [
    INDEPENDENT,
    ...loopAlong(0, [`const node = ${nodes.node()};`, ...body], FROM[0], last),
  ];
  const [firstRow, lastRow] = outer > 1 ? [FROM[1], TO[1]] : ["first", "last"];
  const add = (last?: string) => block(`if (${follows(INDICES[outer])}) {`, row(adding, last));

  // A part that the nodes of a tile share may be rounded otherwise than in a node alone.
  const sharedIn = (code: Code) => code.filter((line) => /^const s\d+ =/.test(line)).length;
  let roundsAlike = true;

  /** The old values that a tile hands on to the next are those that it has overwritten. */
  const tiles = (): Code => {
    const held = nodes.loads();
    const shifts = range(0, ROWS - 1).flatMap((j) => range(0, COLUMNS - 1).map((k) => [k, j, 0]));
    const tile = solve(held, shifts, (names, k) => {
      const at = behind(shifts[k]);
      const own = shifts.findIndex((shift) => String(shift) === String(at));
      const increment = (r: number) => (own < 0 ? `${arrays[r].start}[${nodeAt(at)}]` : outcome.name(r, own));
      return [
        ...arrays.map(({ base }, r) => `${base}[${nodeAt(at)}] = ${held.at(base, at)} + ${increment(r)};`),
        ...names.map((name) => `zero *= ${name};`),
      ];
    });
    roundsAlike = sharedIn(tile) === shifts.length * sharedIn(statements);
    const { before, top, bottom } = held.sliding(0, COLUMNS);
    const uses = (index: string) => tile.some((line) => line.includes(`[${index}`));
    return [
      `const row = ${nodes.node(INDICES.with(1, "top")).replace("jx + ", "")};`,
      ...(uses("jy") ? ["const jy = top;"] : []),
      `let node = ${nodes.small("row + split")};`,
      ...before,
      "let zero = 0;",
      ...block(`for (const end = ${nodes.small(`row + ${TO[0]}`)}; node < end; node += ${COLUMNS}) {`, [
        ...(uses("jx") ? ["const jx = node - row;"] : []),
        ...interleaved(top, tile),
        ...bottom,
      ]),
      "total += zero;",
    ];
  };
  const inBand = (body: Code) => loopAlong(1, body, "top", "bottom");
  const tiled = () =>
    block(`for (let top = ${firstRow}; top <= ${lastRow}; top += ${ROWS}) {`, [
      `const bottom = Math.min(${plus("top", ROWS - 1)}, ${lastRow});`,
      ...comment(`Tiles of ${ROWS} by ${COLUMNS} nodes take the columns from this one on.`),
      `let split = ${TO[0]} + 1;`,
      UNROLLED,
      `if (bottom === ${plus("top", ROWS - 1)} && ${follows(outer > 1 ? INDICES[outer] : "top")}) split = ${FROM[0]} + ((split - ${FROM[0]}) % ${COLUMNS});`,
      ...inBand(row(plain, "split - 1")),
      UNROLLED,
      ...block(`if (split <= ${TO[0]}) {`, tiles()),
      ...inBand(add("split - 1")),
    ]);
  const fits = nodes.cheap && reads.every(([by]) => by >= -COLUMNS);
  const slice = fits ? tiled() : loopAlong(1, [...row(plain), ...add()], firstRow, lastRow);
  return [
    `lag: ${lag},`,
    ...(nodes.timeless && roundsAlike ? ["pipelines: true,"] : []),
    ...kernel([
      ...comment(
        "The increment is added to the level behind the nodes that still read it. The stage does the edges of each strip.",
      ),
      ...inSpacedStrips(outer, outer > 1 ? loopAlong(outer, slice, "first", "last") : slice),
    ]),
  ];
}
