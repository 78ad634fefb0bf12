/**
 * A periodic twin of a problem, whose data a probe can choose. The twin goes through the derivation and the emitter as
 * any problem does.
 */

import { derive } from "../../../derive/derive.ts";
import type { Program } from "../../../derive/program/program.ts";
import { COORDINATES, isLinear, mapJets, rankOf, T } from "../../../model/jets.ts";
import { expanded } from "../../../model/problem/fluxes.ts";
import type { Equation, Problem } from "../../../model/problem/problem.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { partNames } from "../../../numerics/readout/readout.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import {
  add,
  call,
  decimal,
  div,
  type Expr,
  I,
  mul,
  num,
  ONE,
  PI,
  sub,
  sum,
  sym,
  ZERO,
} from "../../../symbolic/expr.ts";
import { mapSymbols, symbolsOf } from "../../../symbolic/traverse.ts";
import { tried, Unprobed } from "../experiment.ts";

/** Emits a program's module and loads it. The analysis cannot import the emitter, so its caller supplies this. */
export type Compiler = (program: Program) => Module;

interface Module {
  createSolver(options: { cells?: readonly number[]; dt?: number; parameters?: Dials }): Solver;
}

/** The values of the parameters that a probe adds to a problem, which are its dials. One compiled twin then serves every probe. */
export type Dials = Record<string, number>;

export type DialKind =
  // Each initial value is Base + Height * cos(Number * x + Phase), on a box with a Length along each axis.
  | "Base"
  | "Height"
  | "Number"
  | "Phase"
  | "Length"
  // The data are the problem's about a Place and a Time. They vary if Live is 1, and are frozen if it is 0.
  | "Place"
  | "Time"
  | "Live"
  // Terms that a probe adds to an equation, and the dt that those may hold.
  | "Source"
  | "Coefficient"
  | "Step";

/** `of` is the axis, the field or the equation that the dial belongs to. */
export const dialName = (kind: DialKind, of: string | number = "") => `probed${kind}${of}`;
export const dial = (kind: DialKind, of?: string | number) => sym(dialName(kind, of), "problem");

/** The weights of sin(s), sin(2s), ... in the periodic function that is s + O(s^9). */
const STRAIGHT = [num(8, 5), num(-2, 5), num(8, 105), num(-1, 140)];

/** The value of a field whose real parts are given by name. */
const fromParts = ({ complex, stated }: Problem, name: string, part: (name: string) => Expr) =>
  !stated && complex.includes(name.replace(/_t$/, ""))
    ? add(part(partNames(name)[0]), mul(I, part(partNames(name)[1])))
    : part(name);

/** The initial values that are free: those of the fields and velocities that evolve. */
export function freeValues({ initial, equations }: Problem): string[] {
  const evolves = (name: string) =>
    equations.some(
      ({ residual }) => mapJets(residual, (jet) => (jet.field === name && jet.t ? ZERO : undefined)) !== residual,
    );
  return [...initial.keys()].filter((name) => evolves(name.replace(/_t$/, "")));
}

/** The problem's data as the twin has them: periodic, and with the origin moved to the chosen place and time. */
export const moved = (e: Expr): Expr =>
  mapSymbols(e, (symbol) => {
    if (symbol === T) return add(dial("Time"), mul(dial("Live"), T));
    const axis = COORDINATES.indexOf(symbol);
    if (axis < 0) return undefined;
    const k = div(mul(2, PI), dial("Length", axis));
    const waves = STRAIGHT.map((weight, n) => mul(weight, call("sin", mul(n + 1, k, symbol))));
    return add(dial("Place", axis), div(mul(dial("Live"), sum(waves)), k));
  });

/**
 * The same equations on a periodic box, from a wave on a uniform state. Where the dial `Live` is 1, the data near the
 * origin are the problem's own near a chosen place, with all derivatives up to the eighth. Where it is 0, they are frozen
 * at that place. With `balanced`, a constant source can hold the uniform state of a nonlinear equation still.
 */
function periodicTwin(
  { problem, scheme, time }: Pick<Program, "problem" | "scheme" | "time">,
  balanced: boolean,
): Problem {
  const axes = [...problem.domain.keys()];
  const fluxForm = () => {
    const { written, divergences } = problem.fluxForm();
    const ofTwin = [...divergences].map(([name, each]) => [name, { ...each, flux: moved(each.flux) }] as const);
    return { written: written.map(moved), divergences: new Map(ofTwin) };
  };
  // A scheme in flux form differences the twin's own fluxes, which are not quite those of the problem, moved.
  const { differences, volumes, stencils = {} } = scheme.space;
  const conservative = [differences, ...Object.values(stencils)].some((each) => each?.conservative);
  const inFluxForm = conservative || volumes || scheme.space.flux || time.formula?.fluxes.used;
  const fluxes = inFluxForm ? [fluxForm(), problem.fluxForm()] : [];
  const equations = problem.equations.map(({ text, residual, balance }, i): Equation => {
    const [ofTwin = ZERO, ofProblem = ZERO] = fluxes.map(({ written, divergences }) =>
      expanded(written[i], divergences),
    );
    const atRest = mapJets(residual, (jet) => (jet.t || rankOf(jet) ? ZERO : undefined));
    const source = balanced && !balance && !isLinear(residual) && atRest !== ZERO ? dial("Source", i) : ZERO;
    return {
      text,
      residual: sub(add(moved(sub(residual, ofProblem)), ofTwin), source),
      balance: balance && { quantity: moved(balance.quantity), rate: moved(balance.rate) },
    };
  });
  const phase = sum(axes.map((axis) => mul(dial("Number", axis), COORDINATES[axis])));
  const wave = (name: string) =>
    add(dial("Base", name), mul(dial("Height", name), call("cos", add(phase, dial("Phase", name)))));
  const { hamiltonian, parts } = problem;
  return {
    ...problem,
    equations,
    fluxForm,
    domain: axes.map((axis) => [ZERO, dial("Length", axis)]),
    time: [ZERO, ONE],
    epoch: undefined,
    backwards: false,
    interfaces: [],
    steady: undefined,
    initial: new Map(freeValues(problem).map((name) => [name, fromParts(problem, name, wave)])),
    boundary: axes.map(() => undefined),
    absorbing: false,
    // The equations are already those of the polar or the turning grid.
    polar: false,
    radial: 0,
    rotatingFrame: undefined,
    exact: new Map(),
    source: undefined,
    movingBoundary: undefined,
    pointSources: [],
    parts: parts && { ...parts, marked: periodicTwin({ problem: parts.marked, scheme, time }, balanced) },
    hamiltonian: hamiltonian && { ...hamiltonian, density: moved(hamiltonian.density) },
  };
}

/** Which of a scheme's rules a problem has selected. */
const ruleOf = (program: Program) =>
  JSON.stringify([
    program.time.description,
    program.time.formula?.declared.formula,
    program.kind === "spectral" && program.step.length,
  ]);

/** A relative of the problem, derived and compiled. The symbols that it adds to the problem are its dials. */
export class Twin {
  readonly program: Program;
  private readonly module: Module;
  private readonly dials: Set<string>;

  constructor(scheme: Scheme, problem: Problem, original: Program, compile: Compiler) {
    const used = [
      ...problem.equations.map(({ residual }) => residual),
      ...problem.initial.values(),
      ...problem.domain.flat(),
    ];
    const known = problem.parameters.map(({ symbol }) => symbol);
    const added = symbolsOf(...used).filter((symbol) => symbol.scope === "problem" && !known.includes(symbol));
    const parameters = [...problem.parameters, ...added.map((symbol) => ({ symbol, value: ONE }))];
    this.dials = new Set(added.map(({ name }) => name));
    const posed = { ...problem, parameters, invariants: new Map() };
    this.program = derive(scheme, posed);
    if (ruleOf(this.program) !== ruleOf(original)) throw new Unprobed("the scheme takes another rule on the probe");
    this.module = compile(this.program);
  }

  /** The solver has `count` cells along each axis. A dial that the problem has no use for is left out, and one that is not given is 0. */
  solver(count: number, dials: Dials): Solver {
    const parameters = Object.fromEntries([...this.dials].map((name) => [name, dials[name] ?? 0]));
    return this.module.createSolver({ cells: this.program.problem.domain.map(() => count), parameters });
  }

  /** The program with these dials as the values of its parameters, for the analysis to work on. */
  at(dials: Dials): Program {
    const { problem } = this.program;
    const parameters = problem.parameters.map(({ symbol, value }) => ({
      symbol,
      value: this.dials.has(symbol.name) ? decimal(dials[symbol.name] ?? 0) : value,
    }));
    return { ...this.program, problem: { ...problem, parameters } };
  }
}

/** The twin of a program's problem, under the same scheme on an even mesh. */
export function twinOf(program: Program, compile: Compiler): Twin {
  const { scheme } = program;
  // Formulas with carried quantities are read on the complex fields.
  const problem = (scheme.time.carry && program.problem.unsplit) || program.problem;
  if (program.plansSteps && !problem.steady) throw new Unprobed("the scheme plans its own steps");
  // Start values do not enter the error of a step, and a twin has no exact solution to take them from.
  const time = scheme.time.start === "exact" ? { ...scheme.time, start: { taylor: 2 } } : scheme.time;
  const even = { ...scheme, time, space: { ...scheme.space, mesh: undefined } };
  const mayBalance = !problem.hamiltonian && !scheme.time.steps && (problem.stated || !problem.complex.length);
  for (const balanced of mayBalance ? [true, false] : [false]) {
    const twin = tried(() => new Twin(even, periodicTwin({ ...program, problem }, balanced), program, compile));
    if (twin instanceof Twin) return twin;
  }
  throw new Unprobed("the scheme takes no periodic twin of the problem");
}
