/** One row of a plain module as a function, which returns its residual at a point and states its partial derivatives. */

import type { Row } from "../../derive/program/linearize.ts";
import {
  alongAxis,
  COORDINATES,
  DT,
  hasJets,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  ordersOf,
  shiftInSpace,
  shiftOf,
  T,
} from "../../model/jets.ts";
import { type Expr, ONE, type Sym } from "../../symbolic/expr.ts";
import { compareLists } from "../../symbolic/lists.ts";
import { contains } from "../../symbolic/traverse.ts";
import { WIDTH } from "../elements/space.ts";
import { arrow } from "../loops/arrow.ts";
import { storedFluxes } from "../loops/fluxes.ts";
import { partialsOf } from "../loops/rows.ts";
import { Sequence } from "../loops/schedule.ts";
import { orderKey } from "../loops/weights.ts";
import { arrowOf, parametersOf, perAxis, quote, wordsIn } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { formulasComment } from "../text/equations.ts";

const VARIABLES = [...COORDINATES, T, DT];
/** What a row may take from its `Place`. */
const PLACE = [...[...VARIABLES, WIDTH].map(({ name }) => name), "level", "value", "partial", "alone"];
/** The identifiers that a plain module takes for itself. */
export const PLAIN_NAMES = [...PLACE, "levels", "zeros"];

/** The key of a jet along each axis, but for those of the last axes that are 0. On elements, a shift is a trace. */
function keysOf(context: Context, jet: Jet): string[] {
  const keys = context.coordinates.map((_, axis) => {
    if (!context.program.space.elements) return orderKey(alongAxis(jet, axis));
    return ordersOf(jet)[axis] + ["-", "", "+"][Math.sign(shiftOf(jet)[axis]) + 1];
  });
  const needed = keys.slice(0, keys.findLastIndex((key) => key !== "0") + 1);
  return needed.map((key) => (Number.isNaN(Number(key)) ? quote(key) : key));
}

/**
 * A row with each costly difference F[j] - F[j-1] in it written as two calls of one function F. `calls` has the function
 * and the arguments for each symbol that stands for such a call.
 */
function withFluxFunctions(context: Context, row: Row, stem: string) {
  const calls = new Map<Sym, { name: string; args: Expr[] }>();
  const { knots, elements } = context.program.space;
  // The partial derivatives would need the parts of a flux, and an uneven mesh gives its two faces different formulas.
  if (knots || elements || row.equation !== row.residual || [...row.jacobian.values()].some(hasJets))
    return { row, calls };
  const [residual] = storedFluxes([row.residual], (flux, back) => {
    const jets = jetsIn(flux).sort((a, b) => a.field.localeCompare(b.field) || compareLists(shiftOf(a), shiftOf(b)));
    const parameters = [...jets.map(jetSymbol), ...VARIABLES.filter((symbol) => contains(flux, symbol))];
    const title = "The flux through the face after a cell, with any sign and factor that its row gives it:";
    const wanted = `${perAxis("flux", back.findIndex(Boolean))}_${stem}`;
    const name = context.define(wanted, arrow(context, parameters, flux), {
      heading: ["", ...formulasComment(title, [flux])],
    });
    return (shift) => {
      const symbol = local(context.identifier(`${name}_${shift.some(Boolean) ? "before" : "after"}`));
      calls.set(symbol, { name, args: parameters.map((each) => shiftInSpace(each, shift)) });
      return symbol;
    };
  });
  return { row: { ...row, equation: residual, residual }, calls };
}

/** The function of a row is named `role_stem`, and its comment has the `title`. A row that `isTerm` is no equation by itself. */
export interface Naming {
  role: string;
  stem: string;
  title: string;
  isTerm: boolean;
}

/** Defines the function of a row, and returns its name. With `levels`, the function takes those and returns the row. */
export function defineRow(context: Context, given: Row, naming: Naming, levels?: readonly string[]): string {
  const { role, stem, title, isTerm } = naming;
  const { row, calls } = withFluxFunctions(context, given, stem);
  const { residual, jacobian } = row;
  const operands = (jet: Jet) => {
    const level = jet.level ? context.level(jet.level, Boolean(levels)) : "level";
    return [`${level}.${jet.field}`, ...keysOf(context, jet)].join(", ");
  };
  const sequence = new Sequence(context, [residual, ...jacobian.values()], (symbol) => {
    const [jet, call] = [jetOf(symbol), calls.get(symbol)];
    if (call) return `${call.name}(${call.args.map((each) => context.print(each)).join(", ")})`;
    return jet && `value(${operands(jet)})`;
  });
  for (const { args } of calls.values()) sequence.load(...args);
  sequence.load(residual, ...jacobian.values());
  const result = sequence.value(residual);
  for (const { jet, value } of partialsOf([row])) sequence.push(`partial(${sequence.value(value)}, ${operands(jet)});`);
  const isAlone = jacobian.size === 1 && jacobian.get(residual as Sym) === ONE;
  const body = isAlone ? [`alone(${operands(jetOf(residual) as Jet)})`] : [...sequence.take(), `return ${result};`];

  const words = wordsIn(body);
  const head = `({ ${PLACE.filter((word) => words.has(word)).join(", ")} })`;
  const code = isAlone ? `${head} => ${body[0]}` : arrowOf(head, body);
  const heading = ["", ...formulasComment(`${title}:`, [row.equation], isTerm ? "" : " = 0")];
  // Initial values and a condition may well be one formula, but a reader would look for each under its own name.
  const options = { heading, purpose: role === "initialFit" ? role : "" };
  if (!levels) return context.define(`${role}_${stem}`, code, { ...options, type: "Row" });
  const typed = levels.map((level) => `${level}: ${context.importedType("Level")}`);
  const outer = `(${parametersOf(typed, body)}): ${context.importedType("Row")} =>`;
  return context.define(`${role}_${stem}`, `${outer} ${code}`, options);
}
