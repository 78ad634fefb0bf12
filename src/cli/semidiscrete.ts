import { join } from "node:path";
import { checkTargets, commit, requireReplaceable } from "../host/node/files.ts";
import { matrixMarket } from "../numerics/semidiscrete/matrix.ts";
import { text } from "../report/document/blocks.ts";
import { type Flags, output, pairCommand, warn } from "./shared.ts";

const NAMES = ["mass", "jacobian", "initial", "right-side"];

export const semidiscreteCommand = pairCommand("semidiscrete", "write the matrices of M y' = F(t, y) at the start")
  .option("--cells <count>", "the number of intervals")
  .option("-o, --out <folder>", "the folder for the Matrix Market files")
  .action(async (scheme: string, problem: string, flags: Flags & { cells?: string; out?: string }) => {
    const { out, cells, set } = flags;
    const files = out === undefined ? [] : NAMES.map((name) => join(out, `${name}.mtx`));
    checkTargets(files, [scheme, problem]);
    for (const file of files) requireReplaceable(file, /^%%MatrixMarket/, "holds no matrix");
    const { semidiscrete } = await import("../study/semidiscrete/semidiscrete.ts");
    const system = await semidiscrete(scheme, problem, { cells, set });
    const { size, time, initial, warnings } = system;
    warnings.forEach(warn);
    const [mass, jacobian] = [system.mass(), system.jacobian()];
    const contents = [mass, jacobian, initial, system.rightSide(time[0], initial)];
    commit(files.map((file, k) => [file, matrixMarket(contents[k])]));
    const entries = { mass: mass.values.length, jacobian: jacobian.values.length };
    output(flags, { size, entries, files, warnings }, () =>
      text(
        `${size} unknowns, with ${entries.mass} entries in the mass matrix and ${entries.jacobian} in the Jacobian`,
        files.length ? `Wrote ${files.join(", ")}` : "Give --out to write them.",
      ),
    );
  });
