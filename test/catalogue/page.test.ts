// `npm run generate` rewrites docs/reference/catalogue.md. Analyzing every scheme is slow, so `npm test` checks that no declaration
// has changed since, and derives two entries again.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { entryOf, page, stamp } from "./page.ts";

const STALE = "docs/reference/catalogue.md is stale; run `npm run generate`";

if (import.meta.env.MODE === "all") {
  test("the catalogue page is current", async () => {
    await expect(await page()).toMatchFileSnapshot("../../docs/reference/catalogue.md");
  });
} else {
  const lines = readFileSync("docs/reference/catalogue.md", "utf8").split(/\r?\n/);

  test("the catalogue page was written from these declarations", () => {
    expect(lines[0], STALE).toBe(stamp());
  });

  test.each(["fd2-leapfrog", "quintic-cn"])("its entry for %s is what the analysis finds", async (name) => {
    expect(lines.join("\n"), STALE).toContain(await entryOf(name));
  });
}
