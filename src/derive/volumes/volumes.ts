/**
 * Finite volumes as a discretization of space. The unknowns are cell averages, and each law is rewritten in those of the
 * neighbouring cells. The program that is analyzed has the laws for small, smooth waves; the one that runs has them whole.
 */

import { highestDerivative, type Jet, jetsIn, shiftAlong, T } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { div, type Expr, neg, sub } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { requireEnds } from "../boundary/layouts.ts";
import type { Discretization, OnStencils, Posed, Stage } from "../program/program.ts";
import { realProblem } from "../rewrite/complex.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { floatingFields } from "../rewrite/floating.ts";
import { conditionsOf, type Form, type Law, mapLaw, partsOf } from "../rewrite/form.ts";
import { shellBalance } from "../rewrite/radial.ts";
import { withPointSources } from "../rewrite/sources.ts";
import { readKnots } from "../space/knots.ts";
import { inStages, invariantsOf, solvesIn, termsOf } from "../space/local.ts";
import type { Space } from "../space/space.ts";
import { centralGhosts, centralStencil, shifted } from "../space/stencil.ts";
import { geometryOf } from "../space/uneven.ts";
import { requireLocal } from "../spectral/limits.ts";
import { type ConservationLaw, conservationLaw } from "../waves/conservation.ts";
import { atState, inQuantities } from "../waves/quantities.ts";
import { Averages } from "./averages.ts";
import { inClasses, ranked } from "./classes.ts";
import { Face, positiveQuantities, type VolumeScheme, type Volumes, widthOf } from "./faces.ts";
import { volumeLayouts } from "./ghosts.ts";
import { readReconstruction } from "./reconstruction.ts";
import { differencesOrder, inFluxes, onCentres, withSourcesAveraged } from "./remainder.ts";
import { smoothDivergence } from "./smooth.ts";

const PATH = ["space", "volumes"];

/** The parts of a scheme that hold for any problem. */
export function readVolumes(scheme: Scheme): VolumeScheme {
  const { volumes: declared, differences = {}, mesh, ...others } = scheme.space;
  if (!declared) throw new Error("the scheme has no finite volumes");
  const { order, conservative, ...unknown } = differences;
  const { only, ...closure } = scheme.boundary ?? {};
  const [stray] = Object.entries({
    space: others,
    "space.differences": unknown,
    boundary: closure,
    "": { rewrite: scheme.rewrite },
  }).flatMap(([path, entries]) => Object.entries(entries).flatMap(([key, value]) => (value ? [`${path}.${key}`] : [])));
  if (stray)
    throw new InputError("this does not go with finite volumes.", "Remove it.", stray.split(".").filter(Boolean));
  if (order && (order % 2 || (mesh && order > 2))) {
    const reason = "beside finite volumes, differences have an even order, and on an uneven mesh order 2.";
    throw new InputError(reason, "Use order 2.", ["space", "differences", "order"]);
  }
  const reconstruction = within([...PATH, "reconstruct"], () => readReconstruction(scheme, declared.reconstruct));
  return { scheme, declared, reconstruction, geometry: geometryOf(scheme) };
}

export const volumesOf = cached(
  (posed: Pick<Posed, "scheme" | "problem">): Volumes => ({
    ...readVolumes(posed.scheme),
    problem: posed.problem,
    law: conservationLaw(withPointSources(posed.problem)),
  }),
);

export function volumeSpace(volumes: VolumeScheme, jets: readonly Jet[]): Space {
  const { declared } = volumes;
  const order = differencesOrder(volumes);

  const ghosts = Math.max(1, centralGhosts(order, jets));
  const own = (given: unknown, kind: string) =>
    typeof given === "string" ? `the ${kind} ${given}` : `a ${kind} of its own`;
  return {
    kind: "volumes",
    description: `finite volumes with ${own(declared.reconstruct, "reconstruction")} and ${own(declared.flux, "flux")}`,
    extra: 2 * ghosts,
    centre: ghosts,
    padding: 0,
    smoothness: highestDerivative(jets),
    derivatives: highestDerivative(jets),
    phase: 0.5,
    outputPhase: 0.5,
    order,
    stencil: (position, derivative) => shifted(centralStencil(order, derivative), position.value.floor().valueOf()),
  };
}

/** The averages of the fields, which are those that give the averages of the conserved quantities. */
function averagedFields(
  law: ConservationLaw,
  data: ReadonlyMap<string, Expr>,
  average: (e: Expr) => Expr,
): Map<string, Expr> {
  const { quantities, fields } = inQuantities(law);
  const given = law.flatMap(({ field }) => data.get(field) ?? []);
  const means =
    given.length === law.length ? quantities.map((quantity) => average(atState(law, quantity, given))) : undefined;
  return new Map(
    [...data].map(([name, datum]) => {
      const own = fields[law.findIndex(({ field }) => field === name)];
      return [name, own && means ? atState(law, own, means) : average(datum)];
    }),
  );
}

/** The laws in the averages of neighbouring cells. Without `averages`, they are the laws for small waves. */
function lawsOf(volumes: Volumes, form: Form, averages?: Averages): Law[] {
  const { scheme, law, geometry } = volumes;
  const shells = averages && volumes.problem.radial ? shellBalance(volumes.problem, geometry) : undefined;
  const divergences = law[0].flux.map((_, axis) => {
    if (!averages) return smoothDivergence(volumes, axis);
    const fluxes = new Face(volumes, axis).flux();
    return fluxes.map(
      (flux) => shells?.outflow(flux) ?? div(sub(flux, shiftAlong(flux, axis, -1)), widthOf(geometry, axis)),
    );
  });
  const sourced = (e: Expr) => (averages ? withSourcesAveraged(e, averages) : e);
  const rewritten = (own: Law): Law => {
    if (own.kind === "constraint") return mapLaw(own, sourced);
    const i = law.findIndex(({ field }) => field === own.field);
    const plane = law[i].remainder((divergence) => ranked(inFluxes(volumes, divergence), divergence));
    const remainder = sourced(shells?.remainder(plane, law[i].flux[0]) ?? plane);
    return {
      ...own,
      ...inClasses(
        scheme,
        own.field,
        remainder,
        divergences.map((each) => neg(each[i])),
      ),
    };
  };
  return form.laws.map((own) => mapLaw(rewritten(own), (e) => onCentres(volumes, e)));
}

/** A start that takes formulas of the data needs their averages as formulas too. */
function withDataAveraged({ scheme, problem, form }: Posed, law: ConservationLaw, averages: Averages): Posed {
  const { start } = scheme.time;
  const [whole, inSymbols] = [(e: Expr) => averages.whole(e), (e: Expr) => averages.inEveryStep(e)];
  for (const entry of averagedFields(law, problem.exact, whole)) averages.exact.set(...entry);
  const exact = start === "exact" ? averagedFields(law, problem.exact, inSymbols) : problem.exact;
  const differentiated = typeof start === "object" && !start.tableau;
  const given = new Map(form.fields.map(({ name, initial }) => [name, substitute(initial, T, problem.time[0])]));
  const initial = averagedFields(law, given, differentiated ? inSymbols : whole);
  const fields = form.fields.map((field) => ({ ...field, initial: initial.get(field.name) ?? field.initial }));
  return { scheme, problem: { ...problem, exact }, form: { ...form, fields } };
}

function requireSuited({ movingBoundary, absorbing, rotatingFrame }: Problem): void {
  const keys = { "a moving boundary": movingBoundary, "absorbing sides": absorbing, "a rotating frame": rotatingFrame };
  const [unsuited] = Object.entries(keys).find(([, used]) => used) ?? [];
  if (unsuited) throw new InputError(`finite volumes cannot take ${unsuited}.`, "Use differences.");
}

/**
 * With `runs`, the laws have the whole reconstruction and flux. Without it they are those for small waves, which the
 * analysis reads.
 */
export function finiteVolumes(declared: Scheme, runs: boolean): Discretization<OnStencils, Stage> {
  const { reconstruction, geometry } = readVolumes(declared);
  const averages = runs ? new Averages(geometry, reconstruction.order) : undefined;
  return {
    kind: "stencil",

    pose(scheme, given) {
      requireLocal(scheme, given);
      requireSuited(given);
      const problem = blaming("problem", () => realProblem(given));
      const volumes = volumesOf({ scheme, problem });
      const form = blaming("problem", () => firstOrderForm(withPointSources(problem)));
      const lender = conditionsOf(form).find(({ partner }) => partner);
      if (lender) {
        const reason = `${lender.partner} has no condition of its own at a side, and finite volumes cannot take it from those of ${lender.field}.`;
        throw new InputError(reason, "Use differences.", ["boundary"], "problem");
      }
      // The laws for small waves do not use `positive`. It is checked here all the same, so that a fault shows before
      // anything runs.
      within(PATH, () => positiveQuantities(volumes));
      const posed = { scheme, problem, form: { ...form, laws: within(PATH, () => lawsOf(volumes, form, averages)) } };
      return averages ? withDataAveraged(posed, volumes.law, averages) : posed;
    },

    discretize({ scheme, problem }, { time, step, startup, depth, form }) {
      requireEnds(scheme, form);
      if (time.formula?.fluxes.used)
        throw new InputError(
          "this formula differences the flux itself, as finite volumes do.",
          "Use differences.",
          PATH,
        );
      const volumes = volumesOf({ scheme, problem });
      // Only a formula can reach further than the laws do.
      const plans = time.formula ? solvesIn([...step, ...startup.flat()]) : [];
      const jets = jetsIn(...[...form.laws, ...conditionsOf(form)].flatMap(partsOf), ...termsOf(form, plans));
      const knots = within(["space", "mesh"], () => readKnots(scheme, problem));
      const semidiscrete: OnStencils = {
        kind: "stencil",
        scheme,
        problem,
        form,
        space: { ...volumeSpace(volumes, jets), knots },
        averages,
        floating: floatingFields(problem, !time.equations),
        invariants: invariantsOf(scheme, withPointSources(problem), form, time),
        warnings: [],
      };
      return inStages(semidiscrete, volumeLayouts(volumes, semidiscrete), depth);
    },
  };
}
