/** A problem: a PDE with its domain and data, read into exact expressions. */

import { InputError, within } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, type Expr, ONE, sum, ZERO } from "../../symbolic/expr.ts";
import { COORDINATES, highestDerivative, isFractional, jetsIn, T } from "../jets.ts";
import { type Parameter, parameterValues, readParameters } from "../parameters.ts";
import { asList, firstGiven, validate } from "../validate.ts";
import { hasMemory } from "./caputo.ts";
import { onExact, readExact, readInitial, readInvariants, withManufacturedSource } from "./data.ts";
import { intervalsOf, readDomain, readSpan } from "./domain.ts";
import { type Equation, readEquations } from "./equations.ts";
import { readExtras } from "./extras.ts";
import { complexFields, findFields, lumpedNames } from "./fields.ts";
import { readFluxForm } from "./fluxes.ts";
import { withInterfaces } from "./interfaces.ts";
import { lookupsOf } from "./lookups.ts";
import { asFieldEquations, requireUniform } from "./lumped.ts";
import { readParts } from "./parts.ts";
import { readProbes } from "./probes.ts";
import { conditionsAtCentre, radialPower, withLimitAtCentre } from "./radial.ts";
import { randomOn } from "./random.ts";
import { EXAMPLES, type ProblemDeclaration, problemSchema } from "./schema.ts";
import { type Operators, problemScope } from "./scope.ts";
import { atEnds, type Condition, readBoundary, type Shape } from "./sides.ts";
import type { Problem } from "./stated.ts";
import { namesOf } from "./stated.ts";
import { asSteady } from "./steady.ts";
import { headsOf, readFunctions } from "./supplied.ts";
import { readTables, type TableFiles, tableFunctions } from "./tables.ts";

export type { Equation, Problem };

/** What a problem takes from outside its declaration. */
interface Surroundings {
  /** The problem that `initialFrom` names. */
  source?: Problem;
  /** Whether its `functions` stay calls, which the caller of a solver may supply. */
  open: boolean;
  /** The rows of its tables. */
  files?: TableFiles;
}

export function readProblem(data: unknown, source?: Problem, open = false, files?: TableFiles): Problem {
  const declaration = validate(problemSchema, data, EXAMPLES);
  if (!declaration.time === !declaration.boundState) {
    throw declaration.time
      ? new InputError("a bound state has no span of time.", "Remove this key.", ["time"])
      : new InputError("this is missing.", "Give a list.", ["time"]);
  }
  const surroundings = { source, open, files };
  // What abs and conj mean depends on which fields are complex, which only a first reading shows.
  const fields = findFields(declaration);
  const mayBeComplex = source || /(?<![A-Za-z_])i\b/.test(JSON.stringify({ ...declaration, name: 0, description: 0 }));
  if (!mayBeComplex) return readWith(declaration, [], surroundings);
  // These keys are for real quantities, and have no say in which those are.
  const bare = { ...declaration, probes: undefined, stop: undefined, interfaces: undefined };
  const first = readWith(bare, [...fields, ...(source?.complex ?? [])], surroundings);
  return readWith(declaration, complexFields(first), surroundings);
}

/** All that the formulas of a problem are read against. `scopeWith` gives their scope, with some operators replaced. */
function readSetting(
  declaration: ProblemDeclaration,
  complex: readonly string[],
  { source, open, files }: Surroundings,
) {
  const { definitions = {} } = declaration;
  const dimensions = intervalsOf(declaration).length;
  const coordinates = { polar: declaration.coordinates === "polar", radial: radialPower(declaration) };
  const variables = [...COORDINATES.slice(0, dimensions), T];
  const [fields, lumped] = [findFields(declaration), lumpedNames(declaration)];
  const parameters = readParameters(declaration.parameters ?? {}, "problem");
  const taken = [...namesOf({ fields, parameters }), ...variables.map(({ name }) => name), ...Object.keys(definitions)];
  const tables = readTables(declaration.tables, taken, files);
  taken.push(...tables.map(({ name }) => name));
  const functions = [...tableFunctions(tables), ...readFunctions(declaration.functions, parameters, taken, open)];
  const options = { dimensions, ...coordinates, complex, given: source?.fields ?? [] };
  // The ends of the domain are read first, and take no function of position.
  const forEnds = problemScope(fields, parameters, definitions, {
    ...options,
    operators: [randomOn(declaration, [[ZERO, ONE]], parameters), ...functions],
  });
  const span = readSpan(declaration, forEnds, parameters);
  const domain = readDomain(declaration, forEnds, parameters);
  const scopeWith = (operators: Operators) =>
    problemScope(fields, parameters, definitions, {
      ...options,
      operators: [...operators, randomOn(declaration, domain, parameters), ...functions],
      epoch: span.epoch,
      direction: span.backwards ? -1 : 1,
      lumped: { names: lumped, point: domain.map((ends) => div(sum(ends), 2)) },
    });
  const setting = { fields, lumped, complex, ...coordinates, source, parameters, tables, domain, ...span };
  return { setting, variables, scopeWith };
}

function requireEquations(residuals: readonly Expr[], fields: readonly string[]): void {
  if (residuals.length !== fields.length || fields.length === 0) {
    const counts = `there are ${residuals.length} equations for the ${fields.length} fields (${fields.join(", ")}).`;
    throw new InputError(counts, "Give one equation, and initial values, for each field.", ["equations"]);
  }
  const given = jetsIn(...residuals).find(({ level }) => level);
  if (given)
    throw new InputError(`${given.field} belongs to the result to start from.`, "Use it under `initial` only.", [
      "equations",
    ]);
}

/** Refuses a fractional derivative where no history is kept, or a key that rests on whole ones. */
function requireHistories(problem: Problem): void {
  const { rotatingFrame, movingBoundary, hamiltonian, boundState, absorbing } = problem;
  const stray =
    hasMemory(problem) && firstGiven({ rotatingFrame, movingBoundary, hamiltonian, boundState, boundary: absorbing });
  if (stray) throw new InputError("this is for equations of whole order in time.", "Remove it, or `caputo`.", [stray]);
  const places = {
    boundary: atEnds(problem.boundary).map(({ residual }) => residual),
    invariants: [...problem.invariants.values()],
  };
  const key = Object.entries(places).find(([, formulas]) => formulas.some(isFractional))?.[0];
  if (!key) return;
  const remedy = "Name it as a field of its own, or use the equation to remove it.";
  throw new InputError("Caputo's derivative of a field can stand only in an equation.", remedy, [key]);
}

/** Reads a problem in which the fields that are `complex` are known. */
function readWith(declaration: ProblemDeclaration, complex: readonly string[], surroundings: Surroundings): Problem {
  const { setting, variables, scopeWith } = readSetting(declaration, complex, surroundings);
  const { fields, lumped, domain, polar, radial } = setting;
  const scope = scopeWith([]);

  const texts = asList(declaration.equations);
  const withFluxes = () => readFluxForm(texts, domain.length, scopeWith);
  const { written: asRead, jump } = readEquations(texts, scope, polar ? undefined : withFluxes);
  const withLumped = asFieldEquations(asRead, lumped);
  const written = asRead.map((equation) => ({ ...equation, residual: withLumped(equation.residual) }));
  const exact = readExact(declaration, scope, fields, variables);
  const equations = declaration.manufactured ? written.map((each) => withManufacturedSource(each, exact)) : written;
  const residuals = equations.map(({ residual }) => residual);
  requireEquations(residuals, fields);

  const initial = readInitial(declaration, scope, variables, { ...setting, exact });
  for (const [key, values] of Object.entries({ initial, exact })) requireUniform(key, values, lumped);
  const centred = domain[0][0] === ZERO;
  const regular = (data: ReadonlyMap<string, Expr>) =>
    radial && centred ? new Map([...data].map(([name, e]) => [name, withLimitAtCentre(e)])) : data;
  const atCentre = (given: readonly Condition[]) =>
    conditionsAtCentre(fields, residualsOf({ equations: written }), given);
  const shape: Shape = radial ? { centred, atCentre } : polar ? { centred } : "box";
  const boundary = within(["boundary"], () =>
    readBoundary(declaration.boundary, domain.length, scope, (e) => onExact(e, exact), shape),
  );

  const stated: Problem = {
    name: declaration.name,
    description: declaration.description,
    ...setting,
    functions: headsOf(declaration.functions),
    lookups: [],
    equations,
    fluxForm() {
      const form = withFluxes();
      return { ...form, written: form.written.map(withLumped) };
    },
    jump,
    interfaces: [],
    initial: regular(initial),
    boundary,
    absorbing: declaration.boundary === "absorbing",
    exact: regular(exact),
    invariants: readInvariants(declaration, scope),
    ...readExtras(declaration, fields, domain.length, scope),
    ...readProbes(declaration, scope, { residuals, complex, lumped }),
  };
  requireHistories(stated);
  const layered = within(["interfaces"], () => withInterfaces(stated, declaration.interfaces, scope));
  const problem = stated.tables.length ? { ...layered, lookups: lookupsOf(layered) } : layered;
  if (declaration.time === "steady") return asSteady(problem);
  const { parts } = declaration;
  const read = (terms: readonly string[]) => readFluxForm(terms, domain.length, polar ? () => scope : scopeWith);
  return parts ? { ...problem, parts: within(["parts"], () => readParts(parts, problem, written, read)) } : problem;
}

export const residualsOf = ({ equations }: Pick<Problem, "equations">): Expr[] =>
  equations.map(({ residual }) => residual);

/** The orders of the highest derivatives in the equations, along any one axis and in time. */
export function highestOrders(problem: Problem): { space: number; time: number } {
  const jets = jetsIn(...residualsOf(problem));
  return { space: highestDerivative(jets), time: Math.max(...jets.map(({ t }) => t)) };
}

/** The time as the problem tells it, at a value of T. */
export const statedTime = ({ epoch = ZERO, backwards, parameters }: Problem, elapsed: number): number =>
  evaluate(epoch, parameterValues(parameters)) + (backwards ? -elapsed : elapsed);

/** The parameters, the domain and the span of time in numbers. A scheme may add parameters of its own. */
export function extentOf({ parameters: stated, domain, time }: Problem, further: readonly Parameter[] = []) {
  const parameters = parameterValues([...stated, ...further]);
  const [[start, end], ...box] = [time, ...domain].map(([lo, hi]): [number, number] => [
    evaluate(lo, parameters),
    evaluate(hi, parameters),
  ]);
  return { parameters, box, start, end };
}
