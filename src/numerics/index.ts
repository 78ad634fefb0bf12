/** `schemegen/numerics`: all that an emitted solver imports. It depends on nothing, not even Node. */
export { BSplines, Translates } from "./basis.ts";
export { InputError, RunError } from "./errors.ts";
export type { Model } from "./model.ts";
export { gaussLegendre } from "./quadrature.ts";
export type { About, Setup, SolverOptions } from "./setup.ts";
export { type Norms, Solver } from "./solver.ts";
export { cn, dn, ellipticK, erf, erfc, sech, sn } from "./special.ts";
export { Stage } from "./stage.ts";
export { Stencil } from "./stencil.ts";
