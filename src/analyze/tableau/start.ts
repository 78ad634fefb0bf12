/** What is doubtful in the tableau that starts a multistep formula. */
import type { Program } from "../../derive/program/program.ts";
import { startTableauOf } from "../../derive/time/start/tableau.ts";
import { largestModulus } from "../algebra/complex.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { isImplicit, stabilityFunction, tableauAt, tableauWarnings } from "./tableau.ts";

/** The rate of the shortest wave on a grid is that of the equation's own wave with about this k h. */
const SHORTEST = 2;
/** A start that magnifies less than this leaves round-off harmless. */
const HARMFUL = 1e4;

export function startWarnings(program: Program, grid?: Grid): string[] {
  const { time, scheme, startup, substeps } = program;
  const declared = time.formula && startup.length ? startTableauOf(time.formula) : undefined;
  if (!declared) return [];
  const tableau = tableauAt(declared, scheme.parameters);
  const warnings = tableauWarnings(tableau);
  if (!grid || isImplicit(tableau.A)) return warnings;
  const [dispersion, R, dt] = [dispersionOf(program), stabilityFunction(tableau), grid.dt / substeps];
  const wave = grid.spacings.map((h) => SHORTEST / h);
  const rates = dispersion.extremes.flatMap((place) => dispersion.rates(place, wave)(1));
  const growth = largestModulus(rates.map(([re, im]) => R([re * dt, im * dt]))) ** startup.length;
  if (!(growth > HARMFUL)) return warnings;
  const cause = `the start by ${tableau.name} is unstable at this step, and magnifies short waves about ${brief(growth, 1)} times`;
  return [...warnings, `${cause}. Start with an implicit tableau, or take a shorter step.`];
}
