import type { ProblemDeclaration, SchemeDeclaration } from "./declarations.ts";

/** Gives a scheme its type, for completion in an editor. It is checked in full when it is used. */
export const defineScheme = (scheme: SchemeDeclaration): SchemeDeclaration => scheme;

/** Gives a problem its type, for completion in an editor. It is checked in full when it is used. */
export const defineProblem = (problem: ProblemDeclaration): ProblemDeclaration => problem;
