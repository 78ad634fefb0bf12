/** The stage of a plain module on elements. It calls the module's rows point by point, as the terms of an `ElementStage`. */

import type { Elements, Region, Test, Trial } from "../elements/elements.ts";
import { type AtPoints, ElementStage, type Term } from "../elements/stage.ts";
import { inKernels, type Key, type Level, type PlainDefinition, type Sampler } from "./rows.ts";

/** Where each equation is taken, and the field whose rows it adds to. Without a `test`, the test function is taken as it is. */
export type ElementLayout = readonly (Region & { equation: string; field: number; test?: Test })[];

/** A key is the order of a derivative. On a face, "1-" takes it in the cell before, and "1+" in the cell after. */
function trialOf(dimensions: number, keys: readonly (Key | undefined)[]): Trial {
  const texts = keys.slice(0, dimensions).map((key = 0) => String(key));
  const trace = texts.map((text) => ({ "-": -1, "+": 1 })[text.slice(-1)]).find(Boolean);
  return { orders: texts.map((text) => Number.parseInt(text, 10)), ...(trace && { trace }) };
}

/** `levels` are all those that the rows may read. */
export function plainElementStage(
  elements: Elements,
  levels: readonly Level[],
  layout: ElementLayout,
  definition: PlainDefinition,
): ElementStage {
  const dimensions = elements.along.length;
  const count = definition.unknowns.length;
  const fields = new Map(levels.flatMap((level) => Object.values(level).map((array, field) => [array, field])));
  const point = { coordinates: new Float64Array(3), width: 0 };
  const sampler: Sampler = { residuals: [], value: () => 0, addPartial() {} };
  const { stage, kernels } = inKernels(definition, sampler);

  const termOf = ({ equation, field, test, ...region }: ElementLayout[number]): Term => {
    const takeAt = (geometry: AtPoints["geometry"], i: number, t: number, dt: number, withJacobian: boolean) => {
      for (let axis = 0; axis < dimensions; axis++) point.coordinates[axis] = geometry[axis][i];
      point.width = geometry[dimensions]?.[i];
      for (let k = 0; k < count; k++) sampler.residuals[k] = 0;
      kernels[equation](point, t, dt, withJacobian);
    };
    // A row asks for the same values and states the same partial derivatives at every point, so one call lists them.
    const values: Term["values"][number][] = [];
    const partials: Term["partials"][number][] = [];
    sampler.value = (of, ...keys) => {
      values.push({ of, field: fields.get(of) as number, ...trialOf(dimensions, keys) });
      return 0;
    };
    sampler.addPartial = (residual, unknown, _, ...keys) =>
      void partials.push({ residual, unknown, ...trialOf(dimensions, keys) });
    takeAt(elements.geometry(region), 0, 0, 1, true);
    const tested = test ?? trialOf(dimensions, [0, 0, 0]);
    return {
      ...region,
      values,
      partials,
      residuals: definition.unknowns.map((_, k) => ({ row: field * count + k, ...tested })),
      evaluate(points, t, dt, withJacobian) {
        let [i, valuesRead, partialsStated] = [0, 0, 0];
        sampler.value = () => points.values[valuesRead++][i];
        sampler.addPartial = (_row, _column, derivative) => {
          points.partials[partialsStated++][i] = derivative;
        };
        for (; i < points.count; i++) {
          valuesRead = partialsStated = 0;
          takeAt(points.geometry, i, t, dt, withJacobian);
          for (let k = 0; k < count; k++) points.residuals[k][i] = sampler.residuals[k];
        }
      },
    };
  };
  const terms = layout.filter(({ equation }) => Object.hasOwn(kernels, equation)).map(termOf);
  return new ElementStage(elements, { ...stage, levels: count, terms });
}
