/**
 * The letters of a report. A problem keeps its own names, and where it takes one that the report needs, such as h for
 * a depth or theta for a temperature, the report's symbol gets another letter.
 */
import { dimensionlessOf } from "../../analyze/problem/dimensionless.ts";
import type { Program } from "../../derive/program/program.ts";
import { withNames } from "../../model/jets.ts";
import { axisNames } from "../../model/problem/polar.ts";
import type { Sym } from "../../symbolic/expr.ts";
import type { ClaimsReport } from "./analysis/evidence.ts";
import type { ProgramReport } from "./program/program.ts";
import type { SchemeReport } from "./scheme/scheme.ts";
import type { StepReport } from "./step/report.ts";

/** The usual letter of each symbol, and those that stand in for it. The earlier symbols choose first. */
const SPARE = {
  h: "dx",
  hy: "dy",
  hz: "dz",
  dt: "Dt",
  theta: "xi vartheta chi",
  G: "g Lambda",
  z: "zeta Z",
  i: "iota",
  omega: "Omega varpi",
  c: "C w W",
  u: "v U",
  R: "Phi",
  tau: "Theta Xi",
  j: "J",
  k: "K",
  l: "ell",
  n: "m s",
  N: "M",
  A: "P",
  B: "E",
  M: "H",
  K: "D",
  L: "H P",
  J: "W",
  Q: "W",
  Y: "X",
  S: "V",
  F: "H",
  D: "T",
  I: "E",
  f: "s",
  b: "e",
  q: "p",
  g: "s",
  w: "U",
  m: "p",
  alpha: "gamma eta",
  sigma: "chi",
  phi: "psi",
};
export type Letters = Record<keyof typeof SPARE, string>;

/** The names that would be read as one of a letter's family, such as c0 among the coefficients c[j]. */
const FAMILIES: Record<string, string> = {
  theta: "(_[yz])?",
  G: "(_?[1-9])?",
  tau: "(_.*)?",
  ...Object.fromEntries("c L F f".split(" ").map((usual) => [usual, "(_.*|\\d+)?"])),
  ...Object.fromEntries("A B M K D q b g alpha sigma".split(" ").map((usual) => [usual, "(_?\\d+)?"])),
};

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

const WAVE = ["theta", "G", "z", "i"] as const;
const GRID = ["h", "hy", "hz", "dt"] as const;

/** These mean in a scheme's own formulas what they do in the report. */
const SHARED = /^[ujklnNFf]$/;

/** `words` are the names in a scheme's own formulas. */
function lettersBeside(names: readonly string[], words: readonly string[] = []): Letters {
  // A page sets the name h_y as it does hy.
  const taken = names.map((name) => name.replace(/^h_(?=[yz]$)/, "h"));
  const choose = (usual: string, spare: string) => {
    const fixed = [...GRID, ...WAVE].some((key) => key === usual);
    const free = (letter: string) =>
      ![...taken, ...(fixed || (letter === usual && SHARED.test(usual)) ? [] : words)].some((name) =>
        RegExp(`^${letter}${FAMILIES[usual] ?? ""}$`).test(name),
      );
    let last = `${usual}bar`;
    while (!free(last)) last += "bar";
    taken.push([usual, ...spare.split(" ")].find(free) ?? last);
    return taken.at(-1);
  };
  return Object.fromEntries(Object.entries(SPARE).map(([usual, spare]) => [usual, choose(usual, spare)])) as Letters;
}

/** Replaces names in a formula or a sentence. A name keeps its derivatives and its axis, as in u_xx and theta_y. */
export const renamedIn = (text: string, names: Readonly<Record<string, string>>): string =>
  text.replace(/(?<![\w.'])([A-Za-z]\w*?)(_[xyzt]+)?\b(?! method)/g, (whole, stem, suffix = "") =>
    Object.hasOwn(names, stem) ? names[stem] + suffix : whole,
  );

const named = ({ parameters }: Program["problem" | "scheme"]) => parameters.map(({ symbol }) => symbol.name);

/** The names of the problem, the scheme's own, and all that a letter must avoid. */
function namesOf(program: Program) {
  const { problem, scheme } = program;
  const axes = axisNames(problem).slice(0, problem.domain.length);
  const functions = [...problem.functions.map(([name]) => name), ...problem.tables.map(({ name }) => name)];
  const names = [...named(problem), ...problem.fields, ...axes, ...functions];
  const numbers = program.kind === "stencil" ? dimensionlessOf(program).numbers : [];
  const others = [...(scheme.dependent ?? []), ...numbers].map(({ symbol }) => symbol.name);
  const all = [...names, ...named(scheme), ...others];
  const carried = [...program.form.fields, ...(program.numbers?.next.values.keys() ?? [])]
    .map(({ name }) => name.replace("[n]", ""))
    .filter((name) => !all.includes(name));
  return { names, own: named(scheme), all, axes, carried };
}

export function lettersOf(program: Program): Letters {
  const { all, carried } = namesOf(program);
  return lettersBeside([...all, ...carried]);
}

/** The report that `describe` makes, its deferred parts too, with formulas in which no name has two meanings. */
export function inNotation<Report extends SchemeReport & ProgramReport>(
  program: Program,
  describe: () => Report,
): Report & { notation: Notation } {
  const { problem } = program;
  const { names, own, all, axes, carried } = namesOf(program);
  const [free, needed] = [lettersOf(program), lettersBeside(names)];
  // The formulas of waves hold the values of a scheme's parameters, so only a problem's names can clash with them.
  const changed = [...GRID.filter((key) => free[key] !== key), ...WAVE.filter((key) => needed[key] !== key)];
  const renamed = Object.fromEntries(changed.map((key) => [key, free[key]]));
  const ofScheme = Object.fromEntries(GRID.filter((key) => !own.includes(key)).map((key) => [key, free[key]]));
  const marked = (name: string): string => (all.includes(`${name}_s`) ? marked(`${name}_s`) : `${name}_s`);
  for (const name of own.filter((each) => names.includes(each)))
    ofScheme[name] = renamed[`scheme.${name}`] = marked(name);
  const nameOf = ({ name, scope }: Sym) => {
    if (/^(grid|wave|abbreviation)$/.test(scope)) return name.replace(/^[A-Za-z]+/, (word) => renamed[word] ?? word);
    return names.includes(name) && !/^(problem|variable|constant|~node)$/.test(scope) ? marked(name) : undefined;
  };
  // The steps that a scheme lists have names of their own too.
  const ofSteps = { ...Object.fromEntries(named(problem).map((name) => [name, marked(name)])), ...ofScheme };
  const { a: _article, ...ofWords } = ofSteps;
  // A deferred part writes its formulas when it is first read, and so may one inside it, such as the evidence of a claim.
  const naming = <Value>(compute: () => Value): Value => {
    const value = withNames(nameOf, compute);
    for (const [key, { get, ...rest }] of Object.entries(Object.getOwnPropertyDescriptors(value ?? {})))
      if (get) Object.defineProperty(value, key, { ...rest, get: () => naming(get) });
    return value;
  };
  const report = naming(describe);
  return Object.assign(report, {
    notation: { names, fields: [...problem.fields], axes, ...(carried.length > 0 && { carried }), renamed },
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

export type Inspected = SchemeReport & Partial<ProgramReport & ClaimsReport & { notation: Notation; step: StepReport }>;
export type Readable = Inspected & { letters: Letters };

/** The letters of a document, which the step is written in too. */
export function documentLetters({ notation, parameters, numbers, time, recurrence, volumes }: Inspected): Letters {
  const { names = [], fields = [], carried = [] } = notation ?? {};
  const words = [time, ...(recurrence?.equations ?? []), ...(volumes?.flux ?? [])].join().match(/[A-Za-z]\w*/g) ?? [];
  const letters = lettersBeside([...names, ...Object.keys({ ...parameters, ...numbers }), ...carried], words);
  // A field of the problem may share its letter with the field of the scheme.
  return fields.includes("u") ? { ...letters, u: "u" } : letters;
}

/**
 * A report as one document shows it. Each formula of the data is plain by itself, but in a document the wave's theta would
 * stand beside a scheme's weight theta, and the coefficients c[j] beside a speed c.
 */
export function forReading(report: Inspected): Readable {
  const amplification = report.amplification && { ...report.amplification, ...report.amplification.dimensionless };
  const { renamed = {} } = report.notation ?? {};
  const letters = documentLetters(report);
  const ofWave = Object.fromEntries(WAVE.filter((key) => !renamed[key]).map((key) => [key, letters[key]]));
  const wave = (text?: string) => text && renamedIn(text, ofWave);
  const ofZ = (text: string) => renamedIn(text, { z: letters.z });
  const { z, factor } = amplification ?? {};
  const parameters = Object.entries(report.parameters).map(([name, value]) => [
    renamed[`scheme.${name}`] ?? name,
    value,
  ]);
  return {
    ...report,
    letters,
    parameters: Object.fromEntries(parameters),
    operators: report.operators?.map((each) => ({ ...each, wavenumber: renamedIn(each.wavenumber, ofWave) })),
    tableaux: report.tableaux?.map((each) => ({ ...each, stabilityFunction: ofZ(each.stabilityFunction) })),
    amplification: amplification && {
      ...amplification,
      polynomial: wave(amplification.polynomial),
      // Without a polynomial, the factor is a tableau's stability function.
      factor: factor && !amplification.polynomial ? ofZ(factor) : wave(factor),
      z: z && ("value" in z ? { value: renamedIn(z.value, ofWave) } : { polynomial: renamedIn(z.polynomial, ofWave) }),
      longSteps: wave(amplification.longSteps),
      dissipation: wave(amplification.dissipation),
      dispersion: wave(amplification.dispersion)?.replace("(omega*dt", `(${letters.omega}*${letters.dt}`),
    },
  };
}
