/**
 * The discrete system of a global basis: statements on whole fields. A value is a jet with a level, such as u[n] or
 * u[a]. In a product, the factors with `WAVES` in them are a Fourier multiplier, which acts on all the others.
 */
import { AXES, jetOf, jetSymbol, withOrders } from "../../model/jets.ts";
import type { Problem } from "../../model/problem.ts";
import type { Scheme } from "../../model/scheme.ts";
import type { Side } from "../../model/sides.ts";
import { childrenOf, type Expr, type Sym, sym } from "../../symbolic/expr.ts";
import { dependsOn, memoized } from "../../symbolic/traverse.ts";
import type { Form } from "../rewrite/form.ts";
import type { TimeRule } from "../time/plan.ts";

/** d/dx, d/dy and d/dz as multipliers: i times the wave number. */
export const WAVES = AXES.map((axis) => sym(`D${axis}`, "wave"));
/** The stiff part on stencils, where it is a matrix and has no symbol. It multiplies as the waves do. */
export const OPERATOR = sym("L", "wave");
export const isWave = ({ scope }: Sym): boolean => scope === OPERATOR.scope;
export const hasWaves = (e: Expr): boolean => dependsOn(e, isWave);

/** The number of cells along an axis, in the count of its modes. */
export const CELLS = sym("cells", "grid");

/** The scope of numbers that statements find, and of the counters of loops. */
export const RUNNING = "running";

/** Calls that take a field to one number. */
export const isReduction = (e: Expr): boolean => e.kind === "call" && (e.name === "integral" || e.name === "largest");

/** Whether a symbol that passes the test stands outside every reduction. */
export const exposes = (root: Expr, test: (symbol: Sym) => boolean): boolean =>
  memoized<boolean>((e, recurse) => (e.kind === "sym" ? test(e) : !isReduction(e) && childrenOf(e).some(recurse)))(
    root,
  );

export const valueAt = (field: string, level: string, t = 0): Sym => jetSymbol({ field, x: 0, t, level });

/** The value of which a jet is a derivative in space. */
export function valueBehind(symbol: Sym): Sym {
  const jet = jetOf(symbol);
  return jet ? jetSymbol(withOrders(jet, [])) : symbol;
}

export type AxisBasis =
  | { kind: "fourier"; modes?: Expr }
  | { kind: "chebyshev"; pole: boolean }
  | { kind: "differences"; order: number; centred: boolean; pole: boolean };

/** All at once: each value is found from the targets as they were. */
export interface Assign {
  kind: "assign";
  /** As it was declared, or what it is. */
  text: string;
  values: ReadonlyMap<Sym, Expr>;
  /** On stencils, the same values for the test equation u_t = L u, which tell the time that each has reached. */
  onTest?: ReadonlyMap<Sym, Expr>;
}

export interface Solve {
  kind: "solve";
  name: string;
  /** Each with the value that it starts from, and its equation. */
  unknowns: readonly { value: Sym; start: Sym; equation: Expr }[];
  conditions: readonly { unknown: number; axis: number; side: Side; equation: Expr }[];
  /** The coefficient of each unknown jet, for the unknowns' equations and then the conditions. */
  jacobian: readonly ReadonlyMap<Sym, Expr>[];
  iteration: "none" | "plain" | "accelerated";
  constantMatrix: boolean;
}

export type Statement =
  | Assign
  | Solve
  | { kind: "repeat"; count: Expr; counter: Sym; body: readonly Statement[] }
  | { kind: "if"; test: Expr; body: readonly Statement[]; otherwise: readonly Statement[] };

export interface Steady {
  until: Expr;
  limit: Expr;
  report: ReadonlyMap<string, Sym>;
}

/** What a time rule comes to. Each list of statements but `fit` leads from level n to level n+1. */
export interface Stepping {
  form: Form;
  description: string;
  /** After the initial values are in place at level n. */
  fit: readonly Statement[];
  /** One list for each of the first steps. */
  startup: readonly (readonly Statement[])[];
  step: readonly Statement[];
  /** The number of levels before level n that are kept. */
  depth: number;
  /** It takes no dt: it aims at one final time, or at a steady state. */
  plansSteps: boolean;
  steady?: Steady;
  /** What must hold of the parameters, each with what is wrong if it does not. */
  requirements: ReadonlyMap<Expr, string>;
  /** The rule, if it is a tableau or a formula. */
  time?: TimeRule;
  /** The symbol of the stiff part in each field's equation, by field, where the steps use it. */
  stiff?: ReadonlyMap<string, ReadonlyMap<string, Expr>>;
  /** The other parts of the form, by name and then by field. */
  parts?: ReadonlyMap<string, ReadonlyMap<string, Expr>>;
  /** The fields whose values are real at every level. */
  real: readonly string[];
}

export interface SpectralSystem extends Stepping {
  kind: "spectral";
  scheme: Scheme;
  /** On the turning grid, if there is one. */
  problem: Problem;
  axes: readonly AxisBasis[];
  /** Whether values are held as complex numbers. */
  complex: boolean;
  /** The densities, in values at level n and before. */
  invariants: ReadonlyMap<string, Expr>;
  requiredStep?: undefined;
  front?: undefined;
  warnings: readonly string[];
}

/** Every statement that is no block, in order. */
export const flatten = (statements: readonly Statement[]): (Assign | Solve)[] =>
  statements.flatMap((each) =>
    each.kind === "repeat"
      ? flatten(each.body)
      : each.kind === "if"
        ? flatten([...each.body, ...each.otherwise])
        : [each],
  );

export const equationsOf = ({ unknowns, conditions }: Pick<Solve, "unknowns" | "conditions">): Expr[] =>
  [...unknowns, ...conditions].map(({ equation }) => equation);

export const expressionsOf = (statements: readonly Statement[]): Expr[] =>
  flatten(statements).flatMap((each) => (each.kind === "assign" ? [...each.values.values()] : equationsOf(each)));
