/** The result that a problem with `initialFrom` starts from: read from a file, or else computed. */

import { z } from "zod";
import { parameterValues } from "../../model/parameters.ts";
import { axisNames } from "../../model/problem/polar.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { numberOf, type Settings } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { Mesh } from "../../numerics/mesh/mesh.ts";
import { componentsOf } from "../../numerics/readout/readout.ts";
import { FourierAxis } from "../../numerics/transforms/axis.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { SolverModule, Starter } from "../compile/compiled.ts";
import { host, isCodeFile } from "../host.ts";
import { type Interpolation, interpolated } from "../run/lines.ts";
import { suitedSchemes } from "./outline.ts";

export interface Start {
  /** A result file to start from. */
  from?: string;
  /** The grid that it is to be brought to. Without one, no values are needed. */
  cells?: readonly number[];
}

/** Without a scheme, it takes the one that is to start from the result. */
type Compile = (scheme: string | undefined, problem: string, set: Settings) => Promise<SolverModule>;

type Given = ReturnType<Starter>;

const resultSchema = z.object({
  problem: z.string(),
  set: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.unknown())])).optional(),
  interrupted: z.unknown().optional(),
  cells: z.union([z.int(), z.array(z.int())]),
  solution: z.record(z.string(), z.array(z.number())),
});

/** A name from the catalogue, or a path from the folder of the problem that gives it. */
export function findSource(name: string, problem: string | object, chain: readonly string[]): string {
  const file = host.find("problem", name, typeof problem === "string" ? host.find("problem", problem) : undefined);
  // A file of data must never be able to run code.
  if (isCodeFile(file)) throw new InputError("this names a file of code.", "Give that problem as YAML or JSON.");
  if (chain.includes(file)) throw new InputError("the problem starts from itself.", "Break the circle.");
  return file;
}

/** Trigonometric interpolation between two periodic meshes. */
function trigonometric(from: Mesh, to: Mesh): Interpolation {
  const axis = new FourierAxis(from);
  const weightsAt = (j: number) => ({ first: 0, weights: axis.interpolation(to.at(j)).map(({ weight }) => weight) });
  return { from: from.cells, to: to.cells, weightsAt };
}

const unchanged = (count: number): Interpolation => ({
  from: count,
  to: count,
  weightsAt: (first) => ({ first, weights: [1] }),
});

/** A change of parameters may be meant, as in a quench, so it is no error. */
function doubtsAbout(
  { set = {}, interrupted }: z.output<typeof resultSchema>,
  file: string,
  problem: Problem,
  source: Problem,
): string[] {
  const here = parameterValues(problem.parameters);
  const there = parameterValues(source.parameters, ({ name }) => {
    const given = set[`problem.${name}`] ?? set[name];
    return given === undefined || typeof given === "object" ? undefined : numberOf(given);
  });
  const changed = source.parameters.filter(
    ({ symbol }) => Math.abs(here(symbol) - there(symbol)) > 1e-12 * Math.abs(there(symbol)),
  );
  return [
    ...changed.map(
      ({ symbol }) => `${file} was computed with ${symbol.name} = ${there(symbol)}, and this run has ${here(symbol)}.`,
    ),
    ...(interrupted ? [`${file} is the result of a run that was interrupted.`] : []),
  ];
}

function readResult(file: string, problem: Problem, source: Problem, cells: readonly number[]): Given {
  const refuse = (reason: string, remedy = `Give the JSON file that a run of ${source.name} wrote with --out.`) =>
    new InputError(reason, remedy, [], file);
  let data: unknown;
  try {
    data = JSON.parse(host.read(file).replace(/^\ufeff/, ""));
  } catch (error) {
    const { code } = error as { code?: string };
    throw refuse(code ? `it cannot be read (${code}).` : "it is not JSON.");
  }
  const result = resultSchema.safeParse(data).data;
  if (!result) throw refuse("it is no result.");
  if (result.problem !== source.name) throw refuse(`it is a result of ${result.problem}.`);
  const stored = [result.cells].flat();
  const parameters = parameterValues(problem.parameters);
  const axes = problem.domain.map((ends, axis): Interpolation => {
    const name = axisNames(problem)[axis];
    const [left, right] = ends.map((end) => evaluate(end, parameters));
    const points = result.solution[name] ?? [];
    const last = problem.boundary[axis] ? right : right - (right - left) / stored[axis];
    const near = (a: number | undefined, b: number) => Math.abs((a ?? Number.NaN) - b) <= 1e-9 * (right - left);
    if (
      stored.length !== problem.domain.length ||
      !near(points.at(-1), last) ||
      !(near(points[0], left) || (problem.polar && !axis))
    )
      throw refuse(`its points along ${name} do not span [${left}, ${right}].`, "Compute it on this problem's domain.");
    const [before, after] = [stored[axis], cells[axis]];
    if (before === after) return unchanged(problem.boundary[axis] ? before + 1 : before);
    if (problem.boundary[axis]) throw refuse(`it has ${before} cells along ${name}.`, "Use as many.");
    return trigonometric(new Mesh(left, right, before, true), new Mesh(left, right, after, true));
  });
  const components = componentsOf(source.fields, source.complex).map((name) => {
    const values = result.solution[name] ?? [];
    if (values.length !== axes.reduce((count, { from }) => count * from, 1))
      throw refuse(`it lacks values of ${name}.`);
    return [name, interpolated(values, axes)] as const;
  });
  return { values: Object.fromEntries(components), warnings: doubtsAbout(result, file, problem, source) };
}

/** A bound state or a steady one needs no choice of step, so it can be found unasked. */
async function computing(file: string, problem: Problem, source: Problem, compile: Compile): Promise<Starter> {
  const [scheme] = source.boundState ? suitedSchemes(source, ({ time }) => time.steady) : [];
  const values = parameterValues(problem.parameters);
  const ends = ({ domain }: Problem) => String(domain.flat().map((end) => evaluate(end, values)));
  const shared = problem.parameters.filter(({ symbol }) => source.parameters.some((each) => each.symbol === symbol));
  const sameDomain = () =>
    problem.domain.flat().every((end, k) => end === source.domain.flat()[k]) || ends(source) === ends(problem);
  if (!(scheme || source.steady) || !sameDomain()) {
    const remedy = `Run ${source.name} on this domain with --out, and give that JSON file with --from.`;
    throw new InputError(`${problem.name} starts from a result of ${source.name}.`, remedy);
  }
  const set = Object.fromEntries(shared.map(({ symbol }) => [`problem.${symbol.name}`, evaluate(symbol, values)]));
  const { createSolver } = await compile(scheme, file, set);
  return (cells) => {
    const solver = createSolver({ cells }).advance();
    const warnings = solver.doubts().map((doubt) => `in ${source.name}, ${doubt}`);
    return { values: Object.fromEntries(solver.components.map((name) => [name, solver.values(name)])), warnings };
  };
}

export async function starterOf(
  problem: Problem,
  sourceFile: string | undefined,
  from: string | undefined,
  compile: Compile,
): Promise<Starter> {
  const { source } = problem;
  if (from !== undefined && !source)
    throw new InputError("the problem starts from no other's result.", "Leave this out, or give it `initialFrom`.", [
      "from",
    ]);
  if (!source || !sourceFile) return () => ({ warnings: [] });
  const computed = from === undefined && (await computing(sourceFile, problem, source, compile));
  const known = new Map<string, Given>();
  return (given) => {
    const cells = problem.domain.map((_, axis) => given?.[axis] ?? given?.[0] ?? 0);
    // The solver says what is wrong with the cells.
    if (!cells.every((count) => Number.isInteger(count) && count > 1)) return { warnings: [] };
    return entryOf(known, String(cells), () =>
      computed ? computed(cells) : readResult(String(from), problem, source, cells),
    );
  };
}
