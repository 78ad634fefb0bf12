/** The figures that a document may ask its printer for. */
export * from "./analysis-figures.ts";
export * from "./design-figures.ts";
export * from "./limiter.ts";
export * from "./run-figures.ts";
