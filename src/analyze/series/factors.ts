/** The amplification factors of any statements. They take one step of a given length on series of the first degree in a wave. */

import type { Posed, SpectralProgram } from "../../derive/program/program.ts";
import { startOfCarried } from "../../derive/spectral/scalars.ts";
import { levelAt, valueAt } from "../../derive/time/plan.ts";
import { COORDINATES } from "../../model/jets.ts";
import { resultOrReason } from "../../symbolic/attempt.ts";
import { range } from "../../symbolic/lists.ts";
import { type Complex, largestModulus, modulus } from "../algebra/complex.ts";
import { addComplex, zeros } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import { initialAt } from "../problem/real-fields.ts";
import type { Place, State } from "../problem/state.ts";
import { takeStep, walk } from "../step/walk.ts";
import { SeriesDomain } from "./domain.ts";
import { SeriesRing, WaveSeries } from "./wave-series.ts";

const RING = new SeriesRing(1, 1);
/** A value below this counts as zero, since its square could underflow while its product with the wave does not. */
const NEGLIGIBLE = 1e-100;

/** The real and the imaginary part of a field are the unknowns. Each is a multiple of one of these. */
const UNITS = [RING.of([1]), RING.of([0, 1])];
/** exp(i k x) plus its conjugate. */
const REAL_WAVE = RING.of([0, 0, 1, 0, 1, 0]);

/** The coefficient of exp(i k x) in the part of a series that is a real multiple of `unit`. */
function heightIn(series: WaveSeries, unit: WaveSeries): Complex {
  const [, , re, im] = series.times(unit.conjugate()).realPart.at(0);
  return [re, im];
}

/** The factors of the wave with these `numbers`, on the uniform state that has the values of a place. None if the step fails. */
export function seriesFactors(
  program: SpectralProgram,
  state: State<Posed>,
  place: Place,
  numbers: readonly number[],
  dt: number,
): Complex[] {
  const { form, depth, complex } = program;
  const { parameters, volume } = state;
  const options = { ring: RING, wave: numbers, start: place.t, dt: RING.of([dt]), volume, parameters };
  const domain = new SeriesDomain(program, options);
  for (const [axis, x] of place.point.entries()) domain.values.set(COORDINATES[axis], RING.of([x]));
  const levels = range(-depth, 0).flatMap((k) =>
    form.fields.map(({ name }) => {
      const [symbol, value] = [valueAt(name, levelAt(k).name), initialAt(state, form, place, name)];
      domain.values.set(symbol, RING.of(modulus(value) < NEGLIGIBLE ? [] : value));
      return symbol;
    }),
  );
  walk(startOfCarried(program), domain);
  const uniform = levels.map(domain.read);
  const height = largestModulus(uniform.map(({ constant }) => constant)) || 1;

  const unknowns = levels.flatMap((level) => UNITS.slice(0, complex ? 2 : 1).map((unit) => ({ level, unit })));
  const matrix = zeros(2 * unknowns.length, 2 * unknowns.length);
  const failure = resultOrReason(() => {
    for (const [column, disturbed] of unknowns.entries()) {
      const wave = REAL_WAVE.times(disturbed.unit).scaled(height);
      for (const [k, level] of levels.entries())
        domain.values.set(level, level === disturbed.level ? WaveSeries.sum([uniform[k], wave]) : uniform[k]);
      if (program.numbers) walk([program.numbers.start], domain);
      takeStep(program, program.step, domain);
      for (const [row, { level, unit }] of unknowns.entries())
        addComplex(matrix, row, column, heightIn(domain.read(level).scaled(1 / height), unit));
    }
  });
  return !failure && matrix.flat().every(Number.isFinite) ? complexEigenvalues(matrix) : [];
}
