import fc from "fast-check";
import { expect, test } from "vitest";
import { tidy } from "../../../src/emit/text/code.ts";
import { literal } from "../../../src/emit/text/literal.ts";

test("a literal evaluates to its data, whatever its keys and however it is laid out", () => {
  const key = fc.oneof(fc.string(), fc.constantFrom("...a", "01", "a\nb", "true"));
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.integer(), fc.boolean(), fc.string()),
      fc.array(tie("data")),
      fc.dictionary(
        key.filter((text) => text !== "__proto__"),
        tie("data"),
      ),
    ),
  }));
  for (const value of fc.sample(data, { numRuns: 200, seed: 3 }))
    expect(new Function(`"use strict"; return ${tidy(literal(value))};`)()).toEqual(value);
});
