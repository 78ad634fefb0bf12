/** A scheme and the problem on which it is designed: the user's own, or a model equation. */

import { designSymbol, type Family, isDesigned, ownStep, systemOf } from "../../analyze/design/family.ts";
import { newNames, ratioOf, readTie } from "../../analyze/design/tie.ts";
import type { Grid } from "../../analyze/grid.ts";
import { dispersionOf } from "../../analyze/problem/dispersion.ts";
import type { Program } from "../../derive/program/program.ts";
import { DT, H, ordersOf, readJetName } from "../../model/jets.ts";
import { atValues, parameterValues } from "../../model/parameters.ts";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import { inherit, type Scheme } from "../../model/scheme/scheme.ts";
import { constantOf, type Setting, type Settings, shareSettings } from "../../model/settings.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, ONE, type Sym } from "../../symbolic/expr.ts";
import { plainName, suggest } from "../../symbolic/spelling.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { readGrid } from "../inspect/inspect.ts";
import { library, load } from "../load/catalogue.ts";
import { namesIn } from "../load/numbers.ts";
import { loadProblem, type ProblemInput, prepare, type SchemeInput, withScheme } from "../load/prepare.ts";

/** More unknowns than these are refused before any work is done. */
const MAX_FREE = 30;

export interface Request {
  /** The parameters to find, as a list or as "w,theta". */
  free?: string | readonly string[];
  /** An equation such as "dt = r*h^2". A new name in it is a parameter. */
  tie?: string;
  /** The grid on which stability is judged: by default 64 cells. */
  cells?: Setting;
  set?: Settings;
}

/** The scheme as one declaration, with the settings of its own parameters in it. */
export interface Subject extends Pick<Request, "tie" | "cells"> {
  input: SchemeInput;
  scheme: Scheme;
  declaration: ResolvedScheme;
  free: string[];
  /** Parameters that were freed, and now follow from others. */
  replaced?: string[];
  /** The parameters that were freed in their place, each with what it stands for. */
  sums?: ReadonlyMap<string, string>;
  /** The settings for the scheme and for the problem, each with its owner's name, and those of a tie's new names. */
  set: Record<"scheme" | "problem", Settings>;
  ofTie: ReadonlyMap<string, Expr>;
}

/** A subject on its problem. */
export interface Bench extends Subject {
  problem: ProblemInput;
  /** Present where the problem is a model. */
  equation?: string;
  family: Family;
  /** Its step is the tied one, or else short enough to follow every wave. */
  grid: Grid;
}

export async function readSubject(
  input: SchemeInput,
  problem: ProblemInput | undefined,
  request: Request,
): Promise<Subject> {
  const { tie, cells, set = {} } = request;
  const plain = await withScheme(input, {}, (read) => read);
  const dependent = plain.dependent?.map(({ symbol }) => symbol.name) ?? [];
  const whole = inherit((await load("scheme", input)).data, library()) as ResolvedScheme;
  const stated =
    problem === undefined ? [] : (await loadProblem(problem)).problem.parameters.map(({ symbol }) => symbol.name);
  const ofScheme = Object.keys(whole.parameters ?? {}).map(plainName);
  const added = tie === undefined ? [] : within(["tie"], () => newNames(tie, [...ofScheme, ...stated]));
  const shares = shareSettings(set, { scheme: [...ofScheme, ...added], problem: stated });
  const free = [...new Set(namesIn(request.free).map((name) => name.replace(/^scheme\./, "")))];
  const numeric = [...plain.parameters.map(({ symbol }) => symbol.name), ...dependent, ...added];
  const stray = free.find((name) => !numeric.includes(name));
  if (stray !== undefined)
    throw new InputError(
      stated.includes(stray) ? `${stray} belongs to the problem.` : `the scheme has no numerical parameter "${stray}".`,
      numeric.length ? suggest(stray, numeric) : "Declare it under `parameters`, and use it in the scheme.",
      ["free"],
    );
  if (free.length > MAX_FREE)
    throw new InputError(`${free.length} parameters are too large a search.`, `Free at most ${MAX_FREE}.`, ["free"]);
  // A value that follows the grid is written into the entries, where it could not be found again.
  const placeholders = Object.fromEntries(dependent.flatMap((name) => (free.includes(name) ? [[name, "1/2"]] : [])));
  shares.scheme = { ...placeholders, ...shares.scheme };
  const settings = (owner: "scheme" | "problem") =>
    Object.entries(shares[owner]).filter(([name]) => !added.includes(name));
  const scoped = (owner: "scheme" | "problem") =>
    Object.fromEntries(settings(owner).map(([name, value]) => [`${owner}.${name}`, value]));
  const ofTie = added.filter((name) => name in shares.scheme && !free.includes(name));
  const declared = Object.entries(whole.parameters ?? {}).map(([name, value]) => [plainName(name), value]);
  return {
    ...{ input, tie, cells, free },
    scheme: await withScheme(input, scoped("scheme"), (read) => read),
    declaration: { ...whole, parameters: Object.fromEntries([...declared, ...settings("scheme")]) },
    set: { scheme: scoped("scheme"), problem: scoped("problem") },
    ofTie: new Map(ofTie.map((name) => [name, within(["set", name], () => constantOf(shares.scheme[name]))])),
  };
}

/** The derivatives that a scheme has weights of its own for; or else the first two. */
export function derivativesOf({ space }: Scheme): number[] {
  const names = Object.keys(space.stencils ?? space.basis?.knots ?? {}).filter((name) => name.startsWith("u_"));
  const orders = names.map((name) => Math.max(...ordersOf(readJetName(name, 3))));
  return orders.length ? [...new Set(orders)].sort((a, b) => a - b) : [1, 2];
}

/** The program of a variant of the scheme. */
export async function programOf({ declaration }: Subject, change: object, problem: ProblemInput, set?: Settings) {
  return (await prepare({ ...declaration, ...change }, problem, set)).program;
}

/** The scheme's discretization in space under Euler's step, whose factors give its rates. */
export const UNDER_EULER = { time: { tableau: "euler" }, linearize: undefined, order: undefined };

function tiedStep({ tie, free, ofTie }: Subject, program: Program): Expr | undefined {
  const unknowns = free.map(designSymbol);
  const required = ownStep(program, unknowns);
  if (tie === undefined) return required;
  if (required) throw new InputError("the scheme ties dt to h by itself.", "Leave this out.", ["tie"]);
  return within(["tie"], () => readTie(tie, program, unknowns, ofTie));
}

/** Gives each new name in a tie a first value, which makes dt about `dt` on cells of width `h`. */
function guessTieNames(step: Expr, declared: Map<Sym, Expr>, { problem }: Program, dt: number, h: number): void {
  const stated = parameterValues(problem.parameters);
  const numberFor = (symbol: Sym) =>
    symbol === DT
      ? dt
      : symbol === H
        ? h
        : evaluate(declared.get(symbol) ?? (isDesigned(symbol) ? ONE : symbol), stated);
  for (const symbol of symbolsOf(step).filter((each) => isDesigned(each) && !declared.has(each)))
    declared.set(symbol, decimal(Number(evaluate(ratioOf(symbol, step) ?? ONE, numberFor).toPrecision(1))));
}

export async function benchOf(subject: Subject, problem: ProblemInput, equation?: string): Promise<Bench> {
  const { input, set, free, cells } = subject;
  const { program } = await prepare(input, problem, { ...set.scheme, ...set.problem });
  const { grid } = readGrid(program, { cells });
  if (!grid) throw new InputError("a scheme is not designed on a moving boundary.", "Design it on a fixed domain.");
  const { parameters } = program.scheme;
  const unknowns = free.map(designSymbol);
  const step = tiedStep(subject, program);
  const declared = new Map(parameters.map(({ symbol }) => [designSymbol(symbol.name), atValues(symbol, parameters)]));
  const dispersion = dispersionOf(program);
  const places = dispersion.extremes.length ? dispersion.extremes : dispersion.state.places.slice(0, 1);
  const fastest = dispersion.fastestRate(
    places,
    grid.spacings.map((h) => Math.PI / h),
  );
  const short = Number((fastest ? 1 / fastest : grid.dt).toPrecision(2));
  const family = { program, unknowns, declared, step };
  if (step) guessTieNames(step, declared, program, 2 * short, grid.spacings[0]);
  const { values } = systemOf(family, []);
  const dt = step ? evaluate(step, (symbol) => (symbol === H ? grid.spacings[0] : values(symbol))) : short;
  if (!(dt > 0)) throw new InputError(`this makes dt ${dt}.`, "Check its signs.", ["tie"]);
  return { ...subject, problem, equation, family, grid: { ...grid, dt } };
}
