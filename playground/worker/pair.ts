/** From the texts of the editors to a program, and the grid that it runs on. */
import { listsKnots } from "../../src/derive/program/program.ts";
import { files } from "../../src/host/browser/host.ts";
import { parameterValues } from "../../src/model/parameters.ts";
import { InputError } from "../../src/numerics/errors.ts";
import { divideSpan, timeBetween } from "../../src/numerics/stepping/solver.ts";
import { fasterModule, moduleOf } from "../../src/study/compile/backend.ts";
import { compiledOf } from "../../src/study/compile/source.ts";
import { type Prepared, prepare } from "../../src/study/load/prepare.ts";
import { BoundedMap, entryOf } from "../../src/symbolic/cache.ts";
import { evaluate } from "../../src/symbolic/evaluate.ts";
import type { Contender, State } from "../state.ts";

/** The most cells along each axis, by the number of axes. */
export const MAX_CELLS = [8192, 384, 48];

/** A live run is watched, so it is worth a translation to WebAssembly sooner than a run of the command is. */
const REPAYS = { cold: 0.5, cached: 0.1 };

/** The sliders for dt and the cells need no new derivation. */
const derived = new BoundedMap<string, Promise<Prepared>>(4);

export async function pairOf(state: State, contender: Contender) {
  const [scheme, problem] = [`${contender}.yaml`, "problem.yaml"];
  files.set(scheme, state[contender] ?? "").set(problem, state.problem);
  const own = Object.entries(state.set).filter(([key]) => [contender, "problem"].includes(key.split(".")[0]));
  const set = Object.fromEntries(own.map(([key, value]) => [key.replace(/^rival/, "scheme"), value]));
  const key = JSON.stringify([contender, state[contender], state.problem, set]);
  const prepared = await entryOf(derived, key, () => prepare(scheme, problem, set));
  const { program } = prepared;
  const values = parameterValues(program.problem.parameters);
  const [start, end] = program.problem.time.map((each) => evaluate(each, values));
  const span = timeBetween(start, end);
  const takesStep = !(program.requiredStep || program.front || program.plansSteps);
  const takesCells = !listsKnots(program);

  /** The step is shortened to divide the span, as a run does it, so the analysis is that of the step that is taken. */
  function grid(): { cells?: number; dt?: number } {
    const most = MAX_CELLS[program.problem.domain.length - 1];
    if (takesCells && state.cells > most)
      throw new InputError(`the playground takes up to ${most} here.`, "`schemegen run` takes more.", ["cells"]);
    return {
      cells: takesCells ? state.cells : undefined,
      dt: takesStep ? divideSpan(span, state.dt).dt : undefined,
    };
  }

  async function solver() {
    const { cells, dt } = grid();
    const compiled = compiledOf(prepared);
    const given = (await prepared.starter())(cells ? [cells] : undefined).values;
    const options = { ...prepared.options, cells, dt, given };
    const plain = moduleOf(compiled.code).createSolver(options);
    // The translator is fetched on demand, which fails once the page is offline.
    const faster = await fasterModule(compiled, plain, dt && Math.abs(span / dt), REPAYS).catch(() => undefined);
    return faster?.createSolver(options) ?? plain;
  }
  return { ...prepared, contender, scheme, problem, set, span, takesStep, takesCells, grid, solver };
}

export type Pair = Awaited<ReturnType<typeof pairOf>>;
