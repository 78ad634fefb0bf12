// The page docs/reference/pairs.md.
import { RULES, SPACES } from "./kinds.ts";
import { expectedOf } from "./measure.ts";

/** The pairs that cannot work. Each has what its refusal must say, and the reason for the page. */
const REFUSALS = [
  {
    rule: "Lax-Wendroff",
    spaces: /staggered|summation|limiter|WENO|spline|Gauss|elements|uneven|Fourier|Chebyshev/,
    says: /grid offsets|differences the flux itself/,
    why: "A formula in grid offsets, such as `flux[j+1]`, is a discretization of space itself. It needs one value of each field at each node of an even grid, and these spaces hold something else, or close their ends in their own way. The rule in time alone is the Taylor series `u[n+1] = u + dt*u_t + dt^2/2*u_tt`, which goes wherever the row Taylor does.",
  },
  {
    rule: "Taylor",
    spaces: /limiter|WENO|discontinuous/,
    says: /numerical flux/,
    why: "The formula needs `u_tt`, and so a derivative of the numerical flux. That flux switches with the data, and has no derivative where it does. So `u_tt` jumps with u, and an implicit step need have no solution.",
  },
];

export const refusalOf = (space, rule) => REFUSALS.find((each) => each.rule === rule && each.spaces.test(space));

const letterOf = (refusal) => `(${"abcdefgh"[REFUSALS.indexOf(refusal)]})`;

function entryOf(space, rule) {
  const refusal = refusalOf(space, rule);
  if (refusal) return letterOf(refusal);
  return Object.values(expectedOf(SPACES[space], RULES[rule])).join(", ").replace("spectral", "s");
}

/** Its columns are padded as the formatter pads them. */
function table(head, rows) {
  const widths = head.map((name, k) => Math.max(name.length, ...rows.map((cells) => cells[k].length)));
  const line = (cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

const orders = (spaces) =>
  table(
    ["time rule", ...spaces],
    Object.keys(RULES).map((rule) => [rule, ...spaces.map((space) => entryOf(space, rule))]),
  );

const sources = (kinds) =>
  Object.entries(kinds)
    .map(([name, { from }]) => `${name} (\`${from}\`)`)
    .join(", ");

const spaces = Object.keys(SPACES);

export const page = () => `<!-- Written by \`npm run generate\` from test/pairs/page.ts. -->
# Pairs of a space and a time rule

Look here before you join the \`space\` of one scheme with the \`time\` of another. An entry such as "4, 3" says that the
pair shows at least order 4 in space and order 3 in time, and "s" stands for spectral accuracy. A single number is the
order as dt shrinks in proportion to h. A letter is a refusal, whose reason follows the tables.

## Differences

${orders(spaces.slice(0, 9))}

## Volumes, splines, elements and global bases

${orders(spaces.slice(9))}

## Refusals

${REFUSALS.map((each) => `- ${letterOf(each)} ${each.why}`).join("\n")}

## How the orders are found

\`test/pairs/pairs.test.ts\` runs each pair on a manufactured problem of the rule's class, and an observed order must be
no more than 0.3 below its entry. The problem is periodic, but for summation by parts and Chebyshev's basis. Errors are
taken in the mean. \`npm test\` runs a seeded sample, and \`npx vitest run test/pairs --mode thorough\` runs every pair.

The order in time comes from three steps on one grid, and that in space from two grids, with the error in time removed
by extrapolation. That is not possible for a limiter or a split flux, which are not smooth in u, nor for a rule whose
start or formula mixes space with time. Those pairs have the single number.

Diffusion and nonlinear sources limit WENO to order 2. Quadratic Lagrange elements have order 2 on pure transport, and
summation by parts has the order that its end blocks allow.

Each kind is the half of a scheme in [the catalogue](catalogue.md), some with one key changed.

- The spaces are ${sources(SPACES)}.
- The time rules are ${sources(RULES)}.
`;
