/** End rows that a scheme declares for itself, written for a field called u. */
import {
  H,
  highestDerivative,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  readJetName,
  totalDerivative,
} from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { asList } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { num, sub } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { type Constraint, constraint, type Unknown } from "../rewrite/form.ts";
import { plainSite } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import type { EndEquation } from "./layout.ts";

interface DeclaredRow extends EndEquation {
  law: Constraint;
  /** It matches a derivative of the initial data, and so assumes nothing. */
  matches: boolean;
}

/** Whether two conditions bind the same highest derivative, so that one would repeat or contradict the other. */
export const overlap = (a: Constraint, b: Constraint): boolean =>
  highestDerivative(jetsIn(a.residual)) === highestDerivative(jetsIn(b.residual));

export function declaredRows(
  scheme: Scheme,
  key: "extra" | "fit",
  space: Space,
  side: Side,
  field: Unknown,
): DeclaredRow[] {
  const entry = scheme.boundary?.[key];
  const texts = asList(typeof entry === "object" && !Array.isArray(entry) ? entry[side] : entry);
  const constants = schemeScope(scheme, { h: H }, "grid");
  const scope: Scope = {
    names: [...constants.names, "u", "u_x", "u_xx"],
    lookup(name) {
      const jet = readJetName(name);
      return constants.lookup(name) ?? (jet.field === "u" && !jet.t ? jetSymbol(jet) : undefined);
    },
  };
  const read = (text: string): DeclaredRow => {
    const matches = key === "fit" && !text.includes("=");
    const [left, right] = matches ? [parse(text, scope)] : splitEquation(text).map((part) => parse(part, scope));
    const jet = jetOf(left);
    if (!jetsIn(left).length || (matches && !jet)) {
      throw new InputError(
        `"${text}" is no end condition.`,
        'Write one such as "u_x = 0"; in `fit`, "u_x" matches the initial data.',
      );
    }
    const written = sub(left, right ?? totalDerivative(field.initial, "x", jet?.x));
    return {
      role: "declared",
      label: matches ? `${text} of the initial data` : `${text}, declared`,
      site: plainSite(space, num(0), side),
      law: constraint(
        field.name,
        mapJets(written, (found) => jetSymbol({ ...found, field: field.name })),
      ),
      matches,
    };
  };
  return within(["boundary", key], () => texts.map(read));
}

/** The scheme's `extra` rows for a field, less those that would repeat or contradict one of its conditions. */
export const extraRows = (
  scheme: Scheme,
  space: Space,
  side: Side,
  field: Unknown,
  conditions: readonly Constraint[],
): EndEquation[] =>
  declaredRows(scheme, "extra", space, side, field).filter(({ law }) => !conditions.some((each) => overlap(each, law)));
