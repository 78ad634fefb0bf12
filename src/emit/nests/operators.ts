/** The operators and functions of JavaScript that have a translation, and what they are in C or in templates/native.h. */

export interface Operation {
  /** An infix operator of C, with its precedence, or else a function. */
  c: string;
  precedence?: number;
  operands?: number;
  /**
   * "closed" gives integers from integers, "compares" gives 0 or 1, and "bits" works on 32-bit integers.
   * The others work on doubles.
   */
  type?: "closed" | "compares" | "bits";
  /** The C function for integer operands, where that differs. */
  whole?: string;
  /** Round-off in an operand can change the result by much more. */
  jumps?: boolean;
  /** The rough cost of the operation, in additions. */
  cost?: number;
}

/** The cost of a function that a library computes. */
export const COSTLY = 20;

const compares = (c: string, precedence: number): Operation => ({ c, precedence, type: "compares" });

export const OPERATORS: Record<string, Operation> = {
  "*": { c: "*", precedence: 12, type: "closed" },
  "/": { c: "/", precedence: 12, cost: 4 },
  "%": { c: "fmod", type: "closed", whole: "modulo", jumps: true },
  "**": { c: "pow", cost: COSTLY },
  "+": { c: "+", precedence: 11, type: "closed" },
  "-": { c: "-", precedence: 11, type: "closed" },
  "<<": { c: "shift_left", type: "bits" },
  ">>": { c: "shift_right", type: "bits" },
  ">>>": { c: "shift_unsigned", type: "bits" },
  "<": compares("<", 9),
  "<=": compares("<=", 9),
  ">": compares(">", 9),
  ">=": compares(">=", 9),
  "===": compares("==", 8),
  "!==": compares("!=", 8),
  "&": { c: "bit_and", type: "bits" },
  "^": { c: "bit_xor", type: "bits" },
  "|": { c: "bit_or", type: "bits" },
  "&&": { c: "&&", precedence: 4, type: "compares" },
  "||": { c: "||", precedence: 3, type: "compares" },
};

const SMOOTH = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p log2 log10 cbrt";

export const FUNCTIONS: Record<string, Operation> = {
  ...Object.fromEntries(SMOOTH.split(" ").map((name) => [`Math.${name}`, { c: name, cost: COSTLY }])),
  ...Object.fromEntries(
    ["atan2", "hypot", "pow"].map((name) => [`Math.${name}`, { c: name, operands: 2, cost: COSTLY }]),
  ),
  ...Object.fromEntries(["floor", "ceil", "trunc"].map((name) => [`Math.${name}`, { c: name, jumps: true }])),
  "Math.round": { c: "round_half_up", jumps: true },
  "Math.sign": { c: "sign", jumps: true },
  "Math.sqrt": { c: "sqrt", cost: 4 },
  "Math.abs": { c: "fabs", type: "closed", whole: "llabs" },
  "Math.max": { c: "larger", operands: 2, type: "closed", whole: "larger_index" },
  "Math.min": { c: "smaller", operands: 2, type: "closed", whole: "smaller_index" },
  "Math.imul": { c: "bit_product", operands: 2, type: "bits" },
  "Number.isFinite": { c: "is_finite", type: "compares" },
  "Number.isNaN": { c: "is_nan", type: "compares" },
};

/** What the tree has besides, under names that no source can spell. */
const OTHERS: Record<string, Operation> = {
  negate: { c: "-", precedence: 14, type: "closed" },
  "!": { c: "!", precedence: 14, type: "compares" },
  truth: { c: "truth", type: "compares" },
  "?:": { c: "?", precedence: 2, type: "closed" },
};

export const operationOf = (name: string): Operation => OPERATORS[name] ?? FUNCTIONS[name] ?? OTHERS[name];
