/** What can be derived from a scheme alone. */

import type { SymbolicTableau } from "../../../analyze/tableau/describe.ts";
import { describeDeclared, symbolicTableau, type TableauReport } from "../../../analyze/tableau/describe.ts";
import { describeRecurrence, type RecurrenceReport } from "../../../analyze/tableau/recurrence.ts";
import { type CouplingReport, describeCoupling, tableauAt } from "../../../analyze/tableau/tableau.ts";
import { MAX_ORDER, treeOrder } from "../../../analyze/tableau/trees.ts";
import { lastPlaceIn } from "../../../analyze/truncation/rounding.ts";
import { withContinuity } from "../../../derive/elements/space.ts";
import type { Program } from "../../../derive/program/program.ts";
import { elementMatrix, isPolynomial } from "../../../derive/space/galerkin.ts";
import { interiorStencil } from "../../../derive/space/interior.ts";
import { availableDerivative } from "../../../derive/space/limits.ts";
import { declaredFor } from "../../../derive/space/operators.ts";
import { operatorOf } from "../../../derive/space/own-stencils.ts";
import { errorsToCancel } from "../../../derive/space/sites.ts";
import { pointAt, readSpace, type Space } from "../../../derive/space/space.ts";
import { leadingTerms } from "../../../derive/space/truncation.ts";
import { isStaggered } from "../../../derive/staggered/staggered.ts";
import { readTimeRule } from "../../../derive/time/rule.ts";
import type { TimeRule } from "../../../derive/time/stepping.ts";
import { CORRECTION } from "../../../derive/time/terms.ts";
import { readVolumes, volumeSpace } from "../../../derive/volumes/volumes.ts";
import { derivativeAlong, fieldSymbol, jetsIn, leanName, show } from "../../../model/jets.ts";
import { atValues } from "../../../model/parameters.ts";
import { isSpectral, type Scheme } from "../../../model/scheme/scheme.ts";
import { asList } from "../../../model/validate.ts";
import { neg } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { describeEndBlock, describePlaces, type EndBlockReport, midpointStencils } from "./differences.ts";
import { describeElements } from "./elements.ts";
import { basesText, declaredListings, type Listing } from "./listings.ts";
import { describeOperators, type OperatorReport } from "./operators.ts";
import type { StencilReport } from "./stencils.ts";
import { derivativeName, describeMatrix, describeStencil, exceedsRounding } from "./stencils.ts";
import { describeVolumes, type VolumesReport } from "./volumes.ts";

export interface SchemeReport {
  scheme: string;
  description?: string;
  source: string[];
  notes: string[];
  parameters: Record<string, string>;
  space: string;
  /** The weights shown are those of equal cells; the solver finds its own from the knots. */
  uneven: boolean;
  /** The stencils that the scheme declares for its derivatives. */
  operators?: OperatorReport[];
  knotTable: StencilReport[];
  volumes?: VolumesReport;
  /** For a table of rounded decimals, their last place. Error terms that the rounding explains are left out. */
  tolerance?: number;
  /** What an interior row takes, where that is not the knot table: at midpoints, corrected, or with Galerkin weights. */
  stencils?: { title: string; rows: StencilReport[] };
  /** Each is of the test function times a derivative, unless its `title` says otherwise. `byParts` takes the test function's slope. */
  elementMatrices?: { title?: string; byParts?: true; of: string; scale: string; rows: string[][] }[];
  /** On a staggered grid and with a problem, the point at which each field holds its value of index j. */
  places?: Record<string, string[]>;
  endBlock?: EndBlockReport;
  /** On elements, what the columns of those matrices stand for. */
  elementUnknowns?: string;
  time: string;
  tableaux: TableauReport[];
  /** In their place, those whose parameters depend on the grid or the problem. */
  dependentTableaux?: SymbolicTableau[];
  /** For several tableaux, their order together. */
  coupling?: CouplingReport;
  recurrence?: RecurrenceReport;
  listings?: Listing[];
  warnings: string[];
}

function interiorRows(
  scheme: Scheme,
  space: Space,
): Pick<SchemeReport, "stencils" | "elementMatrices" | "elementUnknowns"> {
  const { galerkin, cancel } = scheme.space;
  const { shapes = [] } = space;
  // This refuses a correction that the space cannot make, even where no stencil below would show it.
  errorsToCancel(space, scheme);
  if (scheme.space.differences?.staggered) return { stencils: midpointStencils(space) };
  if (galerkin ? !isPolynomial(shapes) : !space.phase && (!cancel || cancel.using === "equation")) return {};
  const derivatives = range(0, availableDerivative(scheme, space)).filter((x) => !space.missing?.includes(x));
  const value = interiorStencil(scheme, space, 0);
  const rows = derivatives.map((x) => {
    const stencil = interiorStencil(scheme, space, x);
    return describeStencil(derivativeName(x), stencil, x ? leadingTerms(stencil, value, x) : undefined);
  });
  const place = space.phase ? "At the midpoint of cell j" : "At knot j";
  if (!galerkin) return { stencils: { title: cancel ? `${place}, corrected` : place, rows } };
  const elementMatrices = range(0, Math.min(space.derivatives, 2)).map((x) =>
    describeMatrix(x, elementMatrix(shapes, x)),
  );
  return { stencils: { title: "Integrals against test function j", rows }, elementMatrices };
}

/** The claims that fail on every equation. What depends on the equation is judged with a problem. */
function falseClaims(scheme: Scheme, space: Space, { tableaux }: TimeRule): string[] {
  const { order: claimed, parameters } = scheme;
  if (tableaux.length === 0) return [];
  const inTime = Math.max(...tableaux.map(([, each]) => treeOrder([tableauAt(each, parameters)], true).order));
  const plain =
    !scheme.space.galerkin && !scheme.space.cancel && space.kind !== "table" && !space.elements && !space.own;
  const most = {
    space: plain ? space.order + (space.order % 2) : Number.POSITIVE_INFINITY,
    time: inTime < MAX_ORDER ? inTime : Number.POSITIVE_INFINITY,
  };
  return (["space", "time"] as const)
    .filter((kind) => most[kind] < (claimed?.[kind] ?? 0))
    .map(
      (kind) =>
        `the scheme claims order ${claimed?.[kind]} in ${kind}, and has at most order ${most[kind]} on any equation.`,
    );
}

type InSpace = Pick<
  SchemeReport,
  "space" | "uneven" | "operators" | "knotTable" | "tolerance" | "stencils" | "elementMatrices"
>;

/** The stencil of each derivative at a knot, by its name. The scheme's own stencils may differ by axis and by direction. */
function tableRows(scheme: Scheme, { own, smoothness, missing, stencil }: Space) {
  if (!own) {
    const derivatives = range(0, smoothness).filter((x) => !missing?.includes(x));
    return new Map(derivatives.map((x) => [derivativeName(x), { x, stencil: stencil(pointAt(0, 0), x) }]));
  }
  const rows = [{ x: 0 }, ...own.jets.toSorted((a, b) => a.x - b.x)].map((jet) => {
    const axis = declaredFor(scheme, jet.x, jet.axis ?? 0)?.axis ?? 0;
    const name = leanName(jet) + show(derivativeAlong("u", axis, jet.x));
    return [name, { x: jet.x, stencil: operatorOf(scheme, jet)?.dependent ?? own.stencil(jet) }] as const;
  });
  return new Map(rows);
}

function describeStencils(scheme: Scheme, space: Space): InSpace {
  const heading = { space: space.description, uneven: Boolean(space.knots) };
  if (space.elements) return { ...heading, knotTable: [], ...describeElements(space.elements) };
  const centre = pointAt(0, space.phase);
  const { own } = space;
  const unit = space.kind === "table" || own ? lastPlaceIn(scheme) : 0;
  const knotTable = [...tableRows(scheme, space)].map(([name, { x, stencil }]) => {
    const counts = exceedsRounding(stencil, unit);
    const error =
      x || space.phase ? leadingTerms(stencil, space.stencil(centre, 0), x, 2, neg(centre), counts) : undefined;
    return describeStencil(name, stencil, error);
  });
  return {
    ...heading,
    ...(own && { operators: describeOperators(scheme) }),
    knotTable,
    ...(unit > 0 && { tolerance: unit }),
    ...interiorRows(scheme, space),
  };
}

/** The rule is read once more, with the parameters that vary under their own names. */
const dependentTableaux = (scheme: Scheme): SymbolicTableau[] =>
  readTimeRule({
    ...scheme,
    parameters: [...scheme.parameters, ...(scheme.dependent ?? [])],
    dependent: [],
  }).tableaux.flatMap(([, tableau]) => symbolicTableau(tableau) ?? []);

/** A problem may change the stencils and the rule in time. Without one, they are those for a second derivative. */
export function describeScheme(declared: Scheme, program?: Program): SchemeReport {
  const scheme = program ? declared : withContinuity(declared);
  const local = program?.kind === "stencil" ? program : undefined;
  const volumes = scheme.space.volumes && readVolumes(scheme);
  const space =
    volumes || isSpectral(scheme) ? undefined : (local?.space ?? readSpace(scheme, jetsIn(fieldSymbol("u", 2))));
  const time = local?.time ?? readTimeRule(scheme);
  const fixed = time.tableaux.map(([, tableau]) => tableauAt(tableau, scheme.parameters));
  const tableaux = time.tableaux.map(([, tableau]) => describeDeclared(tableau, scheme.parameters));
  // The terms of a correction carry a power of h, so the order of their tableau is not that of the step.
  const { terms = {} } = scheme.time;
  const couples =
    fixed.length > 1 &&
    scheme.time.tableau &&
    !(CORRECTION in terms) &&
    fixed.every(({ b }) => b.length === fixed[0].b.length);
  return {
    scheme: scheme.name,
    description: scheme.description,
    source: asList(scheme.source),
    notes: asList(scheme.notes),
    parameters: Object.fromEntries([
      ...scheme.parameters.map(({ symbol }) => [symbol.name, show(atValues(symbol, scheme.parameters))]),
      ...(scheme.dependent ?? []).map(({ symbol, value }) => [symbol.name, show(value)]),
      ...scheme.choices,
    ]),
    ...(space
      ? describeStencils(scheme, space)
      : {
          space: volumes ? volumeSpace(volumes, []).description : basesText(scheme),
          uneven: Boolean(volumes && scheme.space.mesh),
          knotTable: [],
        }),
    ...(local && isStaggered(local.form) && { places: describePlaces(local.form) }),
    ...(space?.block && { endBlock: describeEndBlock(space.block) }),
    ...(volumes && { volumes: describeVolumes(volumes) }),
    time: time.description,
    tableaux,
    ...(time.dependent && { dependentTableaux: dependentTableaux(scheme) }),
    ...(couples && { coupling: describeCoupling(fixed) }),
    recurrence: describeRecurrence(scheme),
    ...(isSpectral(scheme) && { listings: declaredListings(scheme) }),
    warnings: [...tableaux.flatMap(({ warnings }) => warnings), ...(space ? falseClaims(scheme, space, time) : [])],
  };
}
