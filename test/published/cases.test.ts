// The papers' tables, against an independent implementation of each corrected method.
// `npm test` runs the cheapest cases of every table; `npm run test:published` runs them all.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { measure } from "./measures.ts";

const FOLDER = new URL("cases/", import.meta.url);
/** A step in two or three dimensions has the overhead of about 2000 nodes. */
const nodes = (cells) => (Array.isArray(cells) ? cells.reduce((a, b) => a * b) + 2000 : cells);
const cost = ({ cells, dt, until }) => nodes(cells) * (dt ? until / dt : cells);

/** Of the runs that take seconds at most. */
function quickSelection(cases) {
  const cheapest = new Map();
  for (const c of cases.toSorted((a, b) => cost(b) - cost(a)))
    cheapest.set([c.table, c.scheme, c.problem, c.table && c.quantity].join(), c);
  return cases.filter((c) => cost(c) < 1e3 || (cost(c) < 2e7 && [...cheapest.values()].includes(c)));
}

describe.each(readdirSync(FOLDER))("%s", (file) => {
  const { cases, referenceCases = [], quantities } = JSON.parse(readFileSync(new URL(file, FOLDER), "utf8"));
  const runnable = [...cases, ...referenceCases].filter(({ independent }) => independent !== null);

  for (const c of import.meta.env.MODE === "all" ? runnable : quickSelection(runnable)) {
    test(`${c.table ?? "Reference"}: ${c.quantity} of ${c.field ?? "all fields"}, ${c.scheme} on ${c.problem}, ${c.cells} cells, dt ${c.dt}, t ${c.until}`, async () => {
      const { value, roundOff } = await measure({ ...c, definition: quantities?.[c.quantity] });
      const agrees = Math.abs(value - c.independent) <= 0.01 * Math.abs(c.independent);
      const bothRoundOff = Math.max(Math.abs(value), Math.abs(c.independent)) < roundOff;
      // Where the case says that rounding shows, the two may differ by that much.
      const withinRounding = /round/.test(c.note ?? "") && Math.abs(value - c.independent) < roundOff;
      // A run that amplifies round-off has only its size to compare.
      const sameSize = /chaotic/.test(c.loose ?? "") && Math.abs(Math.log10(value / c.independent)) < 0.5;
      expect(
        agrees || bothRoundOff || withinRounding || sameSize,
        `computed ${value}, independent ${c.independent}`,
      ).toBe(true);
    });
  }
});
