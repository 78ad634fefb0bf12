/** The syntax tree of a formula, and the place of each node in the text as it was typed. */
import type * as math from "mathjs";
import { InputError, type Mark } from "../numerics/errors.ts";
import { fitsDouble, LITERALS } from "./decimals.ts";
import { syntaxTree } from "./mathjs.ts";
import { plainText } from "./spelling.ts";

interface Nodes {
  Accessor: math.AccessorNode;
  Array: math.ArrayNode;
  Conditional: math.ConditionalNode;
  Constant: math.ConstantNode;
  Function: math.FunctionNode;
  Operator: math.OperatorNode;
  Parenthesis: math.ParenthesisNode;
  Relational: math.RelationalNode;
  Symbol: math.SymbolNode;
}
export const is = <Kind extends keyof Nodes>(node: math.MathNode, kind: Kind): node is Nodes[Kind] =>
  node.type === `${kind}Node`;

const MAX_LENGTH = 20_000;
const MAX_DEPTH = 60;
const KEYWORDS = /\b(?:to|in|end|mod|xor|true|false|null|undefined|NaN|Infinity)\b/g;
const OPERANDS = /[\p{L}_$][\p{L}\w$]*|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/giu;

/** What to write instead, by what stands where the parser stopped. */
const REMEDIES: [RegExp, string][] = [
  [/^,\d/, "Write decimals with a point."],
  [/^[∂']/, "Write derivatives as u_t and u_xx, or diff(e, x)."],
  [/^[∇∆]/, "Write laplacian(u), div(...) or grad(u), with parentheses round what it acts on."],
  [/^[\\{]/, "Write plain text and not LaTeX, as in (a + b)/c and exp(-t)."],
  [/^√/, "Write sqrt(...)."],
  [/^\|/, "Write abs(...)."],
  [/^#/, "Put comments outside the quotes."],
  [/^$/, "Something is missing at the end."],
];

export class Syntax {
  readonly root: math.MathNode;
  private readonly text: string;
  /** The literals that have more digits than the parser's doubles hold. */
  private readonly long = new Map<math.MathNode, string>();

  /** `isName` says which of the parser's keywords the author has taken as names. These get a leading $. */
  constructor(
    private readonly typed: string,
    private readonly isName: (word: string) => boolean,
    private readonly respell = (text: string) => text,
  ) {
    if (typed.length > MAX_LENGTH)
      throw new InputError(`an expression may have up to ${MAX_LENGTH} characters.`, "Name its parts as definitions.");
    this.text = this.forParser(typed);
    if (this.text === "") throw new InputError("the expression is empty.", "Write a number or a formula.");
    this.checkParentheses();
    this.checkNumbers();
    // The parser would take the rest as a comment.
    if (this.text.includes("#")) throw this.fault("a formula cannot have a #.", this.text.indexOf("#"));
    try {
      this.root = syntaxTree(this.text);
    } catch (error) {
      if (error instanceof RangeError) throw error;
      const { message, char = 1 } = error as Error & { char?: number };
      const reason = /^Syntax error in part/.test(message) ? "this cannot be read" : message.replace(/ \(char.*/, "");
      throw this.fault(`${reason.replace(/^./, (c) => c.toLowerCase())}.`, char - 1);
    }
    const literals: string[] = this.text.match(LITERALS) ?? [];
    if (literals.every(fitsDouble)) return;
    for (const node of this.root.filter((each) => is(each, "Constant"))) {
      const at = literals.findIndex((literal) => Number(literal) === (node as math.ConstantNode).value);
      if (at >= 0) this.long.set(node, literals.splice(at, 1)[0]);
    }
  }

  /** A number with all the digits that it was typed with. */
  literalOf(node: math.ConstantNode): string {
    return this.long.get(node) ?? String(node.value);
  }

  /** The parser keeps no positions, but its names and numbers come in the order of the text. */
  markOf(node: math.MathNode): Mark {
    const isLeaf = (each: math.MathNode) => is(each, "Symbol") || is(each, "Constant");
    const [first] = node.filter(isLeaf);
    const tokens = this.text.matchAll(OPERANDS);
    for (const leaf of this.root.filter(isLeaf)) {
      const fits = (token: string) =>
        is(leaf, "Symbol") ? token === leaf.name : /^[\d.]/.test(token) || token === leaf.toString();
      let token = tokens.next().value;
      while (token && !fits(token[0])) token = tokens.next().value;
      if (token && leaf === first) return this.mark(token.index);
    }
    return this.mark(0);
  }

  private forParser(typed: string): string {
    return (
      this.respell(plainText(typed))
        .replace(KEYWORDS, (word) => (this.isName(word) ? `$${word}` : word))
        // The parser tries each % as a percentage first, which takes exponential time when they nest.
        .replaceAll("%", " mod ")
        .replace(/(?<![A-Za-z_]\d*)pi ?(?=\()/g, "(pi)")
    );
  }

  /** A number that was typed in pieces would be read as a product, with Euler's e or the coordinate x in it. */
  private checkNumbers(): void {
    const split = /(?<![\w$.])(\d+\.?\d*|\.\d+) ?([eE]) ?([-+]) ?(\d+)(?![\w.]| ?[\^(])/g;
    for (const { 0: typed, 1: digits, 2: letter, 3: sign, 4: exponent, index } of this.text.matchAll(split)) {
      // An author who has a parameter of that name means it, unless the exponent is written tight.
      if (!typed.includes(" ") || (this.isName(letter) && !typed.includes(letter + sign + exponent))) continue;
      const remedy = `Write ${digits}e${sign}${exponent} with no space, or ${digits}*${letter} ${sign} ${exponent}.`;
      throw this.fault(`"${typed}" may be one number, or a product with ${letter}.`, index, remedy);
    }
    const times = /(?<![\w$.])([\d.]+) ?x 10 ?\^/.exec(this.text);
    if (times) throw this.fault("x is no sign for a product.", times.index, `Write ${times[1]}*10^..., with a star.`);
  }

  private checkParentheses(): void {
    const open: number[] = [];
    for (const { 0: bracket, index } of this.text.matchAll(/[()]/g)) {
      if (bracket === ")" && open.pop() === undefined)
        throw this.fault("this ) closes nothing.", index, "Remove it, or add its (.");
      if (bracket === "(" && open.push(index) > MAX_DEPTH)
        throw this.fault(`parentheses may nest ${MAX_DEPTH} deep.`, index, "Name the inner parts as definitions.");
    }
    if (open.length) throw this.fault("this ( is never closed.", open[open.length - 1], "Add its ).");
  }

  private fault(reason: string, offset: number, remedy?: string): InputError {
    const known = REMEDIES.find(([pattern]) => pattern.test(this.text.slice(offset)))?.[1];
    return new InputError(
      reason,
      remedy ?? known ?? "Check the syntax there.",
      [],
      undefined,
      this.mark(offset),
      "syntax",
    );
  }

  /** Respelling moves things, so this bisects for the shortest start of the typed text that reaches the offset. */
  private mark(offset: number): Mark {
    let [low, high] = [0, this.typed.trimEnd().length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.forParser(this.typed.slice(0, middle + 1)).length > offset) high = middle;
      else low = middle + 1;
    }
    return { text: this.typed, at: low };
  }
}
