/** Formulas in TeX. They are typeset as they are written, so the order and grouping that a report chose are kept. */
import type * as math from "mathjs";
import { syntaxTree } from "../../symbolic/mathjs.ts";
import { nameTex, numberTex, type Symbols } from "./tex-names.ts";

/** A formula longer than this is beyond reading, and slow to typeset. */
const MAX_LENGTH = 6000;
/** A part with more characters of source must be free to break across lines, which a fraction is not. */
const UNBROKEN = 64;

const ATOM = /([A-Za-z_]\w*)(?:\[([^\]]*)\]|(\())?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/g;
const OPERATORS: Record<string, string> = {
  "<=": "\\le",
  ">=": "\\ge",
  "!=": "\\ne",
  "==": "=",
  and: "\\land",
  or: "\\lor",
};
const RELATIONS: Record<string, string> = {
  smaller: "<",
  smallerEq: "\\le",
  larger: ">",
  largerEq: "\\ge",
  equal: "=",
  unequal: "\\ne",
};
const KNOWN = /^(exp|log|sin|cos|tan|cot|sinh|cosh|tanh|min|max|Gamma|zeta)$/;

interface Piece {
  tex: string;
  /** Characters of source. */
  size: number;
  /** It was written in parentheses, which `tex` does not have yet. */
  grouped?: boolean;
  sum?: boolean;
  /** It has a superscript, or is otherwise no base for a power. */
  raised?: boolean;
  /** The head and the argument of a function whose powers are written between the two, as in sin^2(x). */
  call?: readonly [string, string];
}

class Unreadable extends Error {}

function fenced({ tex, size }: Piece, [open, close]: Iterable<string> = "()"): string {
  if (!/\\(frac|Big|begin|int|sum)/.test(tex)) return open + tex + close;
  return size > UNBROKEN ? `\\Bigl${open}${tex}\\Bigr${close}` : `\\left${open}${tex}\\right${close}`;
}

const written = (piece: Piece) => (piece.grouped ? fenced(piece) : piece.tex);
const sizeOf = (pieces: readonly Piece[]) => pieces.reduce((sum, { size }) => sum + size + 1, 0);

function product(factors: readonly Piece[]): Piece {
  const texts = factors
    .map(written)
    .map((tex, k) => (k === 0 ? tex : /^[\d-]/.test(tex) ? ` \\cdot ${tex}` : `\\,${tex}`));
  return factors.length === 1 ? factors[0] : { tex: texts.join("") || "1", size: sizeOf(factors) };
}

/** A long sum goes behind the fraction, as in dt/2 (a + b). */
function quotient(above: readonly Piece[], below: Piece): Piece[] {
  const size = sizeOf([...above, below]);
  if (below.size > UNBROKEN) return [{ tex: `${written(product(above))} \\Big/ ${fenced(below)}`, size }];
  const long = sizeOf(above) > UNBROKEN;
  const wide = sizeOf(above.filter(({ grouped }) => !grouped)) > UNBROKEN;
  const behind = above.filter((factor) =>
    factor.grouped ? long || (above.length > 1 && below.size < 12) : wide && !/^\d+$/.test(factor.tex),
  );
  const top = product(above.filter((factor) => !behind.includes(factor)));
  return [{ tex: `\\frac{${top.tex}}{${below.tex}}`, size: Math.max(top.size, below.size) + 2 }, ...behind];
}

class Writer {
  constructor(
    private readonly atoms: readonly Piece[],
    private readonly symbols: Symbols,
  ) {}

  piece(node: math.MathNode): Piece {
    if (node.type === "SymbolNode") return this.atoms[Number((node as math.SymbolNode).name.slice(1))];
    if (node.type === "ParenthesisNode")
      return { ...this.piece((node as math.ParenthesisNode).content), grouped: true };
    if (node.type === "FunctionNode") return this.call(node as math.FunctionNode);
    if (node.type === "ConditionalNode") {
      const { condition, trueExpr, falseExpr } = node as math.ConditionalNode;
      const parts = [trueExpr, condition, falseExpr].map((each) => this.piece(each));
      const [yes, test, no] = parts.map(({ tex }) => tex);
      return {
        tex: `\\begin{cases} ${yes} & ${test} \\\\ ${no} & \\text{otherwise} \\end{cases}`,
        size: sizeOf(parts),
      };
    }
    if (node.type === "RelationalNode") {
      const { params, conditionals } = node as math.RelationalNode;
      const parts = params.map((each) => this.piece(each));
      const signs = ["", ...conditionals.map((name) => ` ${RELATIONS[name]} `)];
      return { tex: parts.map((part, k) => signs[k] + written(part)).join(""), size: sizeOf(parts) };
    }
    if (node.type !== "OperatorNode") throw new Unreadable();
    const { op, args } = node as math.OperatorNode;
    if (op === "*" || op === "/" || (op === "-" && args.length === 1)) {
      const { sign, factors } = this.factors(node);
      const whole = product(factors);
      return sign ? { tex: sign + written(whole), size: whole.size + 1 } : whole;
    }
    if (args.length !== 2) throw new Unreadable();
    const [left, right] = args.map((each) => this.piece(each));
    const size = sizeOf([left, right]);
    if (op === "^" && left.call && !left.grouped && /^\d+$/.test(right.tex))
      return { tex: `${left.call[0]}^{${right.tex}}${left.call[1]}`, size, raised: true };
    if (op === "^") return { tex: `${left.raised ? fenced(left) : written(left)}^{${right.tex}}`, size, raised: true };
    if (!/^[-+<>]$/.test(op) && !OPERATORS[op]) throw new Unreadable();
    return { tex: `${written(left)} ${OPERATORS[op] ?? op} ${written(right)}`, size, sum: true };
  }

  private factors(node: math.MathNode): { sign: string; factors: Piece[] } {
    const { op, args } = node as math.OperatorNode;
    if (op !== "*" && op !== "/" && !(op === "-" && args.length === 1))
      return { sign: "", factors: [this.piece(node)] };
    const { sign, factors } = this.factors(args[0]);
    if (op === "-") return { sign: sign ? "" : "-", factors };
    const right = this.piece(args[1]);
    return { sign, factors: op === "*" ? [...factors, right] : quotient(factors, right) };
  }

  /** The functions that have a sign of their own. */
  private special(name: string, parts: readonly Piece[]): string | undefined {
    const [body, second, from, to] = parts.map(({ tex }) => tex);
    const whole = parts[0]?.sum ? fenced(parts[0]) : body;
    const axes = this.symbols.names?.axes ?? ["x"];
    const signs: Record<string, string> = {
      "caputo 2": `\\partial_{t}^{${second}} ${whole}`,
      "integral 1": `\\int ${whole}\\;\\mathrm{d}${axes.length === 1 ? axes[0] : "\\mathrm{V}"}`,
      "faces 2": `\\int_{\\text{faces in }${second}} ${whole}`,
      "on 2": `\\int_{${second}} ${whole}`,
      "sum 4": `\\sum_{${second}=${from}}^{${to}} ${whole}`,
      "average 1": `\\langle ${body} \\rangle`,
      "before 1": `{${body}}^{-}`,
      "after 1": `{${body}}^{+}`,
      "jump 1": `[${body}]`,
      "mean 1": `\\{${body}\\}`,
    };
    return signs[`${name} ${parts.length}`];
  }

  private call({ fn: { name }, args }: math.FunctionNode): Piece {
    const parts = args.map((each) => this.piece(each));
    const inner = { tex: parts.map(({ tex }) => tex).join(", "), size: sizeOf(parts) };
    const size = inner.size + name.length;
    if (name === "abs") return { tex: fenced(inner, ["\\lvert ", "\\rvert "]), size };
    if (name === "sqrt")
      return { tex: size > UNBROKEN ? `${fenced(inner)}^{1/2}` : `\\sqrt{${inner.tex}}`, size, raised: true };
    const special = this.symbols.names?.all.includes(name) ? undefined : this.special(name, parts);
    if (special) return { tex: special, size, raised: true };
    const [, power] = /^delta(\d)$/.exec(name) ?? [];
    if (power && parts.length === 2 && /^[xyzt]$/.test(parts[1].tex))
      return { tex: `\\delta_{${parts[1].tex}}^{${power}}${fenced(parts[0])}`, size };
    const head =
      KNOWN.test(name) && !this.symbols.names?.all.includes(name)
        ? `\\${name}`
        : nameTex(name).tex === `\\mathrm{${name}}` || KNOWN.test(name)
          ? `\\operatorname{${name}}`
          : nameTex(name).tex;
    // A fraction in an argument would make every bracket around it tall.
    const flat = inner.size < 12 && /^\\frac\{([^{}+-]*(?:\{[^{}+-]*\}[^{}+-]*)*)\}\{(\d+)\}$/.exec(inner.tex);
    const argument = flat ? `(${flat[1]}/${flat[2]})` : fenced(inner);
    return { tex: head + argument, size, call: /^(sin|cos|tan)h?$/.test(name) ? [head, argument] : undefined };
  }
}

/** Names and numbers are taken out first, so that the parser sees neither its own keywords nor digits to round. */
function expressionTex(source: string, symbols: Symbols): string {
  const atoms: Piece[] = [];
  const skeleton = source.replace(ATOM, (text, name?: string, indices?: string, called?: string) => {
    if (name === "and" || name === "or") return ` ${text}`;
    if (called) return text;
    const atom = name ? nameTex(name, indices, symbols) : numberTex(text);
    return `$${atoms.push({ ...atom, size: Math.ceil(text.length * (name ? 0.6 : 1)) }) - 1}`;
  });
  if (/[^ -~]|[#"'\\]/.test(skeleton) || source.includes("$")) throw new Unreadable();
  return written(new Writer(atoms, symbols).piece(syntaxTree(skeleton)));
}

function sideTex(side: string, symbols: Symbols): string {
  const tex = (source: string) => expressionTex(source, symbols);
  if (/^d\/d[txyz]$/.test(side)) return `\\partial/\\partial ${side[3]}`;
  const [, order, body] = /^d(\^\d|)\/dt\1 (\(.*\))$/.exec(side) ?? [];
  if (body) {
    const [, field] = /^\((\w+(?:\[[^\]]*\])?)\)$/.exec(body) ?? [];
    const [above, behind] = field ? [tex(field), ""] : ["", tex(body)];
    const d = symbols.onGrid ? "\\mathrm{d}" : "\\partial";
    return `\\frac{${d}${order} ${above}}{${d} t${order}}${behind}`;
  }
  return side.endsWith(" + ...") ? `${tex(side.slice(0, -6))} + \\cdots` : tex(side);
}

/** The TeX of an expression, or of several joined by "=". There is none for what is no expression, or is too long. */
export function texOf(source: string, symbols: Symbols = {}): string | undefined {
  if (source.length > MAX_LENGTH) return undefined;
  try {
    const sides = source.replace(/\|(\w+)\|/g, "abs($1)").split(/(?<![<>=!])=(?!=)/);
    return sides.map((side) => sideTex(side.trim(), symbols)).join(" = ");
  } catch (error) {
    if (error instanceof Unreadable || error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}
