/** `schemegen/numerics`: all that an emitted solver imports. It depends on nothing, not even Node. */
export { BSplines, Translates } from "./basis.ts";
export { InputError, RunError } from "./errors.ts";
export { Grid } from "./grid.ts";
export { GridStage } from "./grid-stage.ts";
export type { Model } from "./model.ts";
export { gaussLegendre } from "./quadrature.ts";
export type { Norms } from "./reader.ts";
export type { About, Setup, SolverOptions } from "./setup.ts";
export { Shell } from "./shell.ts";
export { Solver } from "./solver.ts";
export { cn, dn, ellipticK, erf, erfc, sech, sn } from "./special.ts";
export { Stage } from "./stage.ts";
export { Stencil } from "./stencil.ts";
