/** The step as a paper prints it: equations in the unknowns of the grid, and in one dimension their matrices. */

import type { LocalProgram, Program, Stage } from "../../../derive/program/program.ts";
import { type Law, partsOf } from "../../../derive/rewrite/form.ts";
import { volumesOf } from "../../../derive/volumes/volumes.ts";
import { DT, fieldSymbol, jetSymbol, NODE_INDICES, SPACINGS, show } from "../../../model/jets.ts";
import { SIDES, sideName } from "../../../model/problem/sides.ts";
import { childrenOf, type Expr, isInteger, ONE, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { sizeOf } from "../../../symbolic/size.ts";
import { memoized } from "../../../symbolic/traverse.ts";
import { joined } from "../notation/formulas.ts";
import type { Letters } from "../notation/letters.ts";
import { Elimination, type Equations, RowAssembler } from "./band.ts";
import { Matrices } from "./matrices.ts";
import { levelText } from "./names.ts";
import { Nodes } from "./nodes.ts";
import type { SolveReport, StepReport } from "./report.ts";
import { asLinear, asSolved, firstIterate, ITERATE, linearPart, type Sides } from "./sides.ts";
import { describeStages, isMethodOfLines } from "./stages.ts";
import { hasFaces, WeakForm } from "./weak.ts";

/** A row of more parts is beyond reading, and so is an equation of more characters. */
const [MAX_SIZE, MAX_LENGTH] = [400, 2400];
/** A weight of more parts would take long to put into a matrix, and be of no use there. */
const MAX_WEIGHT = 80;

/** A bound on the terms of an expression that is multiplied out, those inside its functions too. */
const termsIn = memoized<number>((e, recurse) => {
  const counts = childrenOf(e).map(recurse);
  if (e.kind === "sum") return counts.reduce((a, b) => a + b);
  if (e.kind === "product") return counts.reduce((a, b) => a * b);
  if (e.kind !== "power" || !isInteger(e.exponent)) return Math.max(1, ...counts);
  const power = Math.abs(e.exponent.value.valueOf());
  return range(1, Math.min(counts[0] - 1, MAX_SIZE)).reduce((count, k) => (count * (power + k)) / k, 1);
});

function equationsOf(stage: Stage, write: (row: Stage["interior"][0]["rows"][0]) => Sides): Equations {
  return {
    layout: stage.layout,
    groups: stage.interior.map(({ group, rows }) => ({ group, rows: rows.map(write) })),
    ends: (side, k) => stage.ends[side][k].rows.map(write),
    levels: stage.unknowns.length,
  };
}

/** d/dt (left) = right, for each law. */
function semidiscrete({ layout }: Stage): Equations {
  const sidesOf = (law: Law, part = (e: Expr) => e): Sides =>
    law.kind === "evolution"
      ? [linearPart(part(law.quantity)), linearPart(part(law.rate))]
      : [linearPart(ZERO), linearPart(part(law.residual))];
  const groups = layout.groups.map((group) => ({ group, rows: layout.laws.map((law) => sidesOf(law, group.part)) }));
  return {
    layout,
    groups: groups.filter(({ rows }) => rows.flat().some(({ weights, rest }) => weights.size || rest !== ZERO)),
    ends: (side, k) => [sidesOf(layout.ends[side][k].law)],
    levels: 1,
  };
}

/** The averages change by the numerical fluxes through the faces. The rows of such a program are those of small waves. */
function balances(nodes: Nodes): SolveReport {
  const { program, letters } = nodes;
  const { law } = volumesOf(program);
  const indices = (axis = -1, by = "") =>
    program.problem.domain.map((_, k) => NODE_INDICES[k] + (k === axis ? by : ""));
  const equations = law.map(({ field, quantity, flux, remainder }) => {
    const differences = flux.flatMap((each, axis) => {
      const suffix = [...(law.length > 1 ? [field] : []), ...(flux.length > 1 ? [axis + 1] : [])]
        .map((part) => `_${part}`)
        .join("");
      const face = (by: string) => `${letters.F}${suffix}[${indices(axis, by)}]`;
      if (each !== ZERO) nodes.definitions[letters.f + suffix] = show(nodes.at(each));
      return each === ZERO ? [] : `-(${face("+1/2")} - ${face("-1/2")})/${show(SPACINGS[axis])}`;
    });
    const others = remainder() === ZERO ? [] : [`average(${show(nodes.at(remainder()))})`];
    const stored = quantity === fieldSymbol(field) ? `${field}[${indices()}]` : `average(${show(quantity)})`;
    return `d/dt (${stored}) = ${joined([...differences, ...others])}`;
  });
  return { name: "the step", equations };
}

function historiesOf({ memories }: LocalProgram, { m, n }: Letters): string[] {
  return (memories?.kept ?? []).map(({ field, order, velocity, history }) => {
    const alpha = velocity ? `(${show(order)} - 1)` : order.kind === "sym" ? show(order) : `(${show(order)})`;
    const term = `((${m} + 1)^(1 - ${alpha}) - ${m}^(1 - ${alpha}))*(${field}[n+1-${m}] - ${field}[n-${m}])`;
    return `${field}[${levelText(history)}] = 1/(${show(DT)}^${alpha}*Gamma(2 - ${alpha}))*sum(${term}, ${m}, 1, ${n})`;
  });
}

/** Writes each solve: at one point, and between vectors. */
class Solves {
  readonly weak: boolean;
  /** The rows are those of equal cells with smooth data, and the solver's differ elsewhere. */
  readonly evenOnly: boolean;
  readonly eliminations: Elimination[];
  readonly matrices: Matrices;
  private readonly banded: boolean;

  constructor(private readonly nodes: Nodes) {
    const { space, step, form, layering, running } = nodes.program;
    const volumes = space.kind === "volumes";
    this.evenOnly = Boolean(space.knots || layering || (!volumes && running()));
    this.weak = Boolean(space.elements) || step.some(({ interior }) => interior.some(({ group }) => group.points));
    this.banded = !this.weak && !volumes && !this.evenOnly && form.boundary.length === 1;
    this.eliminations = this.banded && form.boundary[0] ? SIDES.map((side) => new Elimination(nodes, side)) : [];
    this.matrices = new Matrices(nodes, this.eliminations);
  }

  ofStage(stage: Stage): SolveReport | undefined {
    const { name, linear, solves, scalars, matrix, unknowns } = stage;
    const { form, step } = this.nodes.program;
    const solved = equationsOf(stage, (row) => asLinear(row, stage));
    const isSolvedOnce = linear || solves === ONE;
    const whole = isSolvedOnce ? solved : equationsOf(stage, (row) => asSolved(row.equation, stage));
    const at = (level: string) => jetSymbol({ field: form.fields[0].name, x: 0, t: 0, level });
    const text = (e: Expr) => this.nodes.text(this.nodes.at(e));
    const jacobians =
      solved.groups.length > 1 || unknowns.length > 1 || isSolvedOnce
        ? []
        : solved.groups[0].rows.map(([{ weights }]) => [...weights]);
    const iteration = {
      solves: solves === "converge" ? "until converged" : show(solves),
      iterate: show(at(ITERATE)),
      start: text(firstIterate(at(unknowns[0].name), stage)),
      jacobians: jacobians.map((row) => Object.fromEntries(row.map((entry) => entry.map(text)))),
    };
    const weights = solved.groups.flatMap(({ rows }) => rows.flatMap(([left]) => [...left.weights.values()]));
    const isShort = weights.every((weight) => sizeOf(this.nodes.at(weight)) <= MAX_WEIGHT);
    if (isSolvedOnce && !isShort) return undefined;
    return {
      name,
      ...this.written(whole, solved, isShort && !scalars?.coupled.length && step.length <= 2 && unknowns.length === 1),
      ...(!isSolvedOnce && { iteration }),
      ...(matrix && matrix.factors.length > 1 && solves !== "converge" && { factored: true }),
    };
  }

  /** `whole` has the equations that are to hold, and `linear` those that one solve meets. */
  written(whole: Equations, linear: Equations, withMatrices: boolean): Pick<SolveReport, "equations" | "system"> {
    const { nodes, matrices } = this;
    const rows = range(0, whole.layout.laws.length * whole.levels - 1);
    const placeOf = (row: number) => [Math.floor(row / whole.levels), row % whole.levels] as const;
    const equation = (side: (k: 0 | 1) => string) => {
      const [left, right] = [side(0), side(1)];
      return `${nodes.stepped || left === "0" ? left : `d/dt (${left})`} = ${right}`;
    };
    if (this.weak) {
      const equations = rows.map((row) => equation((k) => new WeakForm(nodes, whole.groups).side(row, k)));
      if (!withMatrices || hasFaces(whole.groups)) return { equations };
      const form = new WeakForm(nodes, linear.groups);
      return { equations, system: rows.map((row) => equation((k) => form.inMatrices(row, k, matrices))) };
    }
    const inner = rows.map((row) => new RowAssembler(nodes, whole).inner(...placeOf(row)));
    const equations = inner.map((sides) => equation((k) => nodes.formText(sides[k])));
    if (!this.banded) return { equations };
    // These rows also show which of the eliminated unknowns are read.
    const all = rows.map((row) =>
      new RowAssembler(nodes, withMatrices ? linear : whole).rows(...placeOf(row), this.eliminations),
    );
    // A step that solves nothing and is not linear has no matrix that means anything.
    const hasUnknowns = (e: Expr) => nodes.placedIn(e).some((symbol) => nodes.meaningOf(symbol).field);
    const isNonlinearUpdate =
      all.every(({ inner: [left] }) => nodes.ordered(left.weights).length === 1) &&
      all.some(({ inner: [, right] }) => hasUnknowns(right.rest));
    if (!withMatrices || isNonlinearUpdate) return { equations };
    return { equations, system: all.map((each) => equation((k) => matrices.side(each, k))) };
  }

  /** The conditions hold at every level, so their formulas name none. */
  eliminated(): StepReport["eliminated"] {
    const { nodes } = this;
    const sides = this.eliminations.map(({ side, values, read }) => {
      const needed = [...values].filter(
        ([unknown]) => !nodes.nodal || read.has(unknown) || nodes.meaningOf(unknown).at[0] === 0,
      );
      const texts = needed.map(([unknown, value]) => [
        unknown.name,
        nodes.formText(value).replace(/,n(?=\])|\[n\]/g, ""),
      ]);
      return [sideName(0, side), Object.fromEntries(texts)];
    });
    return Object.fromEntries(sides);
  }
}

/** Whether some row would be beyond reading. It is told cheaply, before any row is written out. */
function isTooLong(nodes: Nodes): boolean {
  const { step } = nodes.program;
  const rows = nodes.stepped
    ? step.flatMap((stage) => stage.interior.flatMap(({ rows }) => rows.map((row) => row.equation)))
    : step[0].layout.laws.flatMap(partsOf);
  return rows.some(
    (e) => sizeOf(e) > 10 * MAX_SIZE || sizeOf(nodes.at(e)) > MAX_SIZE || termsIn(nodes.at(e)) > MAX_SIZE,
  );
}

/** There is none for a global basis, whose statements are listed, for a moving boundary, or for very long rows. */
export function describeStep(
  program: Program,
  letters: Letters,
  abbreviations: Readonly<Record<string, string>>,
): StepReport | undefined {
  if (program.kind === "spectral" || program.front) return undefined;
  const { space, step, scheme } = program;
  const [volumes, byLines] = [space.kind === "volumes", isMethodOfLines(program)];
  const nodes = new Nodes(program, letters, !byLines && !volumes, abbreviations);
  if (!volumes && isTooLong(nodes)) return undefined;
  const writer = new Solves(nodes);
  const inSpace = byLines && semidiscrete(step[0]);
  const all: (SolveReport | undefined)[] = volumes
    ? [balances(nodes)]
    : inSpace
      ? [{ name: "the step", ...writer.written(inSpace, inSpace, true) }]
      : step.map((stage) => writer.ofStage(stage));
  const found = all.filter((each) => each !== undefined);
  if (found.length < all.length || found.some(({ equations }) => equations.some(({ length }) => length > MAX_LENGTH)))
    return undefined;
  const { matrices, sums, entries, unknowns } = writer.matrices;
  return writer.matrices.withFinalNames({
    unknowns: volumes ? "averages" : nodes.nodal ? "values" : "coefficients",
    imposed:
      space.elements?.weighting === "gauss"
        ? "at Gauss points"
        : writer.weak || scheme.space.galerkin
          ? "by integrals"
          : "at nodes",
    solves: found,
    ...(byLines && { stages: describeStages(nodes) }),
    vectors: unknowns,
    matrices: Object.fromEntries(matrices),
    sums,
    entries,
    eliminated: writer.eliminated(),
    definitions: nodes.definitions,
    evenOnly: writer.evenOnly,
    histories: historiesOf(program, letters),
    substeps: program.substeps,
  });
}
