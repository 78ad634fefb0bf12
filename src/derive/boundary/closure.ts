/** Chooses the closure of one axis. */
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Form } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import { staggeredLayout } from "../staggered/ends.ts";
import { differenceLayout } from "./differences.ts";
import { ghostLayout } from "./ghosts.ts";
import { grevilleLayout } from "./greville.ts";
import { collocationLayout, type Layout } from "./layout.ts";
import { onPartners } from "./partners.ts";
import { galerkinLayout, nodalLayout } from "./weighted.ts";

/** The rows along x, with the closure that the scheme declares, or the default for its space. */
export function layoutOnLine(scheme: Scheme, form: Form, sites: Collocation, window = 0): Layout {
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
