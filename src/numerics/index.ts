/** `schemegen/numerics`: all that an emitted solver imports. It depends on nothing, not even Node. */

export { InputError, RunError } from "./errors.ts";
export type { Tape } from "./functions/interval.ts";
export { cn, dn, ellipticK, erf, erfc, sech, sn } from "./functions/special.ts";
export type { Elimination } from "./linear/swept-band.ts";
export { BSplines, Translates } from "./mesh/basis.ts";
export { Grid } from "./mesh/grid.ts";
export { Layers } from "./mesh/layers.ts";
export { Means } from "./mesh/means.ts";
export { gaussLegendre } from "./mesh/quadrature.ts";
export { siteTable } from "./mesh/site-table.ts";
export { Stencil } from "./mesh/stencil.ts";
export type { Model, Norms } from "./module/model.ts";
export type { About, Setup, SolverOptions } from "./module/setup.ts";
export type { Level, Row } from "./plain/rows.ts";
export { type Layout, plainGridStage, plainStage } from "./plain/stages.ts";
export { DirectStage } from "./stages/direct-stage.ts";
export { GridStage } from "./stages/grid-stage.ts";
export { Shell } from "./stages/shell.ts";
export { Stage } from "./stages/stage.ts";
export { Solver } from "./stepping/solver.ts";
export { ChebyshevAxis, DifferenceAxis, FourierAxis } from "./transforms/axis.ts";
export { iterateUntil, repeats, requireFinite, requireThat } from "./transforms/checks.ts";
export { SpectralGrid } from "./transforms/grid.ts";
export { matrixPhi, phiIm, phiRe } from "./transforms/phi.ts";
export { SpectralReader } from "./transforms/reader.ts";
export { ModalStage } from "./transforms/stage.ts";
