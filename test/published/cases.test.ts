// The papers' tables, against an independent implementation of each corrected method.
// `npm test` runs the cheapest cases of every table; `npm run test:published` runs them all.
import { describe, expect, test } from "vitest";
import { agrees } from "../../src/model/published.ts";
import { Measurer } from "../../src/study/published/measurer.ts";
import { findPaper, paperNames, sample } from "../../src/study/published/papers.ts";
import { OWN_MEASURES } from "./measures.ts";

describe.each(paperNames())("%s", (name) => {
  const runnable = findPaper(name).cases.filter(({ independent }) => independent !== null);
  const chosen = import.meta.env.MODE === "all" ? runnable : sample(runnable, { small: 1e3, long: 2e7 });
  const measurer = new Measurer(chosen, OWN_MEASURES);

  for (const c of chosen) {
    test(`${c.table}: ${c.quantity} of ${c.field ?? "all fields"}, ${c.scheme} on ${c.problem}, ${c.cells} cells, dt ${c.dt}, t ${c.until}`, async () => {
      const measured = await measurer.measure(c);
      expect(agrees(measured, c.independent, c), `computed ${measured.value}, independent ${c.independent}`).toBe(true);
    });
  }
});
