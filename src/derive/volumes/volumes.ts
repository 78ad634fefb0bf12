/**
 * Finite volumes as a discretization of space. The unknowns are cell averages, and each law is rewritten in those of the
 * neighbouring cells. The program that is analyzed has the laws for small, smooth waves; the one that runs has them whole.
 */

import { fieldSymbol, highestDerivative, type Jet, jetsIn, ordersOf, shiftOf, T } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { div, type Expr, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { requireEnds } from "../boundary/layouts.ts";
import { readLinearization } from "../program/linearize.ts";
import type { Discretization, OnStencils, Posed, Stage } from "../program/program.ts";
import { buildStage, NEWTON } from "../program/stage.ts";
import { realProblem } from "../rewrite/complex.ts";
import { shiftAlong } from "../rewrite/conservative.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { floatingFields } from "../rewrite/floating.ts";
import { conditionsOf, constraint, type Form, type Law, mapLaw, partsOf } from "../rewrite/form.ts";
import { densities } from "../rewrite/invariants.ts";
import { withPointSources } from "../rewrite/sources.ts";
import { readKnots } from "../space/knots.ts";
import type { Space } from "../space/space.ts";
import { differenceStencil, shifted } from "../space/stencil.ts";
import { geometryOf } from "../space/uneven.ts";
import { requireLocal } from "../spectral/limits.ts";
import { imposing, OLD } from "../time/plan.ts";
import { type ConservationLaw, conservationLaw } from "../waves/conservation.ts";
import { atState, inQuantities } from "../waves/quantities.ts";
import { Averages } from "./averages.ts";
import { Face, positiveQuantities, type Volumes, widthOf } from "./faces.ts";
import { volumeLayout } from "./ghosts.ts";
import { readReconstruction } from "./reconstruction.ts";
import { differencesOrder, inFluxes, onCentres, withSourcesAveraged } from "./remainder.ts";
import { smoothDivergence } from "./smooth.ts";

const PATH = ["space", "volumes"];

/** The parts of a scheme that hold for any problem. */
export function readVolumes(scheme: Scheme): Omit<Volumes, "law"> {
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
    law: conservationLaw(withPointSources(posed.problem)),
  }),
);

export function volumeSpace(volumes: Omit<Volumes, "law">, jets: readonly Jet[]): Space {
  const { declared } = volumes;
  const order = differencesOrder(volumes);
  const reach = (derivative: number) => (derivative ? (order + derivative - 1) >> 1 : 0);
  const ghosts = Math.max(
    1,
    ...jets.flatMap((jet) => ordersOf(jet).map((x, axis) => reach(x) + Math.abs(shiftOf(jet)[axis]))),
  );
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
    stencil: (position, derivative) =>
      shifted(differenceStencil(-reach(derivative), reach(derivative), derivative), position.value.floor().valueOf()),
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

function lawsOf(volumes: Volumes, form: Form, averages?: Averages): Law[] {
  const { law, geometry } = volumes;
  const divergences = law[0].flux.map((_, axis) => {
    if (!averages) return smoothDivergence(volumes, axis);
    const fluxes = new Face(volumes, axis).flux();
    return fluxes.map((flux) => div(sub(flux, shiftAlong(flux, axis, -1)), widthOf(geometry, axis)));
  });
  const sourced = (e: Expr) => (averages ? withSourcesAveraged(e, averages) : e);
  return form.laws.map((own) => {
    if (own.kind === "constraint") return mapLaw(own, (e) => onCentres(volumes, sourced(e)));
    const i = law.findIndex(({ field }) => field === own.field);
    const remainder = sourced(law[i].remainder((divergence) => inFluxes(volumes, divergence)));
    return mapLaw({ ...own, rate: sub(remainder, sum(divergences.map((each) => each[i]))) }, (e) =>
      onCentres(volumes, e),
    );
  });
}

export function finiteVolumes(declared: Scheme, runs: boolean): Discretization<OnStencils, Stage> {
  const { reconstruction, geometry } = readVolumes(declared);
  const averages = runs ? new Averages(geometry, (reconstruction.order >> 1) + 2) : undefined;
  return {
    kind: "stencil",

    pose(scheme, given) {
      requireLocal(scheme, given);
      const [unsuited] =
        Object.entries({
          "a moving boundary": given.movingBoundary,
          "absorbing sides": given.absorbing,
          "a rotating frame": given.rotatingFrame,
        }).find(([, used]) => used) ?? [];
      if (unsuited) throw new InputError(`finite volumes cannot take ${unsuited}.`, "Use differences.");
      const problem = blaming("problem", () => realProblem(given));
      const volumes = volumesOf({ scheme, problem });
      const form = blaming("problem", () => firstOrderForm(withPointSources(problem)));
      const laws = within(PATH, () => {
        positiveQuantities(volumes);
        return lawsOf(volumes, form, averages);
      });
      const exact =
        averages && scheme.time.start === "exact"
          ? averagedFields(volumes.law, problem.exact, (e) => averages.inEveryStep(e))
          : problem.exact;
      if (averages)
        for (const entry of averagedFields(volumes.law, problem.exact, (e) => averages.whole(e)))
          averages.exact.set(...entry);
      return { scheme, problem: { ...problem, exact }, form: { ...form, laws } };
    },

    discretize({ scheme, problem }, { time, depth, form }) {
      requireEnds(scheme, form);
      const volumes = volumesOf({ scheme, problem });
      const jets = jetsIn(...[...form.laws, ...conditionsOf(form)].flatMap(partsOf));
      const space = {
        ...volumeSpace(volumes, jets),
        knots: within(["space", "mesh"], () => readKnots(scheme, problem)),
      };
      const semidiscrete: OnStencils = {
        kind: "stencil",
        scheme,
        problem,
        form,
        space,
        averages,
        floating: floatingFields(problem, !time.equations),
        invariants: blaming("problem", () => densities(withPointSources(problem), form)),
        warnings: [],
      };
      const initial = averagedFields(
        volumes.law,
        new Map(form.fields.map(({ name, initial }) => [name, substitute(initial, T, problem.time[0])])),
        (e) => averages?.whole(e) ?? e,
      );
      const fitted = form.fields.map(({ name, solved }, k) =>
        solved ? form.laws[k] : constraint(name, sub(fieldSymbol(name), initial.get(name) ?? ZERO)),
      );
      const [fit, step] = [fitted, form.laws].map((laws) => volumeLayout(volumes, semidiscrete, space, laws));
      const linearization = readLinearization(scheme);
      return {
        semidiscrete,
        fit: [
          buildStage(
            semidiscrete,
            imposing("the initial fit", OLD, () => ZERO),
            fit,
            NEWTON,
            "zero",
          ),
        ],
        lower(statement) {
          if (statement.kind !== "solve") throw new Error("on stencils a time rule comes to solves alone");
          return buildStage(semidiscrete, statement, step, linearization, depth ? "increment" : "level");
        },
      };
    },
  };
}
