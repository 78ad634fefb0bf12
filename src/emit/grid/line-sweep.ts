/** The kernel of a stage whose lines share one tridiagonal matrix. It evaluates, eliminates and stores, many lines at once. */
import { AXES } from "../../model/jets.ts";
import { range } from "../../symbolic/lists.ts";
import { block, type Code, comment, INDEPENDENT, interleaved, plus, scaled, UNROLLED } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { along, FROM, INDICES, inStrips, loopAlong, nodeAt, TO } from "./loops.ts";
import type { Nodes } from "./nodes.ts";
import type { Outcome } from "./outcome.ts";

/** The nodes of a line that a turn of an unrolled loop takes. */
const DEEP = 7;

/** The value of `nodes` is the residual at the start. */
export function lineSweepKernel(context: Context, nodes: Nodes, axis: number, outcome: Outcome): Code {
  const [across, outer = across] = nodes.axes.filter((each) => each !== axis);
  const solid = outer !== across;
  const [index, lane] = [INDICES[axis], INDICES[across]];
  const [firstLane, lastLane] = solid ? [FROM[across], TO[across]] : ["first", "last"];
  const [{ target, start, base }] = outcome.arrays;
  const named = (name: string, k?: number) => context.identifier(k === undefined ? name : `${name}_${k}`);
  const scale = nodes.extractScale();
  const factor = (name: string, place: number, at: string, k?: number) =>
    `const ${named(name, k)} = factors[${plus(`3 * ${at}`, 3 * (k ?? 0) + place)}]${name === "inverse" && scale ? ` * ${scale}` : ""};`;
  const down = (at = index, k?: number) => [factor("multiplier", 0, at, k), factor("inverse", 1, at, k)];
  const up = (at = index, k?: number) => factor("ratio", 2, at, k);
  const eliminated = (residual: string, before: string, k?: number) =>
    `${named("inverse", k)} * ${residual} - ${named("multiplier", k)} * ${before}`;
  const backwards = (body: Code, first = TO[axis]) =>
    block(`for (let ${index} = ${first}; ${index} >= ${FROM[axis]}; ${index}--) {`, body);
  const store = (node: string, value: string, k?: number): Code => {
    const next = outcome.name(0, k);
    if (!outcome.inPlace) return [`${target}[${node}] = ${start}[${node}] - ${value};`];
    return [
      `const ${next} = ${start}[${node}] - ${value};`,
      `${target}[${node}] = ${next};`,
      `${base}[${node}] += ${next};`,
    ];
  };
  const alias = (name: string, value: string, body: Code) =>
    body.some((line) => line.includes(`[${name}`)) ? [`const ${name} = ${value};`] : [];

  const deep = nodes.cheap;
  // The plain loops run over neighbours in memory, which a compiler takes as vectors. Lines along x lie side by side
  // only in the plane that holds their corrections.
  const transposed = solid && axis === 0;
  const optional = axis || transposed ? [UNROLLED] : [];
  const lanes = (body: Code) => [INDEPENDENT, ...loopAlong(across, body, firstLane, lastLane)];
  const node = (at = index) => nodes.node(INDICES.with(axis, at));
  /** The correction of a line at an index along it. In three dimensions each strip has one plane, which stays in the cache. */
  const place = (at: string) => (solid ? `own + width * ${at} + ${lane}` : node(at));
  const held = (at = index) => `${solid ? "lines" : "corrections"}[${place(at)}]`;

  /** The rows from `row` on, for all the lines side by side. */
  const rows = (factors: Code, body: Code): Code => [
    ...factors,
    ...alias(index, "row", body),
    ...(axis ? [`const origin = ${nodes.small(node("row").replace("jx + ", ""))};`] : []),
    ...(solid ? [`const offset = ${nodes.small("own + width * row")};`] : []),
    ...loopAlong(
      across,
      [
        `const node = ${axis ? "origin + jx" : nodes.small(node("row"))};`,
        ...(solid ? [`const slot = offset + ${lane};`] : []),
        ...body,
      ],
      firstLane,
      lastLane,
    ),
  ];
  const kept = (k: number) =>
    solid
      ? `lines[slot${k ? ` ${k < 0 ? "-" : "+"} ${scaled("width", Math.abs(k))}` : ""}]`
      : `corrections[${nodeAt(along(axis, k))}]`;
  const depths = range(0, DEEP - 1);
  const forwardRows = (): Code => {
    const loads = nodes.loads();
    const body = nodes.at(
      loads,
      depths.map((k) => along(axis, k)),
      ([residual], k) => [
        `const ${named("correction", k)} = ${eliminated(residual, k ? named("correction", k - 1) : kept(-1), k)};`,
        `${kept(k)} = ${named("correction", k)};`,
      ],
      "factor",
    );
    return [
      `let done = ${FROM[axis]};`,
      ...optional,
      ...block(`for (; done + ${DEEP - 1} <= ${TO[axis]}; done += ${DEEP}) {`, [
        "const row = done;",
        ...rows(
          depths.flatMap((k) => down("row", k)),
          interleaved(loads.definitions(), body),
        ),
      ]),
    ];
  };
  const backwardRows = (): Code => [
    `done = ${TO[axis]};`,
    ...optional,
    ...block(`for (; done - ${DEEP - 1} >= ${FROM[axis]}; done -= ${DEEP}) {`, [
      `const row = done - ${DEEP - 1};`,
      ...rows(
        depths.map((k) => up("row", k)),
        [
          ...depths
            .toReversed()
            .flatMap((k) => [
              `const ${named("correction", k)} = ${kept(k)} - ${named("ratio", k)} * ${k + 1 < DEEP ? named("correction", k + 1) : kept(DEEP)};`,
              ...store(nodeAt(along(axis, k)), named("correction", k), k),
            ]),
          `${kept(0)} = ${named("correction", 0)};`,
        ],
      ),
    ]),
  ];

  const fromFace = (at: string) => (solid ? lanes([`${held(at)} = corrections[${node(at)}];`]) : []);
  const loads = nodes.loads();
  const forward = nodes.at(
    loads,
    [along(0, 0)],
    ([residual]) => [`${held()} = ${eliminated(residual, held(`(${index} - 1)`))};`],
    "factor",
  );
  const correction = named("correction");
  const top = deep ? "done" : TO[axis];
  const substituted = `${held()} - ${named("ratio")} * ${held(`(${index} + 1)`)}`;
  const backward = transposed
    ? [
        ...backwards([up(), ...lanes([`${held()} = ${substituted};`])], top),
        ...comment("The fields take the corrections in their own order."),
        ...loopAlong(across, [
          INDEPENDENT,
          ...loopAlong(axis, [`const node = ${node()};`, ...store("node", held())], FROM[axis], top),
        ]),
      ]
    : backwards(
        [
          up(),
          ...lanes([
            `const node = ${node()};`,
            `const ${correction} = ${substituted};`,
            `${held()} = ${correction};`,
            ...store("node", correction),
          ]),
        ],
        top,
      );
  const plane = [
    ...(solid ? [`const own = width * (${TO[axis]} + 2) * strip;`] : []),
    ...fromFace(`(${FROM[axis]} - 1)`),
    ...(deep ? forwardRows() : []),
    ...loopAlong(
      axis,
      [...down(), ...lanes([`const node = ${node()};`, ...loads.definitions(), ...forward])],
      deep ? "done" : FROM[axis],
    ),
    ...fromFace(`(${TO[axis]} + 1)`),
    ...(deep ? backwardRows() : []),
    ...backward,
    ...comment("A value that is not finite has spread to the first node of its line."),
    ...lanes([`total += ${held(FROM[axis])};`]),
  ];
  return nodes.kernel(
    "sweep",
    `Solves along each line in ${AXES[axis]}:`,
    ["factors", "corrections", "lines"],
    [
      ...(solid ? [`const width = ${TO[across]} + 1;`] : []),
      "let total = 0;",
      ...inStrips(outer, solid ? loopAlong(outer, plane, "first", "last") : plane),
      "return total;",
    ],
  );
}
