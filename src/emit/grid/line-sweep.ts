/** The kernel of a stage whose lines share one tridiagonal matrix. It evaluates, eliminates and stores, many lines at once. */
import { AXES } from "../../model/jets.ts";
import { range } from "../../symbolic/lists.ts";
import { HERE } from "../loops/shifts.ts";
import { block, type Code, comment, INDEPENDENT, interleaved, neededOf, plus, scaled, UNROLLED } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { along, FROM, INDICES, inStrips, loopAlong, nodeAt, TO } from "./loops.ts";
import type { Nodes } from "./nodes.ts";
import type { Outcome } from "./outcome.ts";

/** The nodes of a line that a turn of an unrolled loop takes. */
const DEPTH = 7;
const DEPTHS = range(0, DEPTH - 1);

/** What the array `factors` holds for each index along a line, in this order. */
const FACTORS = ["multiplier", "inverse", "ratio"] as const;

/**
 * The lines run along `axis`, and those of a plane lie side by side along `across`. Wherever a method takes `k`, that
 * counts the nodes within a turn of an unrolled loop.
 */
export class LineSweep {
  private readonly across: number;
  /** The axis that is cut into strips. */
  private readonly outer: number;
  /** In three dimensions each strip has one plane of corrections, `lines`, which stays in the cache. */
  private readonly inPlane: boolean;
  /** A constant factor of the residual, which is joined to the inverse pivots. */
  private readonly scale?: string;
  private readonly unrolls: boolean;

  /** The value of `nodes` is the residual at the start. */
  constructor(
    private readonly context: Context,
    private readonly nodes: Nodes,
    private readonly axis: number,
    private readonly outcome: Outcome,
  ) {
    const [across, outer = across] = nodes.axes.filter((each) => each !== axis);
    [this.across, this.outer, this.inPlane] = [across, outer, outer !== across];
    this.scale = nodes.extractScale();
    this.unrolls = nodes.cheap;
  }

  kernel(): Code {
    const { axis, outer, inPlane, unrolls } = this;
    const fromFace = (at: string) =>
      inPlane ? this.eachLine([`${this.correction(at)} = corrections[${this.node(at)}];`]) : [];
    const forward = this.forward();
    const plane = [
      ...(inPlane ? [`const own = width * (${TO[axis]} + 2) * strip;`] : []),
      ...fromFace(`(${FROM[axis]} - 1)`),
      ...(unrolls ? this.unrolledForward() : []),
      ...forward,
      ...fromFace(`(${TO[axis]} + 1)`),
      ...(unrolls ? this.unrolledBackward() : []),
      ...this.backward(),
      ...comment("A value that is not finite has spread to the first node of its line."),
      ...this.eachLine([`total += ${this.correction(FROM[axis])};`]),
    ];
    const body = [
      ...(inPlane ? [`const width = ${TO[this.across]} + 1;`] : []),
      "let total = 0;",
      ...inStrips(outer, inPlane ? loopAlong(outer, plane, "first", "last") : plane),
      "return total;",
    ];
    const purpose = `Solves along each line in ${AXES[axis]}:`;
    return this.nodes.kernel("sweep", purpose, ["factors", "corrections", "lines"], body);
  }

  /** Elimination, node by node, from where the unrolled loop has stopped. */
  private forward(): Code {
    const { nodes, axis, index } = this;
    const loads = nodes.loads();
    const eliminate = ([residual]: string[]) => [
      `${this.correction()} = ${this.eliminated(residual, this.correction(`(${index} - 1)`))};`,
    ];
    const { statements } = nodes.at(loads, [HERE], eliminate, "factor");
    const lines = this.eachLine([`const node = ${this.node()};`, ...loads.before(statements)]);
    const factors = [this.factor("multiplier", index), this.factor("inverse", index)];
    return loopAlong(axis, [...factors, ...lines], this.unrolls ? "done" : FROM[axis]);
  }

  /** Back substitution, likewise. */
  private backward(): Code {
    const { axis, index } = this;
    const top = this.unrolls ? "done" : TO[axis];
    const substituted = `${this.correction()} - ${this.name("ratio")} * ${this.correction(`(${index} + 1)`)}`;
    const downwards = (body: Code) =>
      block(`for (let ${index} = ${top}; ${index} >= ${FROM[axis]}; ${index}--) {`, [
        this.factor("ratio", index),
        ...this.eachLine(body),
      ]);
    const node = `const node = ${this.node()};`;
    if (this.isTransposed) {
      const stores = loopAlong(axis, [node, ...this.store("node", this.correction())], FROM[axis], top);
      return [
        ...downwards([`${this.correction()} = ${substituted};`]),
        ...comment("The fields take the corrections in their own order."),
        ...loopAlong(this.across, [INDEPENDENT, ...stores]),
      ];
    }
    const value = this.name("correction");
    return downwards([
      node,
      `const ${value} = ${substituted};`,
      `${this.correction()} = ${value};`,
      ...this.store("node", value),
    ]);
  }

  private unrolledForward(): Code {
    const { nodes, axis } = this;
    const loads = nodes.loads();
    const value = (k: number) => this.name("correction", k);
    const eliminate = ([residual]: string[], k: number) => [
      `const ${value(k)} = ${this.eliminated(residual, k ? value(k - 1) : this.correctionInTurn(-1), k)};`,
      `${this.correctionInTurn(k)} = ${value(k)};`,
    ];
    const shifts = DEPTHS.map((k) => along(axis, k));
    const { statements } = nodes.at(loads, shifts, eliminate, "factor");
    const factors = DEPTHS.flatMap((k) => [this.factor("multiplier", "row", k), this.factor("inverse", "row", k)]);
    const head = `for (; done + ${DEPTH - 1} <= ${TO[axis]}; done += ${DEPTH}) {`;
    return [`let done = ${FROM[axis]};`, ...this.turns(head, "done", factors, interleaved(loads.reads, statements))];
  }

  private unrolledBackward(): Code {
    const { axis } = this;
    const value = (k: number) => this.name("correction", k);
    const body = DEPTHS.toReversed().flatMap((k) => {
      const next = k + 1 < DEPTH ? value(k + 1) : this.correctionInTurn(DEPTH);
      return [
        `const ${value(k)} = ${this.correctionInTurn(k)} - ${this.name("ratio", k)} * ${next};`,
        ...this.store(nodeAt(along(axis, k)), value(k), k),
      ];
    });
    body.push(`${this.correctionInTurn(0)} = ${value(0)};`);
    const factors = DEPTHS.map((k) => this.factor("ratio", "row", k));
    const head = `for (; done - ${DEPTH - 1} >= ${FROM[axis]}; done -= ${DEPTH}) {`;
    return [`done = ${TO[axis]};`, ...this.turns(head, `done - ${DEPTH - 1}`, factors, body)];
  }

  /** An unrolled loop. Each turn takes the nodes from the index `row` on, for all the lines side by side. */
  private turns(head: string, row: string, factors: Code, body: Code): Code {
    const { nodes, axis, inPlane } = this;
    const turn = [
      `const row = ${row};`,
      ...factors,
      ...neededOf(new Map([[this.index, "row"]]), body),
      ...(axis ? [`const origin = ${nodes.small(nodes.rowStart(INDICES.with(axis, "row")))};`] : []),
      ...(inPlane ? [`const offset = ${nodes.small("own + width * row")};`] : []),
      ...this.acrossLines([
        `const node = ${axis ? "origin + jx" : nodes.small(this.node("row"))};`,
        ...(inPlane ? [`const slot = offset + ${INDICES[this.across]};`] : []),
        ...body,
      ]),
    ];
    // Where the plain loops run over neighbours in memory, a compiler does better with those, as vectors.
    return [...(axis || this.isTransposed ? [UNROLLED] : []), ...block(head, turn)];
  }

  /** Lines along x lie side by side in memory only in the plane that holds their corrections. */
  private get isTransposed(): boolean {
    return this.inPlane && this.axis === 0;
  }

  private get index(): string {
    return INDICES[this.axis];
  }

  private name(stem: string, k?: number): string {
    return this.context.identifier(k === undefined ? stem : `${stem}_${k}`);
  }

  private node(index = this.index): string {
    return this.nodes.node(INDICES.with(this.axis, index));
  }

  private factor(name: (typeof FACTORS)[number], index: string, k?: number): string {
    const place = plus(`${FACTORS.length} * ${index}`, FACTORS.length * (k ?? 0) + FACTORS.indexOf(name));
    return `const ${this.name(name, k)} = factors[${place}]${name === "inverse" && this.scale ? ` * ${this.scale}` : ""};`;
  }

  private eliminated(residual: string, before: string, k?: number): string {
    return `${this.name("inverse", k)} * ${residual} - ${this.name("multiplier", k)} * ${before}`;
  }

  /** The correction of a line at an index along it. */
  private correction(index = this.index): string {
    return this.inPlane
      ? `lines[own + width * ${index} + ${INDICES[this.across]}]`
      : `corrections[${this.node(index)}]`;
  }

  private correctionInTurn(k: number): string {
    if (!this.inPlane) return `corrections[${nodeAt(along(this.axis, k))}]`;
    return `lines[slot${k ? ` ${k < 0 ? "-" : "+"} ${scaled("width", Math.abs(k))}` : ""}]`;
  }

  /** Takes a correction from the start, and stores the unknown. */
  private store(node: string, correction: string, k?: number): Code {
    const { outcome } = this;
    const [{ target, start, base }] = outcome.arrays;
    const [next, value] = [outcome.name(0, k), `${start}[${node}] - ${correction}`];
    if (!outcome.inPlace) return [`${target}[${node}] = ${value};`];
    return [`const ${next} = ${value};`, `${target}[${node}] = ${next};`, `${base}[${node}] += ${next};`];
  }

  private acrossLines(body: Code): Code {
    return this.inPlane ? loopAlong(this.across, body) : loopAlong(this.across, body, "first", "last");
  }

  private eachLine(body: Code): Code {
    return [INDEPENDENT, ...this.acrossLines(body)];
  }
}
