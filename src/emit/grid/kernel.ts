/** The kernels of a stage in two or three dimensions: loops over its inner nodes and its faces. */

import { blockOf, jetBehind } from "../../derive/program/band-pattern.ts";
import { atStart } from "../../derive/program/linearize.ts";
import { type Contribution, type InnerMatrix, isRepeated, type Stage } from "../../derive/program/program.ts";
import type { Site } from "../../derive/space/sites.ts";
import { OLD } from "../../derive/time/plan.ts";
import { alongAxis, COORDINATES, isCoordinate, isJet } from "../../model/jets.ts";
import { add, div, type Expr, mul, ONE, product, sum, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { HERE } from "../loops/shifts.ts";
import type { SharedLayout, StageWriter } from "../loops/writer.ts";
import { type Code, plus, quote, scaled } from "../text/code.ts";
import { list, listIfAny, members, record } from "../text/literal.ts";
import { explicitKernel } from "./explicit.ts";
import { facesCode } from "./faces.ts";
import { LineSweep } from "./line-sweep.ts";
import { along, INDICES, loopAlong } from "./loops.ts";
import { type KernelScope, Nodes } from "./nodes.ts";
import { Outcome } from "./outcome.ts";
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

class GridKernel {
  /** The members of the stage's definition. */
  readonly members: Code;
  /** Whether one pass over the grid solves the stage. */
  readonly direct: boolean;
  /** Whether kernels for the faces give the whole shell, which then needs no rows. */
  readonly closed: boolean;
  private readonly site: Site;
  private readonly repeats: boolean;

  constructor(
    private readonly scope: KernelScope,
    private readonly stage: Stage,
  ) {
    const { program } = scope.context;
    const [{ group, rows }] = stage.interior;
    [this.site] = group.sites;
    const { solver, factors: even } = stage.matrix as InnerMatrix;
    const factors = even.map((factor) => this.onKnots(factor, solver === "lines"));
    const diagonal = (r: number) =>
      sum(factors[0].filter(({ row }) => row === r).map(({ partial, weight }) => mul(partial, weight)));
    this.repeats = isRepeated(program, stage);
    const residuals = rows.map(({ residual }, r) => (solver === "diagonal" ? div(residual, diagonal(r)) : residual));
    const withShell = solver === "sparse" || solver === "bands";
    const faces = withShell ? undefined : facesCode(scope, stage);
    this.closed = faces !== undefined;
    const isSingle =
      stage.solves === ONE || (stage.solves === "converge" && solver === "diagonal" && isLinearInside(stage));
    const pass = isSingle && stage.start && !withShell ? this.pass(residuals, factors, solver) : [];
    this.direct = pass.length > 0;
    const matrices = solver === "diagonal" ? [] : factors.map((factor) => this.matrix(factor, solver === "lines"));
    this.members = [
      ...members({ levels: stage.unknowns.length, solver: quote(solver) }),
      ...pass,
      ...(this.direct && solver === "diagonal" ? [] : this.stores("residual", residuals)),
      ...members({ matrices: listIfAny(matrices), faces }),
    ];
  }

  /** A matrix with the weights of the uneven axes. A line's factor is summed over the other axes, which no knot changes. */
  private onKnots(contributions: readonly Contribution[], byLines: boolean): Contribution[] {
    const { site, scope } = this;
    const kept = (axis: number) => !byLines || contributions.some(({ offsets }) => offsets[axis]);
    return contributions.map((each) => {
      const shares = each.shares.map((share, axis) => {
        const jet = alongAxis(jetBehind(each.jet), axis);
        if (!kept(axis) || !scope.weights.varies(site, jet, axis)) return share;
        return scope.weights.tabulated(site, jet, axis)[each.offsets[axis] - site.stencil(jet).first];
      });
      return { ...each, weight: product(shares) };
    });
  }

  /** The kernel that solves the stage by itself, if its matrix is diagonal, or is three diagonals that all lines share. */
  private pass(residuals: readonly Expr[], factors: readonly (readonly Contribution[])[], solver: string): Code {
    const { scope, stage, site, closed } = this;
    const { program } = scope.context;
    const nodes = (sign: number) =>
      new Nodes(
        scope,
        site,
        residuals.map((e) => mul(sign, atStart(e, stage.stored, stage.start))),
        this.repeats,
      );
    // A formula of two levels, held as one and its increment, can be advanced without a second copy of either.
    const isWholeStep = program.step.includes(stage) && (program.step.length === 1 || program.substeps > 1);
    const mayOverwrite = isWholeStep && stage.stored !== stage.unknowns && program.depth === 1;
    const start = stage.start?.name ?? "";
    if (solver === "diagonal") {
      const changes = nodes(-1);
      const shellFollows = () => closed || (stage.solves === ONE && followsInPlace(stage));
      const inPlace = mayOverwrite && !changes.reads(start).flat().some(Boolean) && shellFollows();
      const outcome = new Outcome(scope.context, stage, inPlace);
      const covers = listIfAny(coveredSides(stage).map(({ axis, end }) => list([axis, end])));
      return [...members({ advances: inPlace, covers }), ...explicitKernel(changes, outcome)];
    }
    const axis = factors.length === 1 ? sharedAxis(factors[0]) : undefined;
    if (axis === undefined || !closed || blockOf(program, stage) > 1 || !program.form.boundary[axis]) return [];
    const band = [-1, 0, 1].map((by) => [0, 0, ...along(axis, by)].join(", "));
    if (String([...entriesOf(factors[0]).keys()].sort()) !== String(band.sort())) return [];
    const residual = nodes(1);
    const reads = [...residual.reads(start), ...residual.reads(OLD.name)];
    const inPlace = mayOverwrite && !reads.some((each) => each.with(axis, 0).some(Boolean));
    const sweep = new LineSweep(scope.context, residual, axis, new Outcome(scope.context, stage, inPlace));
    return [...members({ advances: inPlace }), ...sweep.kernel()];
  }

  private matrix(contributions: readonly Contribution[], byLines: boolean): string {
    const entries = entriesOf(contributions);
    const axis = byLines ? sharedAxis(contributions) : undefined;
    const pattern = list([...entries.keys()].map((key) => `[${key}]`));
    return record({ pattern, sameOnAllLines: axis !== undefined }, this.stores("fill", [...entries.values()], axis));
  }

  /** A kernel that writes some values side by side: for each inner node, or for each index along one axis. */
  private stores(title: "residual" | "fill", values: readonly Expr[], axis?: number): Code {
    const [array, noun] = title === "fill" ? ["jacobian", "Jacobian"] : ["residual", "residual"];
    const nodes = new Nodes(this.scope, this.site, values, this.repeats && axis === undefined);
    const first = scaled(axis === undefined ? "node" : INDICES[axis], values.length);
    const store = (codes: string[]) => codes.map((code, i) => `${array}[${plus(first, i)}] = ${code};`);
    const loops =
      axis === undefined ? nodes.nest(store) : loopAlong(axis, nodes.at(nodes.loads(), [HERE], store).statements);
    return nodes.kernel(title, `The ${noun} at each inner node, of:`, [array], loops);
  }
}

export function gridWriter(shared: SharedLayout): StageWriter {
  const { context, weights, stages } = shared;
  const laws = [...stages[0].shell.keys()];
  const shell = shellCode(shared, (law) => laws.indexOf(law));
  return (stage, name) => {
    const scope = { context, weights, name, tables: new Set<string>(), rows: stage.interior[0].rows };
    const { members: inner, direct, closed } = new GridKernel(scope, stage);
    return {
      maker: `new ${context.imported(direct ? "DirectStage" : "GridStage")}`,
      args: [shell],
      before: [...scope.tables],
      members: [...inner, ...(closed ? [] : shellKernels(context, stage, laws, direct))],
    };
  };
}
