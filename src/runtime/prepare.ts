/** From what a user names to a discrete system. */
import { requireConditions } from "../analyze/conditions.ts";
import { derive } from "../derive/derive.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import type { Parameter } from "../model/parameters.ts";
import { type Problem, readProblem } from "../model/problem.ts";
import type { ProblemDeclaration } from "../model/problem-schema.ts";
import { inherit, readScheme, type Scheme } from "../model/scheme.ts";
import type { SchemeDeclaration } from "../model/scheme-schema.ts";
import { constantOf, itemsOf, numberOf, type Settings, shareSettings, withSettings } from "../model/settings.ts";
import { blaming, InputError, within } from "../numerics/errors.ts";
import type { SolverOptions } from "../numerics/setup.ts";
import { plainName } from "../symbolic/spelling.ts";
import { library, load } from "./catalogue.ts";
import { type Document, placed } from "./document.ts";

/** A name from the catalogue, the path of a file, or the declaration itself. */
export type SchemeInput = string | SchemeDeclaration;
export type ProblemInput = string | ProblemDeclaration;

export interface Prepared {
  /** With the declared defaults, so that its solver serves every setting. */
  declared: DiscreteSystem;
  /** The settings, as that solver takes them. */
  options: Pick<SolverOptions, "parameters" | "schemeParameters">;
  /** The same system with the settings as its defaults. */
  system: DiscreteSystem;
}

function readWithSettings(document: Document, set: Settings, problem?: Problem) {
  const whole = placed(
    () => document,
    () => inherit(document.data, library()),
  );
  const declared = (whole as { parameters?: object } | null)?.parameters ?? {};
  const shares = shareSettings(set, {
    scheme: [...Object.keys(declared).map(plainName), "knots"],
    problem: problem?.parameters.map(({ symbol }) => symbol.name) ?? [],
  });
  const read = placed(
    () => document,
    () => readScheme(whole, library(), shares.scheme),
  );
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
  return placed(
    () => document,
    () => use({ ...scheme, parameters }),
  );
}

export async function prepare(
  schemeInput: SchemeInput,
  problemInput: ProblemInput,
  set: Settings = {},
): Promise<Prepared> {
  const [schemeDocument, problemDocument] = [await load("scheme", schemeInput), await load("problem", problemInput)];
  const problem = placed(
    () => problemDocument,
    () => readProblem(problemDocument.data),
  );
  const { scheme, shares, knots } = readWithSettings(schemeDocument, set, problem);
  if (knots && problem.domain.length > 1)
    throw new InputError("an uneven mesh is for one dimension only.", "Give `cells` instead.", ["set", "knots"]);
  // nerdamer is slow to load, and only potentials need it.
  if (/gradient|potential/.test(JSON.stringify(scheme.time)))
    scheme.library.antiderivative = (await import("../symbolic/antiderivative.ts")).antiderivative;
  const origin = ({ source, path }: InputError) =>
    source === "problem" ? problemDocument : path.length ? schemeDocument : undefined;
  const declared = placed(origin, () => derive(scheme, problem));

  const list = within(["set", "knots"], () => knots?.map(constantOf));
  const system: DiscreteSystem = {
    ...declared,
    scheme: { ...scheme, parameters: withSettings(scheme.parameters, shares.scheme) },
    problem: { ...problem, parameters: withSettings(problem.parameters, shares.problem) },
    space: list ? { ...declared.space, knots: { list } } : declared.space,
  };
  placed(origin, () => blaming("problem", () => requireConditions(system)));
  const numbers = (parameters: readonly Parameter[], given: Settings) =>
    Object.fromEntries(
      parameters.flatMap(({ symbol: { name } }) => (Object.hasOwn(given, name) ? [[name, numberOf(given[name])]] : [])),
    );
  const options = {
    parameters: numbers(problem.parameters, shares.problem),
    schemeParameters: { ...numbers(scheme.parameters, shares.scheme), ...(knots && { knots: knots.map(numberOf) }) },
  };
  return { declared, options, system };
}
