/** From a program on a global basis to the source of its solver. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { roundsIn } from "../../derive/program/statements.ts";
import { valuesInParts } from "../../derive/rewrite/complex.ts";
import { partsOf } from "../../derive/rewrite/form.ts";
import { minimumCellsOf, spaceText } from "../../derive/spectral/axes.ts";
import { type AxisBasis, CELLS } from "../../derive/spectral/statements.ts";
import { EMBEDDED, NEW, OLD } from "../../derive/time/plan.ts";
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { arrowOf, block, type Code, method, parametersOf, perAxis, quote } from "../text/code.ts";
import { Context, local } from "../text/context.ts";
import { members, record } from "../text/literal.ts";
import { exactCode, type Stepper, steppingCode } from "../typescript/model.ts";
import { readingsCode } from "../typescript/readings.ts";
import { render, type Templates } from "../typescript/skeleton.ts";
import { Actions } from "./actions.ts";
import { Arrays } from "./arrays.ts";
import { Routine } from "./loops.ts";
import type { Action } from "./operations.ts";
import { type Plan, planOf } from "./plan.ts";
import { Readout } from "./readout.ts";
import { Repeats } from "./repeats.ts";

/** The identifiers of the template and of the loops. */
const RESERVED =
  `arrays coefficients found modes nodes place places readout start stop tabulate tabulatedFor total until
  volumes`.split(/\s+/);

function axisCode(context: Context<SpectralProgram>, basis: AxisBasis, mesh: string): string {
  if (basis.kind === "chebyshev")
    return `new ${context.imported("ChebyshevAxis")}(${mesh}${basis.pole ? ", true" : ""})`;
  if (basis.kind === "differences")
    return `new ${context.imported("DifferenceAxis")}(${mesh}, ${basis.order}, ${basis.centred}, ${basis.pole})`;
  const highest = basis.modes && context.print(substitute(basis.modes, CELLS, local(`${mesh}.cells`)));
  return `new ${context.imported("FourierAxis")}(${mesh}${highest ? `, ${highest}` : ""})`;
}

function gridCode(context: Context<SpectralProgram>): Code {
  const { problem, axes, complex } = context.program;
  const meshes = problem.domain.map((ends, axis) => {
    const limits = ends.map((end) => context.print(end)).join(", ");
    return `const ${perAxis("mesh", axis)} = setup.mesh(${axis}, ${limits});`;
  });
  const list = axes.map((basis, axis) => axisCode(context, basis, perAxis("mesh", axis))).join(", ");
  return [...meshes, `const grid = new ${context.imported("SpectralGrid")}([${list}], ${complex});`];
}

function tablesCode(context: Context<SpectralProgram>, arrays: Arrays): Code {
  const [fixed, perStep] = [false, true].map((wanted) => {
    const tables = [...arrays.tables.values()].filter((table) => table.perStep === wanted);
    return new Routine(context, arrays).fill(tables).body;
  });
  const tabulate = block("function tabulate(dt: number): void {", ["tabulatedFor = dt;", ...perStep]);
  return [
    ...(fixed.length ? ["", "// Tables that no step changes", ...block("{", fixed)] : []),
    ...(perStep.length ? ["", "// Tables for one length of step", "let tabulatedFor = Number.NaN;", ...tabulate] : []),
  ];
}

/** Defines a function for each list of statements, and returns their names. A step that `pauses` is a generator. */
function defineLists(
  context: Context<SpectralProgram>,
  plan: Plan,
  { arrays, actions, readout }: { arrays: Arrays; actions: Actions; readout: Readout },
  pauses: boolean,
) {
  const bodyOf = (list: readonly Action[], level = NEW.name, mayPause = false) => [
    ...actions.calls(list, level !== OLD.name, mayPause ? "obeys" : undefined),
    ...context.program.form.fields.map(
      ({ name }) => `${context.imported("requireFinite")}(t, ${readout.array(name, level)}, ${level !== OLD.name});`,
    ),
    ...(mayPause ? ["return t + dt;"] : []),
  ];
  const fit = bodyOf(plan.fit, OLD.name);
  const startup = plan.startup.map((list) => bodyOf(list));
  const step = bodyOf(plan.step, NEW.name, pauses);
  const embedded = plan.embedded && bodyOf(plan.embedded, EMBEDDED.name);
  const projection = plan.projection && bodyOf(plan.projection);
  // Only now are all the tables known.
  const tabulates = [...arrays.tables.values()].some(({ perStep }) => perStep);
  const define = (name: string, body: Code) => {
    const lines = [...(tabulates && body !== fit ? ["if (dt !== tabulatedFor) tabulate(dt);"] : []), ...body];
    const head = `(${parametersOf(["t: number", "dt: number"], lines)})`;
    const generator = `function* ${head}: Generator<void, number | undefined, boolean> {`;
    const code = body === step && pauses ? block(generator, lines) : arrowOf(head, lines);
    return context.define(name, code, { heading: [""] });
  };
  return {
    fit: define("fit", fit),
    startup: startup.map((body) => define("startup", body)),
    step: define("step", step),
    embedded: embedded && define("embedded", embedded),
    projection: projection && define("project", projection),
  };
}

/** How the model steps, where the scheme does not leave that to the solver. */
function marchCode(context: Context<SpectralProgram>, actions: Actions, readout: Readout, step: string): Code {
  const { program } = context;
  const { form, steady } = program;
  const accept = form.fields.map(
    ({ name }) => `${readout.array(name, OLD.name)}.set(${readout.array(name, NEW.name)});`,
  );
  if (!steady) {
    const count = actions.number(roundsIn(program.step));
    const whole = record(
      { step, rounds: `(${parametersOf(["t", "dt"], [count])}) => ${count}` },
      method("accept", [], accept),
    );
    return members({ march: `(start, until, stop) => ${context.imported("inRounds")}(${whole}, start, until, stop)` });
  }
  const report = [...steady.report].map(([name, value]) => [name, actions.number(value)]);
  const findings = `() => (${record(Object.fromEntries(report))})`;
  const round = arrowOf("()", [`${step}(start, 0);`, ...accept, `return ${actions.number(steady.until)};`]);
  const march = `(start) => ${context.imported("iterateUntil")}(start, ${actions.number(steady.limit)}, ${round}, ${findings})`;
  return members({ march, findings });
}

export function emitSpectralModule(derived: SpectralProgram, template: Templates, plain: boolean): string {
  const { problem, form, axes, requirements } = derived;
  // The solver itself plans the search of a steady problem.
  const plansSteps = derived.plansSteps && !problem.steady;
  const program = { ...derived, problem: { ...problem, exact: valuesInParts(problem.exact, problem.complex) } };
  const context = new Context(program, plain, RESERVED);
  const plan = planOf(program);
  const arrays = new Arrays(context);
  const repeats = plain ? new Repeats(context, arrays, [...plan.startup.flat(), ...plan.step]) : undefined;
  const actions = new Actions(context, arrays, repeats);
  const readout = new Readout(context, arrays, plan.home);
  const { fit, startup, step, embedded, projection } = defineLists(
    context,
    plan,
    { arrays, actions, readout },
    plansSteps && !program.steady,
  );

  const asStage = (solve: string) => record({ solve });
  const stepper: Stepper = {
    fit: asStage(fit),
    startup: startup.map(asStage),
    stages: plansSteps ? [] : [asStage(step)],
    embedded: embedded && asStage(embedded),
    projection: projection && asStage(projection),
    numbers: "found",
    array: (field, level) => readout.array(field, level),
    takesTolerance: !startup.length && !plansSteps,
  };
  const reader = record({
    fields: readout.quantities(),
    exact: exactCode(context),
    polar: problem.polar,
    turning: problem.rotatingFrame && context.print(problem.rotatingFrame),
  });
  const view = {
    grid: gridCode(context),
    requirements: [...requirements].map(
      ([test, reason]) => `${context.imported("requireThat")}(${actions.number(test)}, ${quote(reason)});`,
    ),
    tables: tablesCode(context, arrays),
    given: readout.given(),
    routines: context.pending,
    readout: [`const readout = new ${context.imported("SpectralReader")}(grid, ${reader});`],
    model: [
      "...readout.model,",
      ...members({ fields: readout.fields() }),
      ...steppingCode(context, stepper),
      ...(plansSteps ? marchCode(context, actions, readout, step) : []),
      ...members({ invariants: readout.invariants() }),
      ...readingsCode(context),
    ],
    arrays: arrays.declarations,
  };
  const minimumCells = minimumCellsOf(axes, highestDerivative(jetsIn(...form.laws.flatMap(partsOf))));
  return render(context, template, "spectral", { description: spaceText(axes, problem), minimumCells }, view);
}
