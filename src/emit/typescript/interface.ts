/** What a module tells its caller: the record `about`, and the names in its types. */
import { knotsOf, type Program } from "../../derive/program/program.ts";
import { jetName } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import { axisNames } from "../../model/problem/polar.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { type Code, quote } from "../text/code.ts";
import { listIfAny, literal, quotedList, record } from "../text/literal.ts";

/** The name under which users read a field of the form: "u_t" for the velocity of u. */
export function publicName({ form }: Program, field: string): string {
  const parent = form.fields.find(({ name }) => name === field)?.standsFor;
  return parent?.t ? jetName(parent) : field;
}

type Parameters = Program["problem"]["parameters"];

const namesOf = (parameters: Parameters) => parameters.map(({ symbol }) => symbol.name);

/** On a line, the knots of an uneven mesh can be set as a parameter of the scheme is. */
const schemeParametersOf = (program: Program) => [
  ...namesOf(program.scheme.parameters),
  ...(knotsOf(program) && program.problem.domain.length === 1 ? ["knots"] : []),
];

function defaultsOf(parameters: Parameters): string {
  const defaultOf = parameterValues(parameters);
  return record(Object.fromEntries(parameters.map(({ symbol }) => [symbol.name, defaultOf(symbol)])));
}

/** The module's `About`. */
export function aboutCode(program: Program, minimumCells: number): string {
  const { scheme, problem } = program;
  const fields = problem.stated ?? problem.fields;
  const ifAny = (names: readonly string[]) => listIfAny(names.map(quote));
  return record(
    { scheme: quote(scheme.name) },
    { problem: quote(problem.name) },
    {
      fields: quotedList(fields),
      lumped: ifAny(problem.lumped),
      complex: ifAny(fields.filter((field) => problem.complex.includes(field))),
      axes: Boolean(problem.polar || problem.radial) && quotedList(axisNames(problem)),
      parameters: quotedList(namesOf(problem.parameters)),
      schemeParameters: quotedList(schemeParametersOf(program)),
      defaults: record({ parameters: defaultsOf(problem.parameters), schemeParameters: defaultsOf(scheme.parameters) }),
      functions: problem.functions.length > 0 && literal(Object.fromEntries(problem.functions)),
      tables: ifAny(problem.tables.map(({ name }) => name)),
      probes: ifAny([...problem.probes.keys()]),
      stop: problem.stop && quote(problem.stop.text),
    },
    {
      periodic: literal(problem.boundary.map((ends) => !ends)),
      minimumCells,
      adapts: scheme.space.mesh === "adaptive",
    },
  );
}

/** The members of the module's interface `Names`. */
export function namesCode(program: Program): Code {
  const { problem, form } = program;
  const union = (names: readonly string[]) => [...new Set(names)].map(quote).join(" | ") || "never";
  const fields = form.fields.map(({ name }) => publicName(program, name));
  const parts = fields
    .map((name) => name.replace(/_(re|im)(_t)?$/, "$2"))
    .filter((name) => problem.complex.includes(name.replace(/_t$/, "")))
    .flatMap((name) => [`re(${name})`, `im(${name})`, `abs(${name})`, ...partNames(name)]);
  const functions = problem.functions.map(([name]) => `${quote(name)} | \`${name}_\${string}\``);
  return [
    `field: ${union([...(problem.stated ?? problem.fields), ...fields, ...parts])};`,
    `parameter: ${union(namesOf(problem.parameters))};`,
    `schemeParameter: ${union(schemeParametersOf(program))};`,
    `function: ${functions.join(" | ") || "never"};`,
    ...(problem.tables.length ? [`table: ${union(problem.tables.map(({ name }) => name))};`] : []),
    ...(problem.probes.size ? [`probe: ${union([...problem.probes.keys()])};`] : []),
  ];
}
