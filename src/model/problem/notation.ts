/** Derivatives as books print them, respelt as subscripts and calls. What has two readings is left for the parser to refuse. */
import { InputError } from "../../numerics/errors.ts";

const MAX_SIGNS = 500;
const NAME = "[A-Za-z]\\w*";
const VARIABLE = "theta|[xyzrt]";
const POWER = "(?:\\^(?:\\d+|\\(\\d+\\)))?";
/** A plain d is a differential only where it starts a word. */
const D = "(?:∂|(?<![A-Za-z_]\\w{0,40})d)";
const DIFFERENTIAL = new RegExp(`[∂d] ?(${VARIABLE})(${POWER})`, "g");
const DENOMINATOR = ` ?/ ?((?:[∂d] ?(?:${VARIABLE})${POWER} ?)*[∂d] ?(?:${VARIABLE})${POWER})(?![\\w^])`;

const NUMERATOR = new RegExp(`${D}(${POWER}) ?`, "g");
const OVER = new RegExp(`^${DENOMINATOR}`);
const OPERATOR = new RegExp(`∂_((?:${VARIABLE})+)\\b|∇(?:\\^(?:2|\\(2\\))| ?\\*)?`, "g");
const SUBSCRIPT = `\\)_((?:${VARIABLE})+)\\b`;

type IsName = (word: string) => boolean;
/** Text to put in the place of a stretch. */
type Edit = { from: number; to: number; text: string } | undefined;

const orderOf = (power: string) => Number(power.replace(/\D/g, "") || 1);
const variablesOf = (suffix: string): string[] => suffix.match(new RegExp(VARIABLE, "g")) ?? [];

/** The place of the parenthesis that pairs with the one at `start`. */
function partner(text: string, start: number): number | undefined {
  const step = text[start] === "(" ? 1 : -1;
  for (let i = start, depth = 0; i >= 0 && i < text.length; i += step) {
    depth += text[i] === "(" ? step : text[i] === ")" ? -step : 0;
    if (depth === 0) return i;
  }
  return undefined;
}

/** The name, call or group that starts a text, with the space before it. */
function operandOf(text: string): string | undefined {
  const [head] = new RegExp(`^ *(?:(?:${NAME})?\\(|${NAME})`).exec(text) ?? [];
  if (!head?.endsWith("(")) return head;
  const end = partner(text, head.length - 1);
  return end === undefined ? undefined : text.slice(0, end + 1);
}

function derivative(operand: string, variables: readonly string[], isName: IsName): string {
  const jet = `${operand.trim()}_${variables.join("")}`;
  if (/^\w+$/.test(jet) && isName(jet)) return ` ${jet} `;
  const times = (variable: string) => variables.filter((each) => each === variable).length;
  return [...new Set(variables)].reduce(
    (e, by) => ` diff(${e}, ${by}${times(by) > 1 ? `, ${times(by)}` : ""})`,
    operand,
  );
}

/** ∂²u/∂x², d(e)/dx and ∂/∂x e. */
function quotient(text: string, { 0: head, 1: power, index }: RegExpExecArray, isName: IsName): Edit {
  const rest = text.slice(index + head.length);
  const above = operandOf(rest) ?? "";
  const [below, differentials] = OVER.exec(rest.slice(above.length)) ?? [];
  if (!below || orderOf(power) > 100) return undefined;
  const parts = [...differentials.matchAll(DIFFERENTIAL)];
  // The author's own names win: with a parameter dt, d/dt divides by it.
  const words = [...parts.map(([, variable]) => `d${variable}`), ...(above ? [`d${above}`] : [])];
  if (head[0] === "d" && words.some((word) => /^\w+$/.test(word) && isName(word))) return undefined;
  if (parts.reduce((total, [, , own]) => total + orderOf(own), 0) !== orderOf(power)) return undefined;
  const after = above ? "" : operandOf(rest.slice(below.length));
  if (after === undefined) return undefined;
  const to = index + head.length + above.length + below.length + after.length;
  if (after && text[to] === "^") return undefined;
  const variables = parts.flatMap(([, variable, own]) => Array<string>(orderOf(own)).fill(variable));
  return { from: index, to, text: derivative(above || after, variables, isName) };
}

/** ∂_x e, ∇²e, ∇·e and ∇e. */
function operator(text: string, { 0: head, 1: suffix, index }: RegExpExecArray, isName: IsName): Edit {
  const operand = operandOf(text.slice(index + head.length));
  const to = index + head.length + (operand?.length ?? 0);
  if (!operand || text[to] === "^") return undefined;
  const name = head === "∇" ? "grad" : head.endsWith("*") ? "div" : "laplacian";
  return { from: index, to, text: suffix ? derivative(operand, variablesOf(suffix), isName) : ` ${name}(${operand})` };
}

/** (e)_x and f(e)_x. */
function subscript(text: string, { 0: tail, 1: suffix, index }: RegExpExecArray, isName: IsName): Edit {
  const open = partner(text, index);
  if (open === undefined) return undefined;
  const from = open - (/[A-Za-z]\w*$/.exec(text.slice(Math.max(open - 40, 0), open))?.[0].length ?? 0);
  if (/\^ ?[-+]? ?$/.test(text.slice(Math.max(from - 4, 0), from))) return undefined;
  return { from, to: index + tail.length, text: derivative(text.slice(from, index + 1), variablesOf(suffix), isName) };
}

/** Edits are made from the right, so that an operator finds those after it respelt already. */
export function withPlainDerivatives(given: string, isName: IsName): string {
  let text = given;
  const readers = new Map([
    [NUMERATOR, quotient],
    [OPERATOR, operator],
  ]);
  const subscripts = new RegExp(SUBSCRIPT, "g");
  for (let match = subscripts.exec(text); match; match = subscripts.exec(text)) {
    const edit = subscript(text, match, isName);
    if (!edit) continue;
    text = text.slice(0, edit.from) + edit.text + text.slice(edit.to);
    subscripts.lastIndex = edit.from + edit.text.length - 1;
  }
  const found = [...readers].flatMap(([pattern, read]) =>
    [...text.matchAll(pattern)].map((match) => ({ match, read })),
  );
  if (found.filter(({ match }) => match[0][0] !== "d").length > MAX_SIGNS)
    throw new InputError(`there are more than ${MAX_SIGNS} derivative signs.`, "Write u_x and diff(e, x).");
  for (const { match, read } of found.sort((a, b) => b.match.index - a.match.index)) {
    const edit = read(text, match, isName);
    if (edit) text = text.slice(0, edit.from) + edit.text + text.slice(edit.to);
  }
  return text;
}
