/** Writes a report's formulas so that no name in them has two meanings. */

import type { Program } from "../../../derive/program/program.ts";
import { COORDINATES, isCoordinate, withNames } from "../../../model/jets.ts";
import { isScalar } from "../../../model/scalars.ts";
import type { Sym } from "../../../symbolic/expr.ts";
import type { ClaimsReport } from "../analysis/evidence.ts";
import type { ProgramReport } from "../program/program.ts";
import type { SpaceEvidence } from "../scheme/evidence.ts";
import type { SchemeReport } from "../scheme/scheme.ts";
import type { StepReport } from "../step/report.ts";
import type { Letters } from "./letters.ts";
import { GRID, lettersBeside, lettersOf, namesOf, parameterNames, renamedIn, WAVE } from "./letters.ts";

export interface Notation {
  /** The problem's parameters, fields, coordinates and functions. */
  names: string[];
  fields: string[];
  axes: string[];
  /** The fields and numbers that the scheme adds. */
  carried?: string[];
  /** What the formulas call a symbol whose usual name is among those, such as `{ h: "dx", "scheme.a": "a_s" }`. */
  renamed: Record<string, string>;
}

/** The names that differ from the usual ones: in the report's formulas, in the scheme's own texts, and for any symbol. */
function renamingsOf(program: Program) {
  const { names, all, axes } = namesOf(program);
  const parameters = parameterNames(program.scheme);
  const [free, needed] = [lettersOf(program), lettersBeside(names)];
  // The formulas of waves hold the values of a scheme's parameters, so only a problem's names can clash with them.
  const changed = [...GRID.filter((key) => free[key] !== key), ...WAVE.filter((key) => needed[key] !== key)];
  const renamed = Object.fromEntries(changed.map((key) => [key, free[key]]));
  const ofScheme = Object.fromEntries(GRID.filter((key) => !parameters.includes(key)).map((key) => [key, free[key]]));
  const marked = (name: string): string => (all.includes(`${name}_s`) ? marked(`${name}_s`) : `${name}_s`);
  for (const name of parameters.filter((each) => names.includes(each)))
    ofScheme[name] = renamed[`scheme.${name}`] = marked(name);
  // The steps that a scheme lists have names of their own too.
  const ofSteps = {
    ...Object.fromEntries(parameterNames(program.problem).map((name) => [name, marked(name)])),
    ...ofScheme,
  };
  function nameOf(symbol: Sym): string | undefined {
    const { name, scope } = symbol;
    if (isCoordinate(symbol)) return axes[COORDINATES.indexOf(symbol)];
    // The name of an integral, or of a point such as x[j+1], is a whole formula.
    if (program.problem.radial && (isScalar(symbol) || scope === "shown"))
      return name.trimEnd().replace(/(?<=\b|_)x+(?=t*\b)/g, (run) => axes[0].repeat(run.length));
    if (/^(grid|wave|abbreviation)$/.test(scope)) return name.replace(/^[A-Za-z]+/, (word) => renamed[word] ?? word);
    return names.includes(name) && !/^(problem|variable|constant|~node)$/.test(scope) ? marked(name) : undefined;
  }
  return { renamed, ofScheme, ofSteps, nameOf };
}

/** As `withNames`. A deferred part writes its formulas when it is first read, and so may one inside it, such as the evidence. */
function withLastingNames<Value>(nameOf: (symbol: Sym) => string | undefined, compute: () => Value): Value {
  const value = withNames(nameOf, compute);
  for (const [key, { get, ...rest }] of Object.entries(Object.getOwnPropertyDescriptors(value ?? {})))
    if (get) Object.defineProperty(value, key, { ...rest, get: () => withLastingNames(nameOf, get) });
  return value;
}

/** The report that `describe` makes, its deferred parts too, in the problem's coordinates and with letters that avoid its names. */
export function inNotation<Report extends SchemeReport & ProgramReport>(
  program: Program,
  describe: () => Report,
): Report & { notation: Notation } {
  const { names, axes, carried } = namesOf(program);
  const { renamed, ofScheme, ofSteps, nameOf } = renamingsOf(program);
  const { a: _article, ...ofWords } = ofSteps;
  const report = withLastingNames(nameOf, describe);
  // These parts quote the scheme's declaration, so their names are changed as text.
  return Object.assign(report, {
    notation: { names, fields: [...program.problem.fields], axes, ...(carried.length > 0 && { carried }), renamed },
    notes: report.notes.map((note) => renamedIn(note, ofScheme)),
    time: renamedIn(report.time, report.listings ? ofWords : ofScheme),
    ...(report.listings && {
      listings: report.listings.map((each) => ({
        ...each,
        lines: each.lines.map((line) => renamedIn(line, each.prose ? ofWords : ofSteps)),
      })),
      derived: report.derived?.map(({ title, lines, ...rest }) => ({
        ...rest,
        title: renamedIn(title, ofWords),
        lines: lines.map((line) => line.replace(/^\w+(?=\*\w+ = )/, (operator) => ofSteps[operator] ?? operator)),
      })),
    }),
    tableaux: report.tableaux.map((each) => ({ ...each, name: renamedIn(each.name, ofScheme) })),
  });
}

export type Inspected = SchemeReport &
  Partial<SpaceEvidence & ProgramReport & ClaimsReport & { notation: Notation; step: StepReport }>;

/** The letters of a document, which the step is written in too. */
export function documentLetters({ notation, parameters, numbers, time, recurrence, volumes }: Inspected): Letters {
  const { names = [], fields = [], carried = [] } = notation ?? {};
  const words = [time, ...(recurrence?.equations ?? []), ...(volumes?.flux ?? [])].join().match(/[A-Za-z]\w*/g) ?? [];
  const letters = lettersBeside([...names, ...Object.keys({ ...parameters, ...numbers }), ...carried], words);
  // A field of the problem may share its letter with the field of the scheme.
  return fields.includes("u") ? { ...letters, u: "u" } : letters;
}
