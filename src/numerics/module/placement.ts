import type { Model } from "./model.ts";

/** Every model is built through this. A back end whose kernels reach only a memory of their own puts the arrays there. */
export const placement = { around: (_cells: number, build: () => Model): Model => build() };
