/** From what a user names to a program. */

import { requireConditions } from "../../analyze/problem/conditions.ts";
import { derive } from "../../derive/derive.ts";
import { averagesData, Layering } from "../../derive/layered/layered.ts";
import type { Program } from "../../derive/program/program.ts";
import { requireMemory } from "../../derive/time/fractional.ts";
import { forProblem } from "../../derive/time/settling.ts";
import type { ProblemDeclaration, SchemeDeclaration } from "../../model/declarations.ts";
import type { Parameter } from "../../model/parameters.ts";
import { type Problem, readProblem } from "../../model/problem/problem.ts";
import { inherit, readScheme, type Scheme } from "../../model/scheme/scheme.ts";
import { constantOf, itemsOf, numberOf, type Settings, shareSettings, withSettings } from "../../model/settings.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { plainName } from "../../symbolic/spelling.ts";
import type { BackendOptions } from "../compile/backend.ts";
import type { SolverSettings, Starter } from "../compile/compiled.ts";
import { library, load } from "./catalogue.ts";
import { type Document, placed } from "./document.ts";
import { suitedSchemes } from "./outline.ts";
import { findSource, type Start, starterOf } from "./start.ts";
import { loadTables } from "./tables.ts";

/** A name from the catalogue, the path of a file, or the declaration itself. */
export type SchemeInput = string | SchemeDeclaration;
export type ProblemInput = string | ProblemDeclaration;

export interface Prepared {
  /** With the declared defaults, so that its solver serves every setting. */
  declared: Program;
  /** The settings, as that solver takes them. */
  options: SolverSettings;
  /** The same program with the settings as its defaults. */
  program: Program;
  /** Gives `options.given` for any grid. */
  starter(): Promise<Starter>;
}

function readWithSettings(document: Document, set: Settings, problem?: Problem) {
  const whole = placed(document, () => inherit(document.data, library()));
  const declared = (whole as { parameters?: object } | null)?.parameters ?? {};
  const ofProblem = problem?.parameters.map(({ symbol }) => symbol);
  const shares = shareSettings(set, {
    scheme: [...Object.keys(declared).map(plainName), "knots"],
    problem: ofProblem?.map(({ name }) => name) ?? [],
  });
  const read = placed(document, () => readScheme(whole, library(), shares.scheme, ofProblem));
  const knots = "knots" in shares.scheme ? within(["set", "knots"], () => itemsOf(shares.scheme.knots)) : undefined;
  // A list of knots asks for the uneven form of the scheme, which those that have none refuse.
  const scheme: Scheme = knots ? { ...read, space: { ...read.space, mesh: read.space.mesh ?? "uneven" } } : read;
  return { scheme, shares, knots };
}

/** Runs `use` on a scheme alone, with the settings as its defaults. */
export async function withScheme<T>(input: SchemeInput, set: Settings, use: (scheme: Scheme) => T): Promise<T> {
  const document = await load("scheme", input);
  const { scheme, shares } = readWithSettings(document, set);
  const parameters = withSettings(scheme.parameters, shares.scheme);
  return placed(document, () => use({ ...scheme, parameters }));
}

/** A problem, with the one whose result it starts from. `chain` has the files that led here. */
export async function loadProblem(
  input: ProblemInput,
  chain: readonly string[] = [],
  open = false,
): Promise<{ document: Document; sourceFile?: string; problem: Problem; warnings: string[] }> {
  const document = await load("problem", input);
  const name = (document.data as { initialFrom?: unknown } | null)?.initialFrom;
  const sourceFile =
    typeof name === "string"
      ? placed(document, () => within(["initialFrom"], () => findSource(name, input, chain)))
      : undefined;
  const source = sourceFile === undefined ? undefined : (await loadProblem(sourceFile, [...chain, sourceFile])).problem;
  const { files, warnings } = await loadTables(document);
  const problem = placed(document, () => readProblem(document.data, source, open, files));
  return { document, sourceFile, problem, warnings: [...(document.warnings ?? []), ...warnings] };
}

/** The refusal of a flux that jumps, with the name of a scheme of the catalogue that takes it. */
function withSuitedScheme(error: InputError, problem: Problem): InputError {
  const [suited] = suitedSchemes(problem, averagesData);
  return suited ? error.with({ remedy: `${suited} takes layered media. ${error.remedy}` }) : error;
}

/** A warning for each part of a scheme's declaration that this problem leaves unused. */
function* unusedParts({ data }: Document, { name, time }: Scheme, program: Program): Generator<string> {
  if (program.problem.steady && (time.formula || time.steps))
    yield `a steady problem takes only the space of ${name}, and none of its formulas in time.`;
  // A scheme that adds differences to its parent's Fourier basis has not replaced it, which its author may have meant to.
  const { extends: parent, space } = data as Partial<Pick<Scheme, "space">> & { extends?: string };
  const allFourier = program.kind === "spectral" && program.axes.every(({ kind }) => kind === "fourier");
  if (parent && allFourier && space?.differences && space.fourier === undefined)
    yield `the Fourier basis of ${parent} serves every periodic axis, so the differences are not used. Add \`fourier: false\` to replace it.`;
}

/** A scheme with an adaptive mesh in place of its own. */
export const adapting = (scheme: Scheme): Scheme => ({ ...scheme, space: { ...scheme.space, mesh: "adaptive" } });

export interface PrepareOptions extends Start {
  /** The program calls the problem's `functions`, which a caller can then supply. It is not for the analysis. */
  open?: boolean;
  /** Gives the scheme that is derived in place of the declared one. */
  change?: (scheme: Scheme, problem: Problem) => Scheme;
}

/** The settings that are numbers, and the knots, as a solver takes them. */
function solverSettings(scheme: Scheme, problem: Problem, { shares, knots }: ReturnType<typeof readWithSettings>) {
  const numbers = (parameters: readonly Parameter[], given: Settings) =>
    Object.fromEntries(
      parameters.flatMap(({ symbol: { name } }) => (Object.hasOwn(given, name) ? [[name, numberOf(given[name])]] : [])),
    );
  return {
    parameters: numbers(problem.parameters, shares.problem),
    schemeParameters: { ...numbers(scheme.parameters, shares.scheme), ...(knots && { knots: knots.map(numberOf) }) },
  };
}

export async function prepare(
  schemeInput: SchemeInput,
  problemInput: ProblemInput,
  set: Settings = {},
  { from, cells, open, change = (scheme) => scheme }: PrepareOptions = {},
): Promise<Prepared> {
  const schemeDocument = await load("scheme", schemeInput);
  const loaded = await loadProblem(problemInput, [], open);
  const { document: problemDocument, problem, sourceFile } = loaded;
  const read = readWithSettings(schemeDocument, set, problem);
  const { scheme: stated, shares, knots } = read;
  const scheme = change(forProblem(stated, problem), problem);
  if (knots && problem.domain.length > 1)
    throw new InputError("this list is for one dimension only.", "Declare `mesh: {x: {knots: [...]}}` in the scheme.", [
      "set",
      "knots",
    ]);
  // nerdamer is slow to load, and only potentials need it.
  if (/gradient|potential|bulk/.test(JSON.stringify(scheme.time)))
    scheme.library.antiderivative = (await import("../../symbolic/antiderivative.ts")).antiderivative;
  const origin = ({ source, path }: InputError) =>
    source === "problem" ? problemDocument : path.length ? schemeDocument : undefined;
  // Whether an end is degenerate depends on the values in use; the closure that then serves holds for all values.
  const parameters = withSettings(problem.parameters, shares.problem);
  const refused = problem.jump && !scheme.space.differences?.conservative && Layering.suits(problem);
  const jump = problem.jump && refused ? withSuitedScheme(problem.jump, problem) : problem.jump;
  placed(origin, () => requireMemory({ scheme, problem }, () => suitedSchemes(problem, () => true)[0]));
  const derived = placed(origin, () => derive(scheme, { ...problem, parameters, jump }));
  let starting: Promise<Starter> | undefined;
  const starter = () =>
    (starting ??= starterOf(derived.problem, sourceFile, from, (other = "", file, shared) =>
      solverOf(other || schemeInput, file, shared),
    ));
  const given = cells || from !== undefined ? (await starter())(cells) : { warnings: [] };
  const declared: Program = {
    ...derived,
    problem: { ...derived.problem, parameters: problem.parameters },
    warnings: [
      ...[schemeDocument, loaded, derived, given].flatMap(({ warnings }) => warnings ?? []),
      ...unusedParts(schemeDocument, stated, derived),
    ],
  };

  const list = within(["set", "knots"], () => knots?.map(constantOf));
  const program: Program = {
    ...declared,
    scheme: { ...scheme, parameters: withSettings(scheme.parameters, shares.scheme) },
    problem: derived.problem,
  };
  if (program.kind === "stencil" && list) program.space = { ...program.space, knots: [{ list }] };
  placed(origin, () => blaming("problem", () => requireConditions(program)));
  const options = { ...solverSettings(scheme, problem, read), ...(given.values && { given: given.values }) };
  return { declared, options, program, starter };
}

/** The solver of a scheme on a problem, with the settings as its defaults. */
export async function solverOf(scheme: SchemeInput, problem: ProblemInput, set?: Settings, backend?: BackendOptions) {
  const { loadSource, sourceOf } = await import("../compile/source.ts");
  return loadSource(sourceOf((await prepare(scheme, problem, set, { open: true })).program), backend);
}
