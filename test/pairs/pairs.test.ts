// Any space goes with any time rule. The thorough mode runs every pair, and `npm test` a seeded sample.
import { expect, test } from "vitest";
import { failure, THOROUGH } from "../support.ts";
import { RULES, SPACES } from "./kinds.ts";
import { expectedOf, measure } from "./measure.ts";
import { page, refusalOf } from "./page.ts";

const [SEED, SHARE, SLACK] = [15, 1 / 30, 0.3];

let state = SEED;
const random = () => {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
};

const pairs = Object.keys(RULES)
  .flatMap((rule) => Object.keys(SPACES).map((space) => [space, rule]))
  .filter(() => random() < SHARE || THOROUGH);

test.each(pairs)("the space %s with the rule %s", async (spaceName, ruleName) => {
  const [space, rule, refusal] = [SPACES[spaceName], RULES[ruleName], refusalOf(spaceName, ruleName)];
  if (refusal) {
    const { name, message } = await failure(measure(space, rule));
    expect(name).toBe("InputError");
    expect(message).toMatch(refusal.says);
    return;
  }
  const found = await measure(space, rule);
  for (const [key, order] of Object.entries(expectedOf(space, rule))) {
    // On these 16 points, the differences of order 6 still have an error above this.
    if (order === "spectral") expect(found.error).toBeLessThan(1e-8);
    else expect(found[key], `the order in ${key}`).toBeGreaterThan(order - SLACK);
  }
  expect(found.error).toBeLessThan(5e-3);
  if (found.adaptive) expect(found.adaptive).toBeLessThan(1e-6);
});

test("the manual has the table", async () => {
  await expect(page()).toMatchFileSnapshot("../../docs/reference/pairs.md");
});
