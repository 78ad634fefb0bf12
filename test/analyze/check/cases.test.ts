// Declarations whose analysis is easy to get wrong.
import { inspect } from "schemegen";
import { expect, test } from "vitest";
import { file } from "../support.ts";

test.each([
  ["muscl", "adv"],
  ["doug", "heat2"],
  ["dq-rk4", "heatp"],
  ["drp2", "adv"],
  ["weno", "burg"],
  ["lf", "adv"],
  ["ab3", "heatp"],
])("the compiled step bears out what is derived of %s", async (scheme, problem) => {
  const { evidence } = await inspect(file(scheme), file(problem));
  expect(evidence).toMatchObject({ order: "checked", stepError: "checked", stable: "checked", stepLimit: "checked" });
  expect(evidence.amplification).toBe(scheme === "muscl" ? "unchecked" : "checked");
});
