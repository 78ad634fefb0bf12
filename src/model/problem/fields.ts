/** Which of a problem's names are its fields. */

import { within } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { hasJets, jetsIn, readJetName } from "../jets.ts";
import { jetsReached } from "../scalars.ts";
import { asList, checkedName } from "../validate.ts";
import { withPlainDerivatives } from "./notation.ts";
import { readPolarJetName } from "./polar.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { complexAmong } from "./scope.ts";
import { atEnds } from "./sides.ts";
import type { Problem } from "./stated.ts";

const VARIABLE = /^[xyzt]$/;
/** A built-in name is taken for a field only if it is differentiated or has a boundary condition. */
const BUILT_IN = /^(?:pi|PI|tau|e|E|i|and|or|not|mod)$/;

export const lumpedNames = ({ lumped }: ProblemDeclaration): string[] => [
  ...new Set(asList(lumped).map((name, i) => within(["lumped", i], () => readJetName(checkedName(name)).field))),
];

/** The fields are the names with initial values. If there are more equations, they include names that nothing else explains. */
export function findFields(declaration: ProblemDeclaration): string[] {
  const { parameters, definitions, domain, initial, boundary } = declaration;
  const equations = asList(declaration.equations);
  const taken = Object.keys({ ...parameters, ...definitions, ...domain }).map(plainText);
  const given = Object.keys(initial).map((key) => within(["initial", key], () => checkedName(key)));
  const lumped = lumpedNames(declaration);
  const fields = [...new Set([...given, ...lumped].map((name) => readJetName(name).field))];
  if (fields.length >= equations.length) return fields;

  const fieldOf = (name: string) => (domain.r ? readPolarJetName(name) : readJetName(name, 3)).field;
  const mayBeName = (word: string) => !word.startsWith("d") || [...taken, ...fields].includes(word);
  const namesIn = (texts: readonly string[]): string[] =>
    texts
      .flatMap((text) => withPlainDerivatives(plainText(text), mayBeName).match(/(?<![\d.](?=e))[A-Za-z]\w*\(?/g) ?? [])
      .filter((name) => !name.endsWith("(") && !taken.includes(name));
  const used = namesIn([...equations, ...Object.values(definitions ?? {}).map(String)]);
  const bounded = namesIn(typeof boundary === "string" ? [] : Object.values(boundary).flatMap(asList));
  // A slip of the pen is seldom differentiated, or given a condition. The parser will point at it.
  const evidence = (field: string) =>
    Number(used.some((name) => name !== field && fieldOf(name) === field)) +
    Number(bounded.some((name) => fieldOf(name.replace(/_n$/, "")) === field));
  const others = [...new Set(used.map(fieldOf))].filter(
    (field) => !fields.includes(field) && !taken.includes(field) && (evidence(field) || !BUILT_IN.test(field)),
  );
  const ranked = others.filter((field) => !VARIABLE.test(field)).sort((a, b) => evidence(b) - evidence(a));
  return [...fields, ...ranked].slice(0, equations.length);
}

/**
 * The fields that cannot stay real. One does if its data are real, and so is an equation and every condition that has
 * its time derivative or, for lack of one, itself.
 */
export function complexFields({ fields, equations, initial, exact, boundary, source }: Problem): string[] {
  const complex = [...(source?.complex ?? [])];
  const drives = (residual: Expr, field: string) => {
    const jets = hasJets(residual) ? jetsIn(residual) : jetsReached(residual);
    return (jets.some(({ t }) => t) ? jets.filter(({ t }) => t) : jets).some((jet) => jet.field === field);
  };
  const residuals = [...equations, ...atEnds(boundary)].map(({ residual }) => residual);
  const staysReal = (field: string) =>
    [
      initial.get(field),
      initial.get(`${field}_t`),
      exact.get(field),
      ...residuals.filter((e) => drives(e, field)),
    ].every((e) => !e || isReal(e, complexAmong(complex)));
  for (;;) {
    const next = fields.find((field) => !complex.includes(field) && !staysReal(field));
    if (!next) return complex;
    complex.push(next);
  }
}
