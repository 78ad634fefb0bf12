/** The types that users write against. In the package, scripts/types.js replaces them by ones with a text for each key. */
export type { ProblemDeclaration } from "./problem/schema.ts";
export type { SchemeDeclaration } from "./scheme/schema.ts";
