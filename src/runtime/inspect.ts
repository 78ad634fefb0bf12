/** What is derived, as data. */
import { gridOf } from "../analyze/grid.ts";
import { State } from "../analyze/state.ts";
import { describeTableau, type TableauReport } from "../analyze/tableau.ts";
import { minimumCells } from "../derive/pattern.ts";
import { type AnySystem, knotsOf } from "../derive/program.ts";
import { readSpace } from "../derive/space/space.ts";
import { readTimeRule } from "../derive/time/rule.ts";
import { readTableau } from "../derive/time/tableau.ts";
import { fieldSymbol, jetsIn } from "../model/jets.ts";
import { parameterValues } from "../model/parameters.ts";
import { isSpectral } from "../model/scheme.ts";
import type { Numeric, Setting } from "../model/settings.ts";
import { type TableauDeclaration, tableauSchema } from "../model/tableau-schema.ts";
import { validate } from "../model/validate.ts";
import { InputError } from "../numerics/errors.ts";
import { withDeferred } from "../report/deferred.ts";
import type { Analysis, ClaimsReport } from "../report/evidence.ts";
import type { Notation } from "../report/notation.ts";
import type { SchemeReport } from "../report/scheme.ts";
import type { SystemReport } from "../report/system.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { scopeOf } from "../symbolic/parse.ts";
import { withSoundScheme } from "./advice.ts";
import { load, tableauLibrary } from "./catalogue.ts";
import { type CompileOptions, compiledStep } from "./compile.ts";
import { placed } from "./document.ts";
import { optionalNumber, readCells } from "./numbers.ts";
import { type ProblemInput, prepare, type SchemeInput, withScheme } from "./prepare.ts";

export interface InspectOptions extends CompileOptions {
  /** The grid for the analysis of stability: by default 64 cells, and a hundredth of the time span. */
  cells?: Setting;
  dt?: Numeric;
}

export type Inspection = SchemeReport & SystemReport & ClaimsReport & { notation: Notation };

function readGrid(system: AnySystem, options: InspectOptions) {
  const values = parameterValues(system.problem.parameters, () => undefined);
  const [[start, end], ...domain] = [system.problem.time, ...system.problem.domain].map((ends) =>
    ends.map((each) => evaluate(each, values)),
  );
  const listed = knotsOf(system)?.list;
  const given = [listed ? listed.length - 1 : (readCells(options.cells) ?? 64)].flat();
  const cells = domain.map((_, axis) => given[axis] ?? given[0]);
  const fewest = system.kind === "spectral" ? 2 : Math.max(...system.step.map((stage) => minimumCells(system, stage)));
  if (!(domain.every(([left, right]) => left < right) && start < end))
    throw new InputError("the domain or the time span is empty.", "Give each with its lower end first.");
  if (given.length > domain.length || !cells.every((count) => Number.isInteger(count) && count >= fewest)) {
    throw new InputError(`${given} cells will not do.`, `Give a whole number, ${fewest} or more, for each axis.`, [
      "cells",
    ]);
  }
  const { spacings } = gridOf(system, cells, 0, 0);
  const state = system.requiredStep && new State(system);
  const dt =
    state && system.requiredStep
      ? evaluate(system.requiredStep, state.at(state.places[0], spacings))
      : (optionalNumber("dt", options.dt) ?? (end - start) / 100);
  if (!(dt > 0)) throw new InputError(`the time step is ${dt}.`, "Give a positive number.", ["dt"]);
  return system.front ? undefined : gridOf(system, cells, dt, end - start);
}

/** The stencils and the time rule; with a problem, also the rows, the ends, the orders and the stability. */
export function inspect(scheme: SchemeInput, problem: ProblemInput, options?: InspectOptions): Promise<Inspection>;
export function inspect(
  scheme: SchemeInput,
  problem?: ProblemInput,
  options?: InspectOptions,
): Promise<SchemeReport | Inspection>;
export async function inspect(
  scheme: SchemeInput,
  problem?: ProblemInput,
  options: InspectOptions = {},
): Promise<SchemeReport | Inspection> {
  // These load nerdamer, which adds to the global Math. A program that only runs solvers is spared that.
  const [{ describeSpectralScheme, describeSpectralSystem }, { describeScheme }, { examine }] = [
    await import("../report/spectral.ts"),
    await import("../report/scheme.ts"),
    await import("../report/examination.ts"),
  ];
  if (problem === undefined) {
    return withScheme(scheme, options.set ?? {}, (read) =>
      isSpectral(read)
        ? describeSpectralScheme(read)
        : describeScheme(read, readSpace(read, jetsIn(fieldSymbol("u", 2))), readTimeRule(read)),
    );
  }
  const { system } = await prepare(scheme, problem, options.set);
  const grid = readGrid(system, options);
  const [{ analyzeSpectral }, { withEvidence }, { inNotation }] = [
    await import("../report/spectral-analysis.ts"),
    await import("../report/evidence.ts"),
    await import("../report/notation.ts"),
  ];
  const checked = (analysis: Analysis) => {
    const { parts, verdict } = withEvidence(analysis, compiledStep(system), grid);
    return { ...parts, warnings: () => withSoundScheme(system, verdict(), grid) };
  };
  return inNotation(system, (): Omit<Inspection, "notation"> => {
    if (system.kind === "spectral") {
      const report = { ...describeSpectralScheme(system.scheme), ...describeSpectralSystem(system) };
      return withDeferred(report, checked(analyzeSpectral(system, grid)));
    }
    const { report, abbreviations, analysis } = examine(system, grid, options.cells !== undefined);
    const scheme = describeScheme(system.scheme, system.space, system.time);
    return withDeferred({ ...scheme, ...report }, { abbreviations, ...checked(analysis) });
  });
}

/** The order and stability of a Butcher tableau: a catalogue name, a file, or the entries themselves. */
export async function tableau(input: TableauDeclaration): Promise<TableauReport> {
  const document = await load("tableau", input);
  const read = placed(
    () => document,
    () => readTableau(validate(tableauSchema, document.data), scopeOf([]), tableauLibrary()),
  );
  return describeTableau(typeof input === "string" && tableauLibrary().has(input) ? { ...read, name: input } : read);
}
