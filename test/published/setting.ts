// One published case as a run: its solver, and the values of its problem's formulas.
import { compile } from "schemegen";
import { jetOf, T, X } from "../../src/model/jets.ts";
import { parameterValues } from "../../src/model/parameters.ts";
import { readProblem } from "../../src/model/problem.ts";
import { problemScope } from "../../src/model/problem-scope.ts";
import { load } from "../../src/runtime/catalogue.ts";
import { evaluate } from "../../src/symbolic/evaluate.ts";
import { parse } from "../../src/symbolic/parse.ts";

const modules = new Map();

export async function settingOf(c) {
  const entries = Object.entries(c.schemeParameters ?? {});
  const [words, numbers] = [true, false].map((word) =>
    Object.fromEntries(entries.filter(([, value]) => word === (typeof value === "string"))),
  );
  const key = JSON.stringify([c.scheme, c.problem, words]);
  if (!modules.has(key)) modules.set(key, await compile(c.scheme, c.problem, { set: words }));
  const { data } = await load("problem", c.problem);
  const problem = readProblem(data);
  const parameters = parameterValues(problem.parameters, ({ name }) => c.parameters?.[name]);
  return {
    data,
    problem,
    create: (changes = {}) =>
      modules.get(key).createSolver({
        cells: c.cells,
        dt: c.dt ?? undefined,
        parameters: c.parameters,
        schemeParameters: numbers,
        ...changes,
      }),
    read: (text) => parse(text, problemScope(problem.fields, problem.parameters, {})),
    /** `jets` gives the value of each field and derivative. */
    number: (e, x, t, jets) =>
      evaluate(e, (symbol) =>
        symbol === X ? x : symbol === T ? t : jetOf(symbol) ? jets(jetOf(symbol)) : parameters(symbol),
      ),
  };
}
