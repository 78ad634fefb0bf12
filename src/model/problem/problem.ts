/** A problem: a PDE with its domain and data, read into exact expressions. */

import { InputError, within } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, type Expr, mul, ONE, PI, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import {
  applyTo,
  COORDINATES,
  hasJets,
  highestDerivative,
  isFractional,
  jetName,
  jetSymbol,
  jetsIn,
  mapJets,
  readJetName,
  T,
  totalDerivative,
} from "../jets.ts";
import { type Parameter, parameterValues, readParameters } from "../parameters.ts";
import { hasNonlocal, jetsReached } from "../scalars.ts";
import { asList, checkedName, validate } from "../validate.ts";
import { hasMemory } from "./caputo.ts";
import { type Equation, readEquations } from "./equations.ts";
import { readExtras } from "./extras.ts";
import { findFields, lumpedNames } from "./fields.ts";
import { readFluxForm } from "./fluxes.ts";
import { withInterfaces } from "./interfaces.ts";
import { asFields, ownEquations, requireUniform } from "./lumped.ts";
import { readParts } from "./parts.ts";
import { axisNames } from "./polar.ts";
import { readProbes } from "./probes.ts";
import { conditionsAtCentre, radialPower, withLimitAtCentre } from "./radial.ts";
import { randomOn } from "./random.ts";
import { EXAMPLES, type ProblemDeclaration, problemSchema } from "./schema.ts";
import { complexAmong, extend, GIVEN, type Operators, parseData, problemScope } from "./scope.ts";
import { atEnds, type Condition, readBoundary, type Shape, SIDES } from "./sides.ts";
import type { Problem } from "./stated.ts";
import { asSteady } from "./steady.ts";
import { headsOf, readFunctions } from "./supplied.ts";
import { type Lookup, lookupsIn, readTables, type TableFiles, tableFunctions } from "./tables.ts";

export type { Equation, Problem };

type Named = Record<string, string | number>;

function readNamed(key: string, entries: Named | undefined, read: (text: string | number, name: string) => Expr) {
  return new Map(
    Object.entries(entries ?? {}).map(([name, text]) =>
      within([key, name], () => [checkedName(name), read(text, checkedName(name))] as const),
    ),
  );
}

/** The interval of each axis, by its name. */
function intervalsOf({ domain, coordinates }: ProblemDeclaration) {
  const polar = coordinates === "polar";
  const radial = radialPower({ coordinates });
  const names = axisNames({ polar, radial });
  const stray = Object.entries(domain).find(([name, given]) => given && !names.includes(name))?.[0];
  const remedy =
    polar || radial
      ? `Give ${names.join(" and ")}, and no other.`
      : `${EXAMPLES["domain.*"]} For a radius, set \`coordinates\` to polar, cylindrical or spherical.`;
  if (stray) throw new InputError("these coordinates have no such axis.", remedy, ["domain", stray]);
  const [first, second, third] = names.map((name) => domain[name as keyof typeof domain]);
  if (!first || (polar && !second))
    throw new InputError("this is missing.", "Give a list.", ["domain", names[first ? 1 : 0]]);
  if (third && !second) throw new InputError("there is a z but no y.", "Call the second axis y.", ["domain"]);
  return [first, second, third].flatMap((ends, axis) => (ends ? [{ name: names[axis], ends }] : []));
}

/**
 * The fields that cannot stay real. One does if its data are real, and so is an equation and every condition that has
 * its time derivative or, for lack of one, itself.
 */
function complexFields({ fields, equations, initial, exact, boundary, source }: Problem): string[] {
  const complex = [...(source?.complex ?? [])];
  const drives = (residual: Expr, field: string) => {
    const jets = hasJets(residual) ? jetsIn(residual) : jetsReached(residual);
    return (jets.some(({ t }) => t) ? jets.filter(({ t }) => t) : jets).some((jet) => jet.field === field);
  };
  const residuals = [...equations, ...atEnds(boundary)].map(({ residual }) => residual);
  const staysReal = (field: string) =>
    [
      initial.get(field),
      initial.get(`${field}_t`),
      exact.get(field),
      ...residuals.filter((e) => drives(e, field)),
    ].every((e) => !e || isReal(e, complexAmong(complex)));
  for (;;) {
    const next = fields.find((field) => !complex.includes(field) && !staysReal(field));
    if (!next) return complex;
    complex.push(next);
  }
}

/** Whether the start may be so many spans from 0 that t would leave a step few digits. A parameter may be set to anything. */
function mayBeLate(start: Expr, end: Expr, parameters: readonly Parameter[]): boolean {
  const values = parameterValues(parameters);
  const span = evaluate(sub(end, start), values);
  return span > 0 && (!isConstant(start) || Math.abs(evaluate(start)) > 1e3 * span);
}

/** The problem itself, unless it has a fractional derivative where no history is kept, or a key that rests on whole ones. */
function onlyInEquations(problem: Problem): Problem {
  const { rotatingFrame, movingBoundary, hamiltonian, boundState, absorbing } = problem;
  const classical = Object.entries({ rotatingFrame, movingBoundary, hamiltonian, boundState, boundary: absorbing });
  const [stray] = (hasMemory(problem) && classical.find(([, given]) => given)) || [];
  if (stray) throw new InputError("this is for equations of whole order in time.", "Remove it, or `caputo`.", [stray]);
  const places = {
    boundary: atEnds(problem.boundary).map(({ residual }) => residual),
    invariants: [...problem.invariants.values()],
  };
  const key = Object.entries(places).find(([, formulas]) => formulas.some(isFractional))?.[0];
  if (!key) return problem;
  const remedy = "Name it as a field of its own, or use the equation to remove it.";
  throw new InputError("Caputo's derivative of a field can stand only in an equation.", remedy, [key]);
}

function asDensity(e: Expr): Expr {
  const density = asFields(e);
  if (!hasNonlocal(density)) return density;
  const reason = "an invariant is a density, which is integrated, so it takes no integral or value at a point.";
  throw new InputError(reason, "Write the density alone, or record the whole expression under `probes`.");
}

function lookupsOf({
  equations,
  boundary,
  domain,
  initial,
  exact,
  invariants,
  pointSources,
  probes,
  stop,
}: Problem): Lookup[] {
  const residuals = (stated: readonly Condition[] | readonly Equation[]) => stated.map(({ residual }) => residual);
  const onSides = boundary.flatMap((ends, axis) =>
    SIDES.flatMap((side, k) => {
      const pinned = domain.map((own, each) => (each === axis ? own[k] : undefined));
      return lookupsIn(residuals(ends?.[side] ?? []), pinned);
    }),
  );
  const named = [exact, invariants, probes].flatMap((formulas) => [...formulas.values()]);
  return [
    ...lookupsIn([
      ...residuals(equations),
      ...named,
      ...pointSources.map(({ amplitude }) => amplitude),
      stop?.margin ?? ZERO,
    ]),
    ...onSides,
    ...lookupsIn([...initial.values()]).map((lookup) => ({ ...lookup, initial: true })),
  ];
}

/** `source` is the problem that `initialFrom` names. With `open`, its `functions` stay calls. `files` has the rows of its tables. */
export function readProblem(data: unknown, source?: Problem, open = false, files?: TableFiles): Problem {
  const declaration = validate(problemSchema, data, EXAMPLES);
  if (!declaration.time === !declaration.boundState) {
    throw declaration.time
      ? new InputError("a bound state has no span of time.", "Remove this key.", ["time"])
      : new InputError("this is missing.", "Give a list.", ["time"]);
  }
  // What abs and conj mean depends on which fields are complex, which only a first reading shows.
  const fields = findFields(declaration);
  const mayBeComplex = source || /(?<![A-Za-z_])i\b/.test(JSON.stringify({ ...declaration, name: 0, description: 0 }));
  if (!mayBeComplex) return readWith(declaration, [], source, open, files);
  // These keys are for real quantities, and have no say in which those are.
  const bare = { ...declaration, probes: undefined, stop: undefined, interfaces: undefined };
  const first = readWith(bare, [...fields, ...(source?.complex ?? [])], source, open, files);
  return readWith(declaration, complexFields(first), source, open, files);
}

function readWith(
  declaration: ProblemDeclaration,
  complex: readonly string[],
  source: Problem | undefined,
  open: boolean,
  files?: TableFiles,
): Problem {
  const intervals = intervalsOf(declaration);
  const polar = declaration.coordinates === "polar";
  const radial = radialPower(declaration);
  const variables = [...COORDINATES.slice(0, intervals.length), T];
  const fields = findFields(declaration);
  const parameters = readParameters(declaration.parameters ?? {}, "problem");
  const taken = [...fields, ...[...variables, ...parameters.map(({ symbol }) => symbol)].map(({ name }) => name)];
  taken.push(...Object.keys(declaration.definitions ?? {}));
  const tables = readTables(declaration.tables, taken, files);
  taken.push(...tables.map(({ name }) => name));
  const functions = [...tableFunctions(tables), ...readFunctions(declaration.functions, parameters, taken, open)];
  const options = {
    dimensions: intervals.length,
    polar,
    radial,
    complex,
    given: source?.fields ?? [],
    // The ends of the domain are read first, and take no function of position.
    operators: [randomOn(declaration, [[ZERO, ONE]], parameters), ...functions],
  };
  const plain = problemScope(fields, parameters, declaration.definitions ?? {}, options);
  const readInterval = (path: string[], ends: (string | number)[]) =>
    ends.map((end, i) => within([...path, i], () => parseData(end, plain, []))) as [Expr, Expr];
  const [start, end] = readInterval(["time"], typeof declaration.time === "object" ? declaration.time : [0, 1]);
  const backwards = evaluate(sub(end, start), parameterValues(parameters)) < 0;
  const direction = backwards ? -1 : 1;
  // A fractional derivative counts from the start, and its graded steps are too short to add to any other time.
  const remembers = /caputo\s*\(/.test(JSON.stringify([declaration.equations, declaration.definitions]));
  if (remembers && (backwards || declaration.time === "steady"))
    throw new InputError("Caputo's derivative counts forwards from a start.", "Give a span, with its start first.", [
      "time",
    ]);
  const [oneWay] = (["movingBoundary", "rotatingFrame", "hamiltonian"] as const).filter((key) => declaration[key]);
  if (oneWay && backwards)
    throw new InputError("this is for time that runs forwards.", "Let t be the time that is left.", [oneWay]);
  const epoch = backwards || (remembers && start !== ZERO) || mayBeLate(start, end, parameters) ? start : undefined;
  const domain = intervals.map(({ name, ends }) => readInterval(["domain", name], ends));
  const lumped = lumpedNames(declaration);
  const scopeWith = (operators: Operators) =>
    problemScope(fields, parameters, declaration.definitions ?? {}, {
      ...options,
      operators: [...operators, randomOn(declaration, domain, parameters), ...functions],
      epoch,
      direction,
      lumped: { names: lumped, point: domain.map((ends) => div(sum(ends), 2)) },
    });
  const scope = scopeWith([]);
  const texts = asList(declaration.equations);
  const withFluxes = () => readFluxForm(texts, intervals.length, scopeWith);
  const { written: asRead, jump } = readEquations(texts, scope, polar ? undefined : withFluxes);
  const owned = ownEquations(asRead, lumped);
  const written = asRead.map((equation) => ({ ...equation, residual: owned(equation.residual) }));
  const fluxForm = () => {
    const form = withFluxes();
    return { ...form, written: form.written.map(owned) };
  };

  const exact = readNamed("exact", declaration.exact, (text, name) => {
    if (!fields.includes(name)) throw new InputError("this is not a field.", suggest(name, fields));
    return parseData(text, scope, variables);
  });
  const onExact = (e: Expr) => {
    const missing = [...jetsIn(e), ...jetsReached(e)].find((jet) => !exact.has(jet.field));
    if (missing) throw new InputError(`this needs the exact solution for ${missing.field}.`, "Give it under `exact`.");
    return applyTo(e, (field) => exact.get(field));
  };

  const equations = written.map((equation): Equation => {
    if (!declaration.manufactured) return equation;
    const { text, residual, balance } = equation;
    const source = within(["manufactured"], () => onExact(residual));
    const rate = balance && sub(balance.rate, onExact(sub(balance.rate, totalDerivative(balance.quantity, "t"))));
    return { text: `${text} + source`, residual: sub(residual, source), balance: rate && { ...balance, rate } };
  });
  if (equations.length !== fields.length || fields.length === 0) {
    const counts = `there are ${equations.length} equations for the ${fields.length} fields (${fields.join(", ")}).`;
    throw new InputError(counts, "Give one equation, and initial values, for each field.", ["equations"]);
  }

  const initial = readNamed("initial", declaration.initial, (text, name) => {
    const jet = readJetName(name);
    if (jet.x || jet.t > 1)
      throw new InputError("this takes no initial value.", `Give ${jet.field}, or ${jetName({ ...jet, x: 0, t: 1 })}.`);
    // Here a field's name can only mean the given one.
    const given = (e: Expr) =>
      mapJets(e, (each) =>
        source?.fields.includes(each.field) && !each.t ? jetSymbol({ ...each, level: GIVEN }) : undefined,
      );
    const named = extend(scope, { exact: () => mul(direction ** jet.t, onExact(jetSymbol(jet))) });
    const lookup = (word: string) => {
      const found = named.lookup(word);
      return found && given(found);
    };
    return mul(direction ** jet.t, parseData(text, { ...named, lookup }, variables, true));
  });

  for (const [key, values] of Object.entries({ initial, exact })) requireUniform(key, values, lumped);
  if (polar && !areEqual(sub(domain[1][1], domain[1][0]), mul(2, PI)))
    throw new InputError("the angle does not go once round.", 'Write [0, "2*pi"].', ["domain", "theta"]);
  const centred = domain[0][0] === ZERO;
  if (radial && !(evaluate(domain[0][0], parameterValues(parameters)) >= 0))
    throw new InputError("a radius cannot be negative.", "Start it at 0, or above.", ["domain", "r", 0]);
  const regular = (data: ReadonlyMap<string, Expr>) =>
    radial && centred ? new Map([...data].map(([name, e]) => [name, withLimitAtCentre(e)])) : data;
  const shape: Shape = !(polar || radial)
    ? "box"
    : {
        centred,
        atCentre: radial
          ? (given) =>
              conditionsAtCentre(
                fields,
                written.map(({ residual }) => residual),
                given,
              )
          : undefined,
      };
  const stray = jetsIn(...equations.map(({ residual }) => residual)).find(({ level }) => level);
  if (stray)
    throw new InputError(`${stray.field} belongs to the result to start from.`, "Use it under `initial` only.", [
      "equations",
    ]);

  const residuals = equations.map(({ residual }) => residual);
  const stated: Problem = onlyInEquations({
    name: declaration.name,
    description: declaration.description,
    fields,
    lumped,
    complex,
    polar,
    radial,
    source,
    parameters,
    functions: headsOf(declaration.functions),
    tables,
    lookups: [],
    equations,
    fluxForm,
    jump,
    interfaces: [],
    domain,
    time: epoch ? [ZERO, mul(direction, sub(end, epoch))] : [start, end],
    epoch,
    backwards,
    initial: regular(initial),
    boundary: within(["boundary"], () => readBoundary(declaration.boundary, intervals.length, scope, onExact, shape)),
    absorbing: declaration.boundary === "absorbing",
    exact: regular(exact),
    invariants: readNamed("invariants", declaration.invariants, (text) => asDensity(parse(text, scope))),
    ...readExtras(declaration, fields, intervals.length, scope),
    ...readProbes(declaration, scope, { residuals, complex, lumped }),
  });
  const layered = within(["interfaces"], () => withInterfaces(stated, declaration.interfaces, scope));
  const problem = tables.length ? { ...layered, lookups: lookupsOf(layered) } : layered;
  if (declaration.time === "steady") return asSteady(problem);
  const { parts } = declaration;
  const read = (terms: readonly string[]) => readFluxForm(terms, intervals.length, polar ? () => scope : scopeWith);
  return parts ? { ...problem, parts: within(["parts"], () => readParts(parts, problem, written, read)) } : problem;
}

export const residualsOf = ({ equations }: Problem): Expr[] => equations.map(({ residual }) => residual);

/** The orders of the highest derivatives in the equations, along any one axis and in time. */
export function highestOrders(problem: Problem): { space: number; time: number } {
  const jets = jetsIn(...residualsOf(problem));
  return { space: highestDerivative(jets), time: Math.max(...jets.map(({ t }) => t)) };
}

/** The time as the problem tells it, at a value of T. */
export const statedTime = ({ epoch = ZERO, backwards, parameters }: Problem, elapsed: number): number =>
  evaluate(epoch, parameterValues(parameters)) + (backwards ? -elapsed : elapsed);

/** The parameters, the domain and the span of time in numbers. A scheme may add parameters of its own. */
export function extentOf({ parameters: own, domain, time }: Problem, further: readonly Parameter[] = []) {
  const parameters = parameterValues([...own, ...further]);
  const [[start, end], ...box] = [time, ...domain].map(([lo, hi]): [number, number] => [
    evaluate(lo, parameters),
    evaluate(hi, parameters),
  ]);
  return { parameters, box, start, end };
}
