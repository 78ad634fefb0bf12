/** Finds the schemes of the catalogue that suit a problem, from their declarations alone. No name plays a part. */

import { parse } from "yaml";
import { fastestRate, type Outline, promisedWork, suits } from "../../analyze/cost/promise.ts";
import type { Demand } from "../../analyze/cost/work.ts";
import { conservationLaw } from "../../derive/waves/conservation.ts";
import { highestOrders, type Problem } from "../../model/problem/problem.ts";
import { inherit } from "../../model/scheme/scheme.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { attempt } from "../attempt.ts";
import { host } from "../host.ts";

const SECTIONS = /^(extends|order|space|time|boundary|rewrite):/;

/** What is asked of a scheme where the user has named no tolerance and no grid. */
const TYPICAL: Demand = { tol: 1e-4, cells: 16, span: 1 };

const parsed = new Map<string, object>();
const parseOnce = (text: string) => entryOf(parsed, text, () => parse(text, { logLevel: "error" }));

/** Parsing is the slow part, so the prose is left out, and a section that several files have is parsed once. */
function skim(file = ""): object {
  const text = host.read(file);
  const sections = text.split(/^(?=\w+:)/m).filter((section) => SECTIONS.test(section));
  return Object.assign({}, ...(sections.length ? sections : [text]).map(parseOnce));
}

/** The outline of each scheme of the catalogue, by its name. Whatever is wrong with a file is left for its derivation to say. */
export function outlines(): Map<string, Outline> {
  const [schemes, tableaux] = [host.catalogue("scheme"), host.catalogue("tableau")];
  const scheme = (name: string) => skim(schemes.get(name));
  const outlineOf = (name: string) => {
    const { space = {}, time, ...rest } = inherit(scheme(name), { scheme }) as Outline;
    const file = tableaux.get(String(time.tableau));
    return { ...rest, space, time: { ...time, tableau: file ? parseOnce(host.read(file)) : time.tableau } } as Outline;
  };
  return new Map([...schemes.keys()].map((name) => [name, attempt(() => outlineOf(name)) ?? { space: {}, time: {} }]));
}

/** Gives the work that an outline promises on a problem, which is infinite if it does not suit the problem. */
export function promiseOn(problem: Problem): (outline: Outline, demand: Demand) => number {
  const rate = attempt(() => fastestRate(problem)) ?? (() => 0);
  return (outline, demand) =>
    attempt(() => suits(outline, problem) && promisedWork(outline, problem, demand, rate)) || Number.POSITIVE_INFINITY;
}

/** The names of the schemes that suit a problem and that `accept` takes, from the least promised work to the most. */
export function suitedSchemes(
  problem: Problem,
  accept: (outline: Outline) => unknown,
  demand: Partial<Demand> = {},
): string[] {
  const promise = promiseOn(problem);
  return [...outlines()]
    .filter(([, outline]) => accept(outline) && attempt(() => suits(outline, problem)))
    .map(([name, outline]) => ({ name, work: promise(outline, { ...TYPICAL, ...demand }) }))
    .sort((a, b) => a.work - b.work || 0)
    .map(({ name }) => name);
}

/** The schemes that capture the shocks of a problem. There are none unless it is a conservation law of first order in time. */
export const capturingSchemes = (problem: Problem): string[] =>
  highestOrders(problem).time === 1 && attempt(() => conservationLaw(problem))
    ? suitedSchemes(problem, ({ space }) => space.volumes, { needs: "capturing" })
    : [];
