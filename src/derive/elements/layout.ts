/** The rows of a stage on elements: the integrals or the collocation points of each law, and the conditions. */
import { AXES, highestDerivative, jetName, jetsIn, ordersOf, rankOf, withOrders } from "../../model/jets.ts";
import { SIDES, sideName } from "../../model/problem/sides.ts";
import type { Weighting } from "../../numerics/elements/axis.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Expr, sum, ZERO } from "../../symbolic/expr.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { memoized } from "../../symbolic/traverse.ts";
import { type EndRow, type Layout, type Layouts, NO_ENDS, type SiteGroup } from "../boundary/layout.ts";
import type { Posed } from "../program/program.ts";
import { fitLaws, type Law, mapSides, partsOf } from "../rewrite/form.ts";
import type { Space } from "../space/space.ts";
import { byParts, keyOf, type Tested, type WeakLaws } from "./by-parts.ts";
import { discontinuousForm, takesEquationApart } from "./discontinuous.ts";
import { forFit, placedConditions } from "./ends.ts";
import { type Elements, noStencil, requireElements } from "./space.ts";

function requireContinuity({ form }: Posed, { degree, continuity, weighting }: Elements, terms: readonly Expr[]): void {
  const jets = jetsIn(...terms);
  if (jets.some(({ shift }) => shift))
    throw new InputError("grid offsets need one unknown at each node.", "Use `space: {differences: {order: 2}}`.");
  const highest = (all: typeof jets) => Math.max(0, ...all.map(rankOf));
  if (continuity < 0 && highest(jets) > highest(jetsIn(...form.laws.flatMap(partsOf)))) throw takesEquationApart();
  const order = continuity < 0 ? highest(jets) : highestDerivative(jets);
  const needed = weighting === "gauss" ? order - 1 : order > 2 ? Math.ceil(order / 2) - 1 : -1;
  if (continuity >= needed) return;
  const jet = jets.find((each) => rankOf(each) >= order) ?? jets[0];
  const higher = degree > needed ? "" : `, with degree ${needed + 1} or more`;
  throw new InputError(
    `the equation needs ${jetName(jet)}, which takes a continuity of ${needed} with ${weighting === "gauss" ? "collocation" : "Galerkin weights"}.`,
    `Use \`continuity: ${needed}\`${higher}; or write the equation as a system of lower order.`,
    ["space", "basis", "continuity"],
  );
}

function titleOf({ faces, side, test }: Tested): string {
  const name = jetName(withOrders({ field: "test", x: 0, t: 0 }, test.orders));
  if (side) return `On the ${sideName(side[0], SIDES[side[1]])} side, times ${name}`;
  if (faces === undefined) return `In the cells, times ${name}`;
  return `On the faces across ${AXES[faces]}, times the ${test.jump ? "jump" : "mean"} of ${name}`;
}

/** A group for each integral that the continuity of the test functions allows. */
function weakGroups(
  { form }: Posed,
  { continuity, ends: rules }: Elements,
  integrals: WeakLaws["integrals"],
): SiteGroup[] {
  const order = Math.max(continuity + 1, 1);
  // A condition that takes a row makes the same derivative of its field's test functions zero on that side.
  const vanishes = ({ side, test }: Tested) =>
    side &&
    rules[side[0]]?.[side[1]].every((ofField) =>
      ofField.some((rule) => !rule.ghost && rule.order === test.orders[side[0]]),
    );
  const tests = combinations(form.boundary.map(() => range(0, order))).map((orders) => ({ orders }));
  const all = [
    ...tests.map((test): Tested => ({ test })),
    ...form.boundary.flatMap((ends, axis): Tested[] => [
      { faces: axis, test: { ...tests[0], jump: true } },
      ...tests.map((test) => ({ faces: axis, test })),
      ...(ends ? [0, 1] : []).flatMap((end) => tests.map((test) => ({ side: [axis, end] as const, test }))),
    ]),
  ];
  const weakFormOf = memoized((e) => integrals(e, all));
  return all
    .filter((each) => !vanishes(each))
    .map(({ test, ...region }) => ({
      ...groupAt("galerkin", test.orders),
      title: titleOf({ test, ...region }),
      element: { region: { weighting: "galerkin", ...region }, test },
      part: (e) =>
        sum(weakFormOf(e).flatMap(([tested, term]) => (keyOf(tested) === keyOf({ test, ...region }) ? term : []))),
    }));
}

const groupAt = (weighting: Weighting, orders: readonly number[]): SiteGroup => ({
  title: weighting === "gauss" ? "At the Gauss points" : "Where the B-splines peak",
  sites: [],
  from: 0,
  to: -1,
  element: { region: { weighting }, test: { orders } },
  part: (e) => e,
});

const CLOSURES = {
  gauss: "each condition beside the Gauss points",
  essential: "a condition takes the row of an outer function, or enters the integral over its side",
  weak: "each condition gives a value outside, which the fluxes read",
};

/** The space with a place for each condition. `terms` are the equations of the stages. */
export function withConditions(posed: Posed, space: Space, terms: readonly Expr[]): Space {
  const declared = space.elements as Elements;
  requireElements(posed.scheme, posed.problem, declared);
  requireContinuity(posed, declared, terms);
  const ends = placedConditions(posed.form, declared).map((axis) =>
    axis?.map((end) => end.map((ofField) => ofField.map(({ condition: _, ...rule }) => rule))),
  );
  return { ...space, elements: { ...declared, ends } };
}

/** The rows of the step and of the initial fit. */
export function elementLayouts(posed: Posed, elements: Elements): Layouts {
  const { problem, form } = posed;
  const { degree, continuity, weighting } = elements;
  const placed = placedConditions(form, elements);
  const plain = form.boundary.map(() => 0);
  const fluxes = [...problem.fluxForm().divergences.values()].map(({ flux }) => flux);
  const continuous: WeakLaws = {
    laws: form.laws,
    integrals: (e) => byParts(e, form.boundary.map(Boolean), (jet, axis) => ordersOf(jet)[axis], fluxes),
  };
  const { laws, integrals } = continuity < 0 ? discontinuousForm(posed, degree, fluxes) : continuous;
  const weak = weakGroups(posed, elements, integrals);
  const layout = (rowWeighting: Weighting, rows: readonly Law[], fits: boolean): Layout => ({
    closure: CLOSURES[weighting === "gauss" ? "gauss" : continuity < 0 ? "weak" : "essential"],
    laws: rows,
    groups: rowWeighting === "galerkin" ? weak : [groupAt(rowWeighting, plain)],
    rowShift: 0,
    ends: mapSides(NO_ENDS, (_, side) => {
      const end = SIDES.indexOf(side);
      return placed.flatMap((ends, axis) =>
        (ends?.[end] ?? []).flatMap((all, field) =>
          all.map(
            ({ condition }, k): EndRow => ({
              role: "condition",
              label: condition.text,
              law: fits ? forFit(form, condition, axis, rowWeighting) : condition,
              row: field,
              site: { position: ZERO, stencil: noStencil },
              region: { weighting: rowWeighting, side: [axis, end], condition: k },
            }),
          ),
        ),
      );
    }),
  });
  const data = fitLaws({ ...form, laws });
  // Ordinary B-splines interpolate their data, as they do on stencils.
  const interpolates = continuity >= 0 && continuity === degree - 1 && !form.fields.some(({ solved }) => solved);
  return { step: layout(weighting, laws, false), fit: layout(interpolates ? "peaks" : weighting, data, true) };
}
