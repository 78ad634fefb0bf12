/** The parts of a module that its caller deals with: the names in its types, its defaults, and what may be supplied or set. */
import type { Program } from "../../derive/program/program.ts";
import { parameterValues } from "../../model/parameters.ts";
import { reaches } from "../../model/scalars.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { SUPPLIED, type Supplied, suppliedName } from "../../symbolic/supplied.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { arrow } from "../loops/schedule.ts";
import { block, type Code, quote } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";

export const listCode = (items: readonly string[]): string => `[${items.map(quote).join(", ")}]`;
const record = (entries: readonly string[]) => (entries.length ? `{ ${entries.join(", ")} }` : "{}");
const union = (names: readonly string[]) => [...new Set(names)].map(quote).join(" | ") || "never";

/** The members of an `About` that give the default of each parameter, and the arguments of each function. */
export function defaultsView({ problem, scheme }: Program) {
  const [own, others] = [problem, scheme].map(({ parameters }) => {
    const defaultOf = parameterValues(parameters);
    return record(parameters.map(({ symbol }) => `${symbol.name}: ${defaultOf(symbol)}`));
  });
  const functions = problem.functions.map(([name, args]) => `${name}: ${listCode(args)}`);
  return {
    defaults: `{ parameters: ${own}, schemeParameters: ${others} }`,
    ...(functions.length > 0 && { functions: record(functions) }),
    ...(problem.tables.length > 0 && { tables: listCode(problem.tables.map(({ name }) => name)) }),
    ...(problem.probes.size > 0 && { probes: listCode([...problem.probes.keys()]) }),
    ...(problem.stop && { stop: quote(problem.stop.text) }),
  };
}

/** `fields` has the public names of the fields of the form. `extra` are further parameters of the scheme. */
export function namesCode({ problem, scheme }: Program, fields: readonly string[], extra: readonly string[]): Code {
  const whole = fields.map((name) => name.replace(/_(re|im)(_t)?$/, "$2"));
  const parts = whole
    .filter((name) => problem.complex.includes(name.replace(/_t$/, "")))
    .flatMap((name) => [`re(${name})`, `im(${name})`, `abs(${name})`, ...partNames(name)]);
  const [own, others] = [problem, scheme].map(({ parameters }) => parameters.map(({ symbol }) => symbol.name));
  const functions = problem.functions.map(([name]) => `${quote(name)} | \`${name}_\${string}\``);
  return [
    `field: ${union([...(problem.stated ?? problem.fields), ...fields, ...parts])};`,
    `parameter: ${union(own)};`,
    `schemeParameter: ${union([...others, ...extra])};`,
    `function: ${functions.join(" | ") || "never"};`,
    ...(problem.tables.length ? [`table: ${union(problem.tables.map(({ name }) => name))};`] : []),
    ...(problem.probes.size ? [`probe: ${union([...problem.probes.keys()])};`] : []),
  ];
}

/** The functions that the rest of the module calls, so this comes after it. */
export const suppliedCode = (context: Context<Program>): Code =>
  [...context.supplied].flatMap(([key, identifier]) => {
    const supplied = SUPPLIED.get(key) as Supplied;
    const args = supplied.args.map((each) =>
      local(/^[txyz]$/.test(each.name) ? each.name : context.identifier(each.name, each)),
    );
    const formula = mapSymbols(supplied.formula, (symbol) => args[supplied.args.indexOf(symbol)]);
    const fallback = arrow(context, args, [formula]).join("\n");
    return `const ${identifier} = setup.supplied(${quote(suppliedName(supplied))}, ${fallback});`.split("\n");
  });

/** Rows of more characters than this are given as JSON, which loads and type-checks far faster than a list does. */
const FEW_ROWS = 2000;

/** The tables that the rest of the module reads, so this comes after it. */
export const tablesCode = (context: Context<Program>): Code =>
  context.program.problem.tables.flatMap(({ name, text, interpolation, ends }) => {
    if (!context.tables.has(name)) return [];
    const definition = context.identifier(`${name}Table`, `rows of ${name}`);
    const rows =
      text.length > FEW_ROWS ? `JSON.parse('${text}')` : text.replace(/"(\w+)":/g, "$1: ").replaceAll(",", ", ");
    const members = Object.entries(interpolation).map(([key, word]) => `${key}: ${quote(word)},`);
    context.imports.add("type TableDefinition");
    context.appendix.push(
      "",
      ...block(
        `const ${definition}: TableDefinition = {`,
        [...members, `ends: ${listCode(ends)},`, `rows: ${rows},`],
        "};",
      ),
    );
    return `const ${context.table(name)} = setup.table(${quote(name)}, ${definition});`;
  });

/** `Model.setting`. `nameOf` gives the public name of a field of the form. */
export function settingCode(
  { scheme, form, time, startup, numbers }: Program,
  nameOf: (field: string) => string,
): Code {
  const start = time.formula?.declared.start;
  const fromLevel = typeof start === "object" && start.taylor === undefined && start.value === undefined;
  const carried = form.fields.filter((field) => field.carried).map(({ name }) => name);
  const constrained = form.laws.filter(({ kind, field }) => kind === "constraint" && !carried.includes(field));
  const starts = [
    ...form.fields.flatMap((field) => field.carried?.start ?? []),
    ...(numbers?.start.values.values() ?? []),
  ];
  const defining = scheme.parameters.flatMap(({ symbol }) =>
    starts.some((e) => reaches(e, (each) => each === symbol)) ? symbol.name : [],
  );
  const members = [
    ...(defining.length ? [`defining: ${listCode(defining)},`] : []),
    ...(constrained.length ? [`constrained: ${listCode(constrained.map(({ field }) => nameOf(field)))},`] : []),
    ...(carried.length ? [`carried: ${listCode(carried.map(nameOf))},`] : []),
    ...(startup.length && fromLevel && !form.fields.some(({ velocity }) => velocity) ? ["restarts: true,"] : []),
  ];
  return members.length ? block("setting: {", members, "},") : [];
}
