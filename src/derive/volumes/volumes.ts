/**
 * Finite volumes as a discretization of space. The unknowns are cell averages, and each law is rewritten in those of the
 * neighbouring cells. The program that is analyzed has the laws for small, smooth waves; the one that runs has them whole.
 */

import { highestDerivative, type Jet, jetsIn, shiftAlong, T } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { div, type Expr, mul, neg, pow } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { requireEnds } from "../boundary/layouts.ts";
import type { Discretization, OnStencils, Posed, Stage } from "../program/program.ts";
import { realProblem } from "../rewrite/complex.ts";
import { ControlVolume } from "../rewrite/control-volume.ts";
import { withWrittenRanks } from "../rewrite/differences.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { conditionsOf, type Form, type Law, mapLaw, mapSides, partsOf } from "../rewrite/form.ts";
import { remainderInShell } from "../rewrite/radial.ts";
import { withPointSources } from "../rewrite/sources.ts";
import { geometryOf } from "../space/geometry.ts";
import { readKnots } from "../space/knots.ts";
import { onNodes, type Space } from "../space/space.ts";
import { equationsOf, inStages, solvesIn } from "../space/stages.ts";
import { centralGhosts, centralStencil } from "../space/stencil.ts";
import { requireLocal } from "../spectral/limits.ts";
import { type ConservationLaw, conservationLaw, type FluxBalance } from "../waves/conservation.ts";
import { atState, inQuantities } from "../waves/quantities.ts";
import { Averages } from "./averages.ts";
import { inClasses } from "./classes.ts";
import { Face, positiveQuantities, type VolumeScheme, type Volumes } from "./faces.ts";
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
  const nameOf = (given: unknown, kind: string) =>
    typeof given === "string" ? `the ${kind} ${given}` : `a ${kind} of its own`;
  return {
    kind: "volumes",
    description: `finite volumes with ${nameOf(declared.reconstruct, "reconstruction")} and ${nameOf(declared.flux, "flux")}`,
    order,
    ...onNodes(ghosts, highestDerivative(jets), (derivative) => centralStencil(order, derivative), 0.5),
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
      const formula = fields[law.findIndex(({ field }) => field === name)];
      return [name, formula && means ? atState(law, formula, means) : average(datum)];
    }),
  );
}

/** For each balance, what flows out of a cell along an axis, over the cell's volume. */
function netOutflows(volumes: Volumes, axis: number): Expr[] {
  const { radial } = volumes.problem;
  const cell = new ControlVolume(volumes.geometry, axis);
  const areas = mapSides(cell.faces, (face) => pow(face, radial));
  return new Face(volumes, axis).flux().map((flux) => {
    const fluxes = { left: mul(areas.left, shiftAlong(flux, axis, -1)), right: mul(areas.right, flux) };
    return div(cell.outflow(fluxes), cell.meanPower(radial));
  });
}

/** The laws in the averages of neighbouring cells. Without `averages`, they are the laws for small waves. */
function lawsOf(volumes: Volumes, form: Form, averages?: Averages): Law[] {
  const { scheme, problem, law: balances, geometry } = volumes;
  const divergences = problem.domain.map((_, axis) => (averages ? netOutflows : smoothDivergence)(volumes, axis));
  const averaged = (e: Expr) => (averages ? withSourcesAveraged(e, averages) : e);
  const remainderOf = ({ remainder, flux }: FluxBalance) => {
    const plane = remainder((each) => inFluxes(volumes, { ...each, flux: withWrittenRanks(each.flux, each.times) }));
    if (!(averages && problem.radial)) return averaged(plane);
    return remainderInShell(plane, flux[0], problem.radial, new ControlVolume(geometry, 0), averaged);
  };
  const rewritten = (law: Law): Law => {
    if (law.kind === "constraint") return mapLaw(law, averaged);
    const i = balances.findIndex(({ field }) => field === law.field);
    const transport = divergences.map((along) => neg(along[i]));
    return { ...law, ...inClasses(scheme, law.field, remainderOf(balances[i]), transport) };
  };
  return form.laws.map((law) => mapLaw(rewritten(law), (e) => onCentres(volumes, e)));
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

/** The program that runs has the whole reconstruction and flux in its laws. The one that is analyzed has small waves. */
export function finiteVolumes(declared: Scheme): Discretization<OnStencils, Stage> {
  const { reconstruction, geometry } = readVolumes(declared);
  const averages = declared.running ? new Averages(geometry, reconstruction.order) : undefined;
  return {
    kind: "stencil",

    pose(scheme, given) {
      requireLocal(scheme, given);
      requireSuited(given);
      const problem = blaming("problem", () => realProblem(given));
      const volumes = volumesOf({ scheme, problem });
      const form = blaming("problem", () => firstOrderForm(withPointSources(problem)));
      const shared = conditionsOf(form).find(({ partner }) => partner);
      if (shared) {
        const reason = `${shared.partner} has no condition of its own at a side, and finite volumes cannot take it from those of ${shared.field}.`;
        throw new InputError(reason, "Use differences.", ["boundary"], "problem");
      }
      // The laws for small waves do not use `positive`. It is checked here all the same, so that a fault shows before
      // anything runs.
      within(PATH, () => positiveQuantities(volumes));
      const posed = { scheme, problem, form: { ...form, laws: within(PATH, () => lawsOf(volumes, form, averages)) } };
      return averages ? withDataAveraged(posed, volumes.law, averages) : posed;
    },

    discretize({ scheme, problem }, stepping) {
      const { time, step, startup, form } = stepping;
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
      const jets = jetsIn(...[...form.laws, ...conditionsOf(form)].flatMap(partsOf), ...equationsOf(form.laws, plans));
      const knots = within(["space", "mesh"], () => readKnots(scheme, problem));
      const system = { scheme, problem, form, space: { ...volumeSpace(volumes, jets), knots }, averages, warnings: [] };
      return inStages(system, volumeLayouts(volumes, system, system.space), stepping);
    },
  };
}
