// Gives each entry of the catalogue a card in the playground's gallery: a partner, a grid on which the two run well, and
// a picture. A card that is there is kept, so delete one to have it made again.
import { readFileSync, writeFileSync } from "node:fs";
import { InputError, inspect, list, RunError } from "../dist/index.js";
import { viewsOf } from "../dist/report/data/frames.js";
import { thumbnail } from "../dist/report/plot/map.js";
import { loadSource, sourceOf } from "../dist/study/compile/source.js";
import { prepare } from "../dist/study/load/prepare.js";
import { distance, largest } from "../dist/study/run/distance.js";
import { Shortlist } from "../dist/study/solve/shortlist.js";

const FILE = "playground/gallery.json";
const [WIDTH, HEIGHT] = [96, 54];
/** The fewest and the most cells along each axis, by the number of axes. */
const CELLS = [
  [96, 512],
  [40, 96],
  [16, 24],
];
/** The step is halved until that changes the result by less than this share, or a run takes this many seconds. */
const [SETTLED, PATIENCE] = [0.03, 2];

const seconds = () => process.cpuUsage().user / 1e6;

/** Runs a solver as far as patience allows, and gives the solution or its error: at each time on a line, or at the end. */
function watch(solver, ofError) {
  const gap = (name) => {
    const exact = solver.exact(name);
    return solver.values(name).map((value, i) => value - (exact?.[i] ?? 0));
  };
  const view = () => viewsOf(solver, ofError ? gap : undefined)[0];
  const [start, deadline, rows] = [solver.t, seconds() + PATIENCE, [{ t: solver.t, ...view() }]];
  for (const _ of solver.stepsTo()) {
    const due = start + (rows.length / HEIGHT) * (solver.endTime - start);
    if (rows[0].curve && solver.t >= due) rows.push({ t: solver.t, ...view() });
    if (seconds() > deadline) break;
  }
  const late = seconds() > deadline;
  if (!rows[0].curve) return { solver, late, surface: view().surface };
  rows.push({ t: solver.t + Number(solver.t === start), ...view() });
  const columns = rows[0].curve.x.length;
  // Behind a moving front there are fewer points. The last one is repeated.
  const nodes = (key) =>
    rows.flatMap(({ curve }) => Array.from({ length: columns }, (_, i) => curve[key][i] ?? curve[key].at(-1)));
  return {
    solver,
    late,
    surface: { columns, x: nodes("x"), y: rows.flatMap(({ t }) => Array(columns).fill(t)), values: nodes("y") },
  };
}

async function cardOf(kind, name) {
  const problem =
    kind === "problem" ? name : /^ {2}problem: "(.*)"/m.exec(readFileSync(`generated/${name}.ts`, "utf8"))[1];
  const shortlist = await Shortlist.of(problem, { tol: 1e-2 });
  const scheme = kind === "scheme" ? name : (await shortlist.best())?.name;
  if (!scheme) throw shortlist.refusal;
  const { program, givenOn } = await prepare(scheme, problem);
  const [fewest, most] = CELLS[program.problem.domain.length - 1];
  const cells = Math.min(Math.max(2 * shortlist.sight.firstGrid, fewest), most);
  const [{ createSolver }, given] = [await loadSource(sourceOf(program)), await givenOn([cells])];
  const runWith = (dt) => watch(createSolver({ cells, dt, given }), kind === "scheme");
  const done = ({ surface }, dt) => ({ scheme, problem, cells, dt, picture: thumbnail(surface, WIDTH, HEIGHT) });
  if (program.requiredStep || program.front || program.plansSteps) return done(runWith());

  const even = shortlist.demand.span / 200;
  const { stability } = await inspect(scheme, problem, { cells, dt: even });
  let dt = Number(Math.min(even, 0.75 * (stability?.stepLimit || Infinity)).toPrecision(2));
  let coarse;
  for (let halvings = 0; ; halvings++, dt /= 2) {
    try {
      const fine = runWith(dt);
      if (fine.late) return coarse ? done(coarse, 2 * dt) : done(fine, dt);
      if (coarse && distance(coarse.solver, fine.solver) <= SETTLED * largest(fine.solver)) return done(coarse, 2 * dt);
      coarse = fine;
    } catch (error) {
      if (!(error instanceof RunError) || halvings > 5) throw error;
      coarse = undefined;
    }
  }
}

const known = JSON.parse(readFileSync(FILE, "utf8"));
const { schemes, problems } = list();
const keys = [...problems.map(({ name }) => `problem ${name}`), ...schemes.map(({ name }) => `scheme ${name}`)];
for (const key of keys) {
  try {
    known[key] ??= await cardOf(...key.split(" "));
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    console.error(`${key} has no card: ${error.message}`);
  }
  writeFileSync(FILE, `${JSON.stringify(Object.fromEntries(keys.map((each) => [each, known[each]])), null, 2)}\n`);
}
