/**
 * The letters of a report. A problem keeps its own names, and where it takes one that the report needs, such as h for
 * a depth or theta for a temperature, the report's symbol gets another letter.
 */
import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import type { Program } from "../../../derive/program/program.ts";
import { axisNames } from "../../../model/problem/polar.ts";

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

export const WAVE = ["theta", "G", "z", "i"] as const;
export const GRID = ["h", "hy", "hz", "dt"] as const;

/** These mean in a scheme's own formulas what they do in the report. */
const SHARED = /^[ujklnNFf]$/;

/** The letters that avoid some `names`, and most of them also the `words` in a scheme's own formulas. */
export function lettersBeside(names: readonly string[], words: readonly string[] = []): Letters {
  // A page sets the name h_y as it does hy.
  const taken = names.map((name) => name.replace(/^h_(?=[yz]$)/, "h"));
  const choose = (usual: string, spare: string) => {
    const isFixed = [...GRID, ...WAVE].some((key) => key === usual);
    const free = (letter: string) => {
      const mayShare = isFixed || (letter === usual && SHARED.test(usual));
      const family = RegExp(`^${letter}${FAMILIES[usual] ?? ""}$`);
      return ![...taken, ...(mayShare ? [] : words)].some((name) => family.test(name));
    };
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

export const parameterNames = ({ parameters }: Program["problem" | "scheme"]) =>
  parameters.map(({ symbol }) => symbol.name);

/** `names` are the problem's, and a letter must avoid `all`. */
export function namesOf(program: Program) {
  const { problem, scheme } = program;
  const axes = axisNames(problem).slice(0, problem.domain.length);
  const functions = [...problem.functions.map(([name]) => name), ...problem.tables.map(({ name }) => name)];
  const names = [...parameterNames(problem), ...problem.fields, ...axes, ...functions];
  const numbers = program.kind === "stencil" ? dimensionlessOf(program).numbers : [];
  const others = [...(scheme.dependent ?? []), ...numbers].map(({ symbol }) => symbol.name);
  const all = [...names, ...parameterNames(scheme), ...others];
  const carried = [...program.form.fields, ...(program.numbers?.next.values.keys() ?? [])]
    .map(({ name }) => name.replace("[n]", ""))
    .filter((name) => !all.includes(name));
  return { names, all, axes, carried };
}

export function lettersOf(program: Program): Letters {
  const { all, carried } = namesOf(program);
  return lettersBeside([...all, ...carried]);
}
