/** The layouts of a step and of the initial fit, in any dimension. */

import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { bindsValues, type EndCondition, type Form, fitLaws, isDirichlet, mapConditions } from "../rewrite/form.ts";
import { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { staggeredLayout, staggeredShell } from "../staggered/ends.ts";
import { differenceLayout } from "./differences.ts";
import { interpolationLayout } from "./fit.ts";
import { ghostLayout } from "./ghosts.ts";
import { grevilleLayout } from "./greville.ts";
import { collocationLayout, type Layout } from "./layout.ts";
import { onPartners } from "./partners.ts";
import { tensorLayout } from "./tensor.ts";
import { galerkinLayout, nodalLayout } from "./weighted.ts";

export function requireEnds({ boundary }: Scheme, form: Form): void {
  const only = boundary?.only;
  const fits = (ends: Form["boundary"][number]) =>
    ends
      ? only?.includes("dirichlet") &&
        [ends.left, ends.right].every(
          (all) => all.filter(({ implied }) => !implied).length === form.fields.length && all.every(isDirichlet),
        )
      : only?.includes("periodic");
  if (only && !form.boundary.every(fits)) {
    throw new InputError(
      `the scheme holds for ${only.join(" or ")} ends only.`,
      "Use another scheme for this problem.",
      ["boundary", "only"],
    );
  }
}

/**
 * The papers' closures for splines collocate at the end knots, and in a corner the conditions have fixed all that such a
 * row could. So a product of bases takes the default closure.
 */
export const dropsClosure = ({ boundary = {}, space }: Scheme, form: Form): boolean =>
  form.boundary.length > 1 &&
  form.boundary.some(Boolean) &&
  Boolean(
    space.basis &&
      (boundary.closure === "ghosts" ||
        boundary.dirichlet ||
        boundary.extra ||
        boundary.fit ||
        (typeof space.galerkin === "object" && space.galerkin.ends === "dropped")),
  );

/** The rows along x, with the closure that the scheme declares, or the default for its space. */
function layoutOnLine(scheme: Scheme, form: Form, sites: Collocation, window = 0): Layout {
  const { space } = sites;
  const [conditions] = form.boundary;
  const { closure, dirichlet, extra } = scheme.boundary ?? {};
  const { galerkin, nodal } = scheme.space;
  if ((galerkin || nodal) && (closure || dirichlet || extra)) {
    throw new InputError(
      `${galerkin ? "Galerkin weights have" : "the nodal form has"} a closure already.`,
      "Keep only `fit` here.",
      ["boundary"],
    );
  }
  // The Greville points go on as the knots for odd degree, and as the midpoints for even degree.
  const greville = space.shapes && space.phase === (space.extra % 2 ? 0 : 0.5) && !dirichlet && !extra;
  if (closure === "greville" && !greville) {
    throw new InputError(
      "Greville points need a basis given as B-splines or pieces, collocated where its functions peak, with no other end rows.",
      "Use `closure: ghosts`.",
      ["boundary", "closure"],
    );
  }
  if (galerkin && space.shapes) return galerkinLayout(scheme, onPartners(form), space, space.shapes);
  if (!conditions) return collocationLayout("", space, form.laws, sites.interior, 0);
  if (nodal) return nodalLayout(form, onPartners(form).boundary[0] ?? conditions, sites);
  if (form.fields[0].at) return staggeredLayout(form, conditions, sites);
  if (space.kind === "differences") return differenceLayout(scheme, form, conditions, sites, window);
  return greville && closure !== "ghosts"
    ? grevilleLayout(form, conditions, sites)
    : ghostLayout(scheme, form, conditions, sites);
}

export function layoutOfStep(scheme: Scheme, form: Form, space: Space, window = 0): Layout {
  const sites = new Collocation(space, scheme);
  if (form.boundary.length === 1) return layoutOnLine(scheme, form, sites, window);
  const kept = dropsClosure(scheme, form) ? { ...scheme, boundary: undefined } : scheme;
  return staggeredShell(
    tensorLayout(form, space, (turned) => layoutOnLine(kept, turned, sites)),
    form,
  );
}

export function layoutOfFit(scheme: Scheme, form: Form, space: Space): Layout {
  const solved = form.fields.filter((field) => field.solved).map(({ name }) => name);
  if (form.boundary.length === 1 && solved.length === 0 && !form.fields[0].at)
    return interpolationLayout(scheme, form, space);
  const plain = { ...scheme, boundary: undefined, space: { ...scheme.space, cancel: undefined, nodal: undefined } };
  const sites = new Collocation(space, plain);
  const laws = fitLaws(form);
  // The data stand at every node. A basis needs no more; differences take their ghosts from the conditions.
  const fixesGhost = (each: EndCondition) =>
    each.fixesGhost ??
    (space.kind === "differences" && !bindsValues(each) && !each.throughEquation && !each.degenerate);
  const kept = mapConditions(form, (all) =>
    all.flatMap((each) =>
      solved.includes(each.field) ? each : fixesGhost(each) ? { ...each, partner: undefined } : [],
    ),
  );
  if (form.boundary.length === 1) return layoutOnLine(plain, { ...kept, laws }, sites);
  return staggeredShell(
    tensorLayout(kept, space, (turned) => layoutOnLine(plain, turned, sites), laws),
    form,
  );
}
