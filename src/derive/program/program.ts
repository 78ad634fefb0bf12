/**
 * A program is the one exact result of a derivation, which is both analyzed and emitted. It joins a semidiscrete system, which
 * has no dt in it, with the statements of a time rule. Whatever reads a program may change nothing but round-off.
 */

import type { Problem } from "../../model/problem/problem.ts";
import type { Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import type { FrontLaw } from "../boundary/front.ts";
import type { EndRow, Layout, SiteGroup } from "../boundary/layout.ts";
import type { Layering } from "../layered/layered.ts";
import type { Form, Law } from "../rewrite/form.ts";
import type { Space } from "../space/space.ts";
import type { AxisBasis, ModalStatement } from "../spectral/statements.ts";
import type { Combination, Level, StagePlan } from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import type { Averages } from "../volumes/averages.ts";
import type { Row } from "./linearize.ts";
import type { StageScalars } from "./scalars.ts";
import type { Statement } from "./statements.ts";

/** Equations that are solved together for the fields at one or more levels. */
export interface Stage {
  kind: "solve";
  name: string;
  unknowns: readonly Level[];
  /** What the solver holds of the unknowns: the same levels, or for a multistep formula the increment. */
  stored: readonly Level[];
  /** In more than one dimension, the matrix of the inner rows: whole, or as the factors that stand in for it. */
  matrix?: InnerMatrix;
  /** The level that the unknowns start from. They start from zero if it is absent. */
  start?: Level;
  /** The equations are linear in the unknowns, so that no linearization applies. */
  linear: boolean;
  solves: Expr | "converge";
  constantMatrix: boolean;
  /** The stage solves with the factors of the earlier stage that finds this level. */
  matrixOf?: Level;
  /** The time rule writes the equations of the constraints, which then do not simply hold at the unknown levels. */
  rewritesConstraints?: boolean;
  /** Present where the rows hold integrals or largest values. */
  scalars?: StageScalars;
  /** For the stage of a tableau, the weights from which its rows were made. */
  combination?: Combination;
  layout: Layout;
  /** In a group, the rows run over the equations, and within each over the unknown levels. */
  interior: readonly { group: SiteGroup; rows: readonly Row[] }[];
  ends: Readonly<Record<Side, readonly { end: EndRow; rows: readonly Row[] }[]>>;
  /** In more than one dimension, the rows of each law that the shell holds. */
  shell: ReadonlyMap<Law, readonly Row[]>;
}

/** A problem as laws for a scheme. */
export interface Posed {
  scheme: Scheme;
  problem: Problem;
  form: Form;
}

interface Discretized extends Posed {
  /** The fields that have a free constant, and so are given the mean 0. */
  floating: readonly string[];
  /** The densities, in the fields of the form. */
  invariants: ReadonlyMap<string, Expr>;
  /** Where this program, which is analyzed, holds the problem's nonlocal terms as parameters: the program that runs. */
  coupled?: Program;
  /** Where the derivation had to depart from the declaration. */
  warnings: readonly string[];
}

/** Laws on local stencils: splines, differences or a table of knots. */
export interface OnStencils extends Discretized {
  kind: "stencil";
  space: Space;
  front?: FrontLaw;
  /** Present where the rows read tables of means, in place of the data of layered media. */
  layering?: Layering;
  /** Present where the rows take data as their averages over cells. */
  averages?: Averages;
}

/** Laws on a global basis along each axis. */
export interface OnBases extends Discretized {
  kind: "spectral";
  axes: readonly AxisBasis[];
  /** The fields whose values are real at every level. */
  real: readonly string[];
  front?: undefined;
}

export type Semidiscrete = OnStencils | OnBases;

/** A kind of discretization in space. `S` is what a statement becomes on it. */
export interface Discretization<System extends Semidiscrete, S> {
  kind: System["kind"];
  /** Rewrites the equations as the laws that this space takes. */
  pose(scheme: Scheme, problem: Problem): Posed;
  /** Rewrites the statements of a time rule as those that this space can lower. */
  adapt?(stepping: Stepping, scheme: Scheme): Stepping;
  /** The space sees the time rule only for its form, and for how far its formulas reach, which sets the number of ghosts. */
  discretize(
    posed: Posed,
    stepping: Stepping,
  ): { semidiscrete: System; fit: S[]; lower(statement: Statement<StagePlan>, startup: boolean): S };
}

/** On stencils every statement is a solve, since even an explicit value has a mass matrix or end rows to meet. */
export interface LocalProgram extends OnStencils, Stepping<Stage> {
  /**
   * On layered media or an uneven mesh, the program that runs. It agrees with this one, which is analyzed, in equal cells
   * that hold no break.
   */
  running(): LocalProgram | undefined;
}

export interface SpectralProgram extends OnBases, Stepping<ModalStatement> {
  /** Whether values are held as complex numbers. */
  complex: boolean;
}

export type Program = LocalProgram | SpectralProgram;

/** Whether a stage is solved again and again, and so is worth a kernel of its own. */
export const isRepeated = ({ step, embedded, projection }: LocalProgram, stage: Stage): boolean =>
  [...step, embedded, projection].includes(stage);

/** The stage whose factors this one solves with, if that is another. */
export const factoringStage = ({ step, startup }: LocalProgram, { matrixOf }: Stage): Stage | undefined =>
  matrixOf && [...step, ...startup.flat()].find(({ unknowns }) => unknowns[0] === matrixOf);

/** The uneven mesh, where the program takes one. */
export const knotsOf = (program: Program): Space["knots"] =>
  program.kind === "stencil" ? program.space.knots : undefined;

/** Whether a list of knots fixes the cells of some axis, so that the mesh cannot be refined. */
export const listsKnots = (program: Program): boolean => Boolean(knotsOf(program)?.some((axis) => axis?.list));

/** `partial` times `weight` goes into the entry. */
export interface Contribution {
  row: number;
  column: number;
  /** Of the column's node, along each of three axes. */
  offsets: readonly number[];
  jet: Sym;
  partial: Expr;
  weight: Expr;
  /** The factor of `weight` that each axis gives. */
  shares: readonly Expr[];
}

export interface InnerMatrix {
  /** With "lines" the sides give the ends of each line. With "bands" each line is solved together with its end rows. */
  solver: "diagonal" | "lines" | "bands" | "sparse";
  /** One for each axis of a line solve. */
  factors: readonly (readonly Contribution[])[];
}
