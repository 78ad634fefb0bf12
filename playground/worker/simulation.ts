/** A live run. It goes only as far as the page asks, so a pause costs nothing. */

import { countsIn } from "../../src/derive/program/statements.ts";
import { parameterValues } from "../../src/model/parameters.ts";
import { range } from "../../src/symbolic/lists.ts";
import { contendersOf, type Owner, type State } from "../state.ts";
import { MAX_CELLS, type Pair, pairOf } from "./pair.ts";
import type { Runner } from "./pictures.ts";
import { type Request, type Scene, scenesOf } from "./scenes.ts";

/** What the sliders are made from. */
export interface Controls {
  /** Left out where the schemes choose their own. */
  span?: number;
  maxCells?: number;
  parameters: { owner: Owner; name: string; value: number; declared: number; whole: boolean }[];
  /** The parameters that shape the derivation, such as words. */
  choices: { owner: Owner; name: string; word: string; cases: readonly string[] }[];
}

/** The menu of a parameter that counts the rounds of a loop which is written out. */
const ROUNDS = range(1, 8).map(String);

function controlsOf(pairs: readonly Pair[]): Controls {
  const parametersOf = ({ program, declared }: Pair, part: "scheme" | "problem", owner: Owner) => {
    const [now, before] = [program, declared].map((each) => parameterValues(each[part].parameters));
    const counts = program.plansSteps ? countsIn(program.step) : [];
    return declared[part].parameters.map(({ symbol }) => ({
      owner,
      name: symbol.name,
      value: now(symbol),
      declared: before(symbol),
      whole: counts.includes(symbol),
    }));
  };
  return {
    span: pairs.find(({ takesStep }) => takesStep)?.span,
    maxCells: pairs.some(({ takesCells }) => takesCells)
      ? MAX_CELLS[pairs[0].program.problem.domain.length - 1]
      : undefined,
    parameters: [
      ...parametersOf(pairs[0], "problem", "problem"),
      ...pairs.flatMap((pair) => parametersOf(pair, "scheme", pair.contender)),
    ],
    choices: pairs.flatMap(({ program, contender: owner }) =>
      [...program.scheme.choices].map(([name, word]) => ({
        owner,
        name,
        word,
        cases: program.scheme.cases?.get(name) ?? [...new Set([...ROUNDS, word])],
      })),
    ),
  };
}

export async function* simulation(state: State): AsyncGenerator<{ controls?: Controls; scene?: Scene }, void, Request> {
  const pairs: Pair[] = [];
  for (const contender of contendersOf(state)) pairs.push(await pairOf(state, contender));
  let request = yield { controls: controlsOf(pairs) };

  const runners: Runner[] = [];
  for (const pair of pairs) {
    const { name } = pair.program.scheme;
    runners.push({ label: name === runners[0]?.label ? `${name} (2)` : name, solver: await pair.solver() });
  }
  const next = scenesOf(runners);
  for (;;) request = yield { scene: next(request) };
}
