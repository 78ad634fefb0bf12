/** From a program on a global basis to the source of its solver. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { roundsIn } from "../../derive/program/statements.ts";
import { valuesInParts } from "../../derive/rewrite/complex.ts";
import { partsOf } from "../../derive/rewrite/form.ts";
import { minimumCellsOf, spaceText } from "../../derive/spectral/axes.ts";
import { type AxisBasis, CELLS } from "../../derive/spectral/statements.ts";
import { NEW, OLD } from "../../derive/time/plan.ts";
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { block, type Code, parametersOf, quote } from "../text/code.ts";
import { Context, local } from "../text/context.ts";
import { perAxis } from "../text/spacing.ts";
import { memoriesCode } from "../typescript/memories.ts";
import { readingsCode } from "../typescript/readings.ts";
import { recurrenceCode } from "../typescript/recurrence.ts";
import { aboutView, exactCode, headerCode, render, type Templates, timeCode, wrapped } from "../typescript/skeleton.ts";
import { Actions } from "./actions.ts";
import { Arrays } from "./arrays.ts";
import { Routine } from "./loops.ts";
import type { Action } from "./operations.ts";
import { planOf } from "./plan.ts";
import { Readout } from "./readout.ts";
import { Repeats } from "./repeats.ts";

/** The identifiers of the template and of the loops. */
const OWN = `arrays coefficients fit found modes nodes place places readout start step stop tabulate tabulatedFor total
  until volumes`.split(/\s+/);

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
  const [fixed, perStep] = [false, true].map((wanted) =>
    [...arrays.tables.values()].filter((table) => table.perStep === wanted),
  );
  const once = new Routine(context, arrays).fill(fixed).code(() => "{");
  const again = new Routine(context, arrays).fill(perStep).code(() => "function tabulate(dt: number): void {");
  return [
    ...(fixed.length ? ["", "// Tables that no step changes", ...once] : []),
    ...(perStep.length
      ? [
          "",
          "// Tables for one length of step",
          "let tabulatedFor = Number.NaN;",
          ...again.toSpliced(1, 0, "  tabulatedFor = dt;"),
        ]
      : []),
  ];
}

/** How the model steps, where the scheme does not leave that to the solver. */
function marchCode(context: Context<SpectralProgram>, actions: Actions, readout: Readout): Code {
  const { form, steady, step } = context.program;
  const accept = form.fields.map(
    ({ name }) => `${readout.array(name, OLD.name)}.set(${readout.array(name, NEW.name)});`,
  );
  if (!steady) {
    const rounds = actions.number(roundsIn(step));
    const whole = [
      "step,",
      `rounds: (${parametersOf(["t", "dt"], [rounds])}) => ${rounds},`,
      ...block("accept() {", accept, "},"),
    ];
    return block(`march: (start, until, stop) => ${context.imported("inRounds")}({`, whole, "}, start, until, stop),");
  }
  const findings = [...steady.report].map(([name, value]) => `${quote(name)}: ${actions.number(value)}`);
  const round = block("() => {", ["step(start, 0);", ...accept, `return ${actions.number(steady.until)};`]);
  const call = wrapped(
    `return ${context.imported("iterateUntil")}(start, ${actions.number(steady.limit)}, `,
    round,
    `, () => ({ ${findings.join(", ")} }));`,
  );
  return [...block("march(start) {", call, "},"), `findings: () => ({ ${findings.join(", ")} }),`];
}

export function emitSpectralModule(derived: SpectralProgram, template: Templates, plain: boolean): string {
  const { problem, form, axes, time, requirements } = derived;
  // The solver itself plans the search of a steady problem.
  const plansSteps = derived.plansSteps && !problem.steady;
  const program = { ...derived, problem: { ...problem, exact: valuesInParts(problem.exact, problem.complex) } };
  const context = new Context(program, plain, OWN);
  const plan = planOf(program);
  const arrays = new Arrays(context);
  const repeats = plain ? new Repeats(context, arrays, [...plan.startup.flat(), ...plan.step]) : undefined;
  const actions = new Actions(context, arrays, repeats);
  const readout = new Readout(context, arrays, plan.home);

  const bodyOf = (list: readonly Action[], level: string, pauses = false) => [
    ...actions.calls(list, level === NEW.name, pauses ? "obeys" : undefined),
    ...form.fields.map(
      ({ name }) => `${context.imported("requireFinite")}(t, ${readout.array(name, level)}, ${level === NEW.name});`,
    ),
  ];
  const fit = bodyOf(plan.fit, OLD.name);
  const starts = plan.startup.map((list) => bodyOf(list, NEW.name).join("\n"));
  const whole = plansSteps && !program.steady;
  const step = [...bodyOf(plan.step, NEW.name, whole), ...(whole ? ["return t + dt;"] : [])];
  const projection = plan.projection && {
    name: context.identifier("project"),
    body: bodyOf(plan.projection, NEW.name),
  };
  const distinct = [...new Set(starts)];
  const startName = (code: string) => context.identifier(`startup${distinct.indexOf(code) + 1}`);
  const tabulates = [...arrays.tables.values()].some(({ perStep }) => perStep);
  const define = (name: string, body: Code, steps = true) => {
    const lines = [...(tabulates && steps ? ["if (dt !== tabulatedFor) tabulate(dt);"] : []), ...body];
    const [star, result] =
      body === step && whole ? ["*", "Generator<void, number | undefined, boolean>"] : ["", "void"];
    return [
      "",
      ...block(`function${star} ${name}(${parametersOf(["t: number", "dt: number"], lines)}): ${result} {`, lines),
    ];
  };

  const view = {
    header: headerCode(program, { space: spaceText(axes, problem), time: time.description }),
    about: aboutView(program, minimumCellsOf(axes, highestDerivative(jetsIn(...form.laws.flatMap(partsOf))))),
    grid: gridCode(context),
    requirements: [...requirements].map(
      ([test, reason]) => `${context.imported("requireThat")}(${actions.number(test)}, ${quote(reason)});`,
    ),
    tables: tablesCode(context, arrays),
    given: readout.given(),
    routines: [
      ...actions.code,
      ...define("fit", fit, false),
      ...distinct.flatMap((code) => define(startName(code), code.split("\n"))),
      ...define("step", step),
      ...(projection ? define(projection.name, projection.body) : []),
    ],
    startup: starts.map((code) => `{ solve: ${startName(code)} }`).join(", "),
    march: plansSteps ? marchCode(context, actions, readout) : [],
    memories: memoriesCode(context, (field, level) => readout.array(field, level)),
    recurrence: recurrenceCode(context, projection && `{ solve: ${projection.name} }`),
    reader: context.imported("SpectralReader"),
    held: readout.held(),
    exact: exactCode(context),
    polar: problem.polar,
    turning: problem.rotatingFrame && context.print(problem.rotatingFrame),
    time: timeCode(context, !starts.length && !plansSteps),
    fields: readout.fields(),
    offLevel: program.offLevel,
    carries: Boolean(program.numbers),
    invariants: [...readout.invariants(), ...readingsCode(context)],
    arrays: [...arrays.made].map(([name, code]) => ({ name, code })),
    numbers: [...arrays.numbers].map((name) => `${name}: 0`).join(", "),
  };
  return render(context, template, "spectral", view);
}
