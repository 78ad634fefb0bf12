/** The discrete system: the one exact result that is both analyzed and emitted. */
import type { Problem } from "../model/problem.ts";
import type { Scheme } from "../model/scheme.ts";
import type { Side } from "../model/sides.ts";
import type { Expr, Sym } from "../symbolic/expr.ts";
import type { FrontLaw } from "./boundary/front.ts";
import type { EndRow, Layout, SiteGroup } from "./boundary/layout.ts";
import type { Form, Law } from "./rewrite/form.ts";
import type { Layering } from "./rewrite/layered.ts";
import type { Space } from "./space/space.ts";
import type { SpectralSystem } from "./spectral/system.ts";
import type { Combination, Level, TimeRule } from "./time/plan.ts";

/** One equation at one site, in the jets that the site's stencils give. */
export interface Row {
  /** What the solution of the stage makes zero. */
  equation: Expr;
  /** What a solve evaluates: the same, at the starting values where the stage takes a single solve. */
  residual: Expr;
  /** The matrix row: a coefficient for each unknown jet. */
  jacobian: ReadonlyMap<Sym, Expr>;
}

/** Equations that are solved together for the fields at one or more levels. */
export interface Stage {
  name: string;
  unknowns: readonly Level[];
  /** What holds them: the same levels, or for a multistep formula the increment. */
  stored: readonly Level[];
  /** It may be solved axis by axis, with an error that the scheme accepts. */
  factored: boolean;
  /** Where they start from; zero if absent. */
  start?: Level;
  /** Its equations are linear in its unknowns, so that no linearization applies. */
  linear: boolean;
  solves: Expr | "converge";
  constantMatrix: boolean;
  /** For the stage of a tableau, the weights from which its rows were made. */
  combination?: Combination;
  layout: Layout;
  /** In a group, the rows run over the equations, and within each over the unknown levels. */
  interior: readonly { group: SiteGroup; rows: readonly Row[] }[];
  ends: Readonly<Record<Side, readonly { end: EndRow; rows: readonly Row[] }[]>>;
  /** In more than one dimension, the rows of each law that the shell holds. */
  shell: ReadonlyMap<Law, readonly Row[]>;
}

/** Rows of stencils, or, for a global basis, statements on whole fields. `kind` tells them apart. */
export type AnySystem = DiscreteSystem | SpectralSystem;

export interface DiscreteSystem {
  kind: "stencil";
  scheme: Scheme;
  problem: Problem;
  form: Form;
  space: Space;
  time: TimeRule;
  fit: Stage;
  /** For a multistep formula, the stage of each of the first sub-steps. */
  startup: readonly Stage[];
  stages: readonly Stage[];
  /** For an embedded pair, the stage that follows the others when steps are chosen by a tolerance. */
  embedded?: Stage;
  /** The one dt that the scheme is derived for, if it has one. */
  requiredStep?: Expr;
  /** The densities, in the fields of the form. */
  invariants: ReadonlyMap<string, Expr>;
  front?: FrontLaw;
  /** Present where the rows read tables of means, in place of the data of layered media. */
  layering?: Layering;
  /** On layered media, the system that runs. It agrees with this one, which is analyzed, in the cells that hold no break. */
  averaged(): DiscreteSystem | undefined;
  /** Where the derivation had to depart from the declaration. */
  warnings: readonly string[];
}

/** The uneven mesh, where the system takes one. */
export const knotsOf = (system: AnySystem): Space["knots"] =>
  system.kind === "stencil" ? system.space.knots : undefined;
