/** Where WebAssembly is faster than TypeScript, by the structure of a step. */
import { stepWork, surcharge } from "../../analyze/cost/work.ts";
import { innerMatrix } from "../../derive/program/inner-matrix.ts";
import type { Program } from "../../derive/program/program.ts";
import { costAtPoint, endsInCall } from "../../emit/loops/cost.ts";
import { hasJets } from "../../model/jets.ts";
import { childrenOf } from "../../symbolic/expr.ts";
import { memoized } from "../../symbolic/traverse.ts";

const cost = costAtPoint(() => 0);
const hasCalls = memoized<boolean>((e, recurse) => hasJets(e) && (endsInCall(e, cost) || childrenOf(e).some(recurse)));

/** The work of a step at one node, or 0 if vectors would save little of it. */
export function vectorWork(program: Program): number {
  const work = () => stepWork(program, 1) * surcharge(program.scheme, {});
  if (program.kind === "spectral") return program.axes.every(({ kind }) => kind === "fourier") ? work() : 0;
  if (program.space.elements) return 0;
  const explicit = program.step.every(
    (stage) => (stage.matrix ?? innerMatrix(program, stage, false)).solver === "diagonal",
  );
  // A band solve is a recurrence, and a sine is the same call on either back end.
  if (!explicit) return program.problem.domain.length > 1 ? work() : 0;
  return program.form.laws.some((law) => hasCalls(law.kind === "evolution" ? law.rate : law.residual)) ? 0 : work();
}
