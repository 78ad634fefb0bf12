/** The kernels of a stage in one dimension, which assemble its residual and its band, or solve its inner rows outright. */
import { bandOf, blockOf, innerRowsOf, jetBehind } from "../../derive/program/band-pattern.ts";
import { isRepeated, type LocalProgram, type Stage } from "../../derive/program/program.ts";
import { type Expr, ONE, type Sym, sum } from "../../symbolic/expr.ts";
import { Invariants } from "../loops/schedule.ts";
import type { SharedLayout, StageWriter } from "../loops/writer.ts";
import { block, type Code, comment, takenFrom } from "../text/code.ts";
import { rowsComment } from "../text/equations.ts";
import { list, members } from "../text/literal.ts";
import { eliminationCode, factorCode, fitsUnrolled } from "./elimination.ts";
import { endsCode } from "./ends.ts";
import { Interior } from "./interior.ts";

type InnerRows = ReturnType<typeof innerRowsOf>;

/** Whether each inner row gives its own unknown outright: its matrix entry is a number, and it has no other. */
function isExplicit(program: LocalProgram, stage: Stage, { below, above }: InnerRows): boolean {
  const [{ group, rows }] = stage.interior;
  const isDiagonal = ([symbol, partial]: [Sym, Expr]) =>
    partial.kind === "num" && group.sites[0].stencil(jetBehind(symbol)).weights[0] === ONE;
  return (
    Boolean(stage.start && stage.solves === ONE && stage.unknowns.length === 1) &&
    !(program.front || program.floating.length) &&
    [...below, ...above].every((reach) => reach === 0) &&
    rows.every(({ jacobian }) => jacobian.size === 1 && [...jacobian].every(isDiagonal))
  );
}

/** The kernels that take the inner rows without storing their matrix: the purpose of each, and its parameters. */
const FUSED = {
  update: { purpose: "Solves at each inner knot:", parameters: [] },
  sweep: { purpose: "Evaluates and eliminates, row by row:", parameters: ["reduced", "first", "end"] },
  factor: { purpose: "Evaluates and factors the Jacobian of:", parameters: ["factors", "first", "end"] },
};

function fusedKernelOf(program: LocalProgram, stage: Stage, inner: InnerRows): keyof typeof FUSED | undefined {
  if (!isRepeated(program, stage) || inner.firstKnot === undefined || stage.matrixOf) return undefined;
  // An update or a sweep keeps no factors, so it will not do where later stages solve with them.
  const lends = program.step.some(({ matrixOf }) => matrixOf === stage.unknowns[0]);
  if (!lends && isExplicit(program, stage, inner)) return "update";
  // A matrix that changes is eliminated as it is evaluated.
  if (stage.constantMatrix || !program.form.boundary[0] || !fitsUnrolled(inner)) return undefined;
  const isTridiagonal = [inner.below, inner.above].join() === "1,1";
  return isTridiagonal && !lends ? "sweep" : "factor";
}

export function bandStage({ context, weights }: SharedLayout, stage: Stage, name: string): ReturnType<StageWriter> {
  const { program } = context;
  const inner = innerRowsOf(program, stage);
  const shape = { block: blockOf(program, stage), ...bandOf(program, stage) };
  const repeats = isRepeated(program, stage);
  const fused = fusedKernelOf(program, stage, inner);
  const interiors = stage.interior.map(
    ({ group, rows }, k) =>
      new Interior(context, weights, stage, group, rows, k ? `${name}Part${k + 1}` : name, repeats),
  );
  const equations = stage.interior[0].rows.map((_, r) => ({
    equation: sum(stage.interior.map(({ rows }) => rows[r].equation)),
  }));
  /** A kernel under its equations, if it has a `purpose`. The constants that it hoists stand at its top. */
  const kernel = (title: string, purpose: string, parameters: string[], write: (constants: Invariants) => Code) => {
    const constants = new Invariants(context, "k");
    const loops = constants.neededBy(write(constants));
    if (loops.length === 0 && title === "prepare") return [];
    const body = [...(title === "assemble" ? takenFrom("system", ["jacobian", "residual"], loops) : []), ...loops];
    const heading = purpose ? rowsComment(purpose, equations) : [];
    return [...heading, ...context.kernel(title, parameters, body, weights.constants.symbols)];
  };

  const known = (constants: Invariants) => interiors.flatMap((interior) => interior.prepare(constants));
  const prepare = kernel("prepare", "Stores the terms that are known before the iteration, of:", ["t", "dt"], known);
  const purpose = fused === "update" ? "" : "The residual and the Jacobian of:";
  const assemble = kernel("assemble", purpose, ["system", "t", "dt", "withJacobian"], (constants) => [
    ...(fused === "update" ? [] : interiors).flatMap((interior, k) => [
      ...comment(stage.interior[k].group.title),
      ...interior.assemble(constants, inner.firstKnot !== undefined, fused),
    ]),
    ...endsCode(context, weights, stage, constants),
  ]);
  const fusedKernel =
    fused &&
    kernel(fused, FUSED[fused].purpose, [...FUSED[fused].parameters, "t", "dt"], (constants) =>
      fused === "factor"
        ? factorCode(context, shape, inner, interiors[0].entries(constants))
        : interiors[0][fused](constants),
    );
  const eliminates = repeats && (!fused || fused === "factor") && !stage.matrixOf && fitsUnrolled(inner);
  const innerRows = [
    ...members({ ends: list(inner.ends), below: list(inner.below), above: list(inner.above) }),
    ...members({ firstKnot: inner.firstKnot, hollow: Boolean(fused) && !stage.layout.transfers }),
    ...(fusedKernel ?? []),
    ...members({ elimination: eliminates && eliminationCode(context, shape, inner, fused === "factor") }),
  ];
  const kernels = [...prepare, ...assemble, ...(repeats ? block("inner: {", innerRows, "},") : [])];
  return {
    call: `new ${context.imported("Stage")}(mesh`,
    before: interiors.flatMap(({ definitions }) => definitions),
    members: [...members({ lower: shape.lower, upper: shape.upper }), ...kernels],
  };
}
