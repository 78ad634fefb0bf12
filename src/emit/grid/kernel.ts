/** The kernels of a stage in two or three dimensions: loops over its inner nodes and its faces. */

import { blockOf, jetBehind } from "../../derive/program/band-pattern.ts";
import { atStart } from "../../derive/program/linearize.ts";
import { type Contribution, type InnerMatrix, isRepeated, type Stage } from "../../derive/program/program.ts";
import { OLD } from "../../derive/time/plan.ts";
import { alongAxis, COORDINATES, isCoordinate, isJet } from "../../model/jets.ts";
import { add, div, type Expr, mul, neg, ONE, product, sum, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { HERE } from "../loops/shifts.ts";
import { evolves } from "../loops/tables.ts";
import type { SharedLayout, StageWriter } from "../loops/writer.ts";
import { type Code, quote } from "../text/code.ts";
import { list, listIfAny, members, record } from "../text/literal.ts";
import { explicitKernel } from "./explicit.ts";
import { facesCode } from "./faces.ts";
import { LineSweep } from "./line-sweep.ts";
import { along, INDICES, loopAlong, sideBySide } from "./loops.ts";
import { type KernelScope, Nodes } from "./nodes.ts";
import { outcomeOf } from "./outcome.ts";
import { shellCode } from "./shell.ts";
import { coveredSides, followsInPlace, isLinearInside } from "./shell-forms.ts";
import { shellKernels } from "./shell-kernels.ts";

/** The entries of a matrix that are not zero, each under its row, column and offsets. */
function entriesOf(contributions: readonly Contribution[]): Map<string, Expr> {
  const entries = new Map<string, Expr>();
  for (const { row, column, offsets, partial, weight } of contributions) {
    const key = [row, column, ...offsets].join(", ");
    entries.set(key, add(entries.get(key) ?? ZERO, mul(partial, weight)));
  }
  return new Map([...entries].filter(([, entry]) => entry !== ZERO));
}

/** The axis of a matrix that all the lines along it share. */
function sharedAxis(contributions: readonly Contribution[]): number | undefined {
  const axis = contributions.map(({ offsets }) => offsets.findIndex(Boolean)).find((found) => found >= 0);
  const differs = (e: Expr) =>
    dependsOn(e, (symbol) => isJet(symbol) || (isCoordinate(symbol) && symbol !== COORDINATES[axis ?? 0]));
  return contributions.some(({ partial }) => differs(partial)) ? undefined : axis;
}

/** A matrix with the weights of the uneven axes. A line's factor is summed over the other axes, which no knot changes. */
function onKnots(
  { weights, site }: KernelScope,
  contributions: readonly Contribution[],
  byLines: boolean,
): Contribution[] {
  const kept = (axis: number) => !byLines || contributions.some(({ offsets }) => offsets[axis]);
  return contributions.map((each) => {
    const shares = each.shares.map((share, axis) => {
      const jet = alongAxis(jetBehind(each.jet), axis);
      if (!kept(axis) || !weights.varies(site, jet, axis)) return share;
      return weights.tabulated(site, jet, axis)[each.offsets[axis] - site.stencil(jet).first];
    });
    return { ...each, weight: product(shares) };
  });
}

/**
 * The kernel that solves a stage in one pass, if its matrix is diagonal, or is three diagonals that all lines share. The
 * stage is `closed` if kernels for the faces give its whole shell.
 */
function onePass(
  scope: KernelScope,
  stage: Stage,
  residuals: Expr[],
  factors: Contribution[][],
  closed: boolean,
): Code {
  const { context } = scope;
  const { program } = context;
  const starting = residuals.map((e) => atStart(e, stage.stored, stage.start));
  // A formula of two levels, held as one and its increment, can be advanced without a second copy of either.
  const isWholeStep = program.step.includes(stage) && (program.step.length === 1 || program.substeps > 1);
  const mayOverwrite = isWholeStep && stage.stored !== stage.unknowns && program.depth === 1;
  const start = stage.start?.name ?? "";
  if (stage.matrix?.solver === "diagonal") {
    const changes = new Nodes(scope, starting.map(neg), isRepeated(program, stage));
    const shellFollows = () => closed || (stage.solves === ONE && followsInPlace(stage));
    const inPlace = mayOverwrite && !changes.reads(start).flat().some(Boolean) && shellFollows();
    const covers = listIfAny(coveredSides(stage).map(({ axis, end }) => list([axis, end])));
    return [...members({ advances: inPlace, covers }), ...explicitKernel(changes, outcomeOf(context, stage, inPlace))];
  }
  const axis = factors.length === 1 ? sharedAxis(factors[0]) : undefined;
  if (axis === undefined || !closed || blockOf(program, stage) > 1 || !program.form.boundary[axis]) return [];
  const band = [-1, 0, 1].map((by) => [0, 0, ...along(axis, by)].join(", "));
  if (String([...entriesOf(factors[0]).keys()].sort()) !== String(band.sort())) return [];
  const residual = new Nodes(scope, starting, isRepeated(program, stage));
  const reads = [...residual.reads(start), ...residual.reads(OLD.name)];
  const inPlace = mayOverwrite && !reads.some((each) => each.with(axis, 0).some(Boolean));
  const sweep = new LineSweep(context, residual, axis, outcomeOf(context, stage, inPlace));
  return [...members({ advances: inPlace }), ...sweep.kernel()];
}

/** A kernel that writes some values side by side: for each inner node, or for each index along one axis. */
function storing(scope: KernelScope, stage: Stage, title: "residual" | "fill", values: Expr[], axis?: number): Code {
  const [array, noun] = title === "fill" ? ["jacobian", "Jacobian"] : ["residual", "residual"];
  const nodes = new Nodes(scope, values, isRepeated(scope.context.program, stage) && axis === undefined);
  const store = sideBySide(array, axis === undefined ? "node" : INDICES[axis]);
  const loops =
    axis === undefined ? nodes.nest(store) : loopAlong(axis, nodes.at(nodes.loads(), [HERE], store).statements);
  return nodes.kernel(title, `The ${noun} at each inner node, of:`, [array], loops);
}

export function gridWriter(shared: SharedLayout): StageWriter {
  const { context, weights, stages } = shared;
  const laws = [...stages[0].shell.keys()];
  const shell = shellCode(shared, (law) => laws.indexOf(law));
  return (stage, name) => {
    const [{ group, rows }] = stage.interior;
    const scope = { context, weights, name, rows, site: group.sites[0], tables: new Set<string>() };
    const { solver, factors: even } = stage.matrix as InnerMatrix;
    const isDiagonal = solver === "diagonal";
    const factors = even.map((factor) => onKnots(scope, factor, solver === "lines"));
    const diagonal = (r: number) =>
      sum(factors[0].filter(({ row }) => row === r).map(({ partial, weight }) => mul(partial, weight)));
    const withShell = solver === "sparse" || solver === "bands";
    // A single solve for all the nodes sees the unknowns at their start, where many of their terms cancel.
    const seen = (e: Expr) => (withShell && stage.solves === ONE ? atStart(e, stage.stored, stage.start) : e);
    const residuals = rows.map(({ residual }, r) => (isDiagonal ? div(residual, diagonal(r)) : seen(residual)));
    const faces = withShell ? undefined : facesCode(scope, stage);
    const isSingle = stage.solves === ONE || (stage.solves === "converge" && isDiagonal && isLinearInside(stage));
    const pass = isSingle && stage.start && !withShell ? onePass(scope, stage, residuals, factors, Boolean(faces)) : [];
    const isDirect = pass.length > 0;
    const matrices = (isDiagonal ? [] : factors).map((factor) => {
      const entries = entriesOf(factor);
      const axis = solver === "lines" ? sharedAxis(factor) : undefined;
      const pattern = list([...entries.keys()].map((key) => `[${key}]`));
      const fixed = solver === "sparse" && !factor.some(({ partial }) => dependsOn(partial, evolves));
      return record(
        { pattern, sameOnAllLines: axis !== undefined, fixed },
        storing(scope, stage, "fill", [...entries.values()], axis),
      );
    });
    const kernels = [
      ...members({ levels: stage.unknowns.length, solver: quote(solver) }),
      ...pass,
      ...(isDirect && isDiagonal ? [] : storing(scope, stage, "residual", residuals)),
      ...members({ matrices: listIfAny(matrices), faces }),
      ...(faces ? [] : shellKernels(context, stage, laws, isDirect)),
    ];
    const call = `new ${context.imported(isDirect ? "DirectStage" : "GridStage")}(${shell}`;
    return { call, before: [...scope.tables], members: kernels };
  };
}
