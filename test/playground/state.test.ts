// What the playground does without a browser: links, the places of completion, and the cards of the gallery.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { list } from "schemegen";
import { expect, test } from "vitest";
import { helpAt, placeAfter, wordsAt } from "../../playground/page/schema.ts";
import { linkOf, MAX_TEXT, START, settingsAfter, stateOf } from "../../playground/state.ts";

const json = (file) => JSON.parse(readFileSync(file, "utf8"));

test("a link gives back its state, whatever the texts", () => {
  const [text, dt] = [fc.string({ unit: "binary" }), fc.double({ min: 1e-300, max: 1e300, noNaN: true })];
  const kept = (change) => void expect(stateOf(linkOf({ ...START, ...change }))).toEqual({ ...START, ...change });
  fc.assert(fc.property(fc.record({ scheme: text, rival: text, dt }), kept), { seed: 1 });
});

test.each([
  ["is cut short", linkOf(START).slice(0, -20)],
  ["is no link", "section-2"],
  ["has too long a text", linkOf({ ...START, scheme: "#".repeat(MAX_TEXT + 1) })],
  ["unpacks to too much", linkOf({ ...START, padding: " ".repeat(3e6) })],
  ["sets a problem's parameter to a text", linkOf({ ...START, set: { "problem.a": "1" } })],
  ["has no step", linkOf({ ...START, dt: 0 })],
])("a link that %s is not opened", (_, link) => expect(stateOf(link)).toBeUndefined());

test("a link keeps the word that a scheme's parameter is set to", () =>
  expect(stateOf(linkOf({ ...START, set: { "rival.start": "exact" } })).set).toEqual({ "rival.start": "exact" }));

test("a slider gives way only to an edit of its own parameter", () => {
  const state = { ...START, set: { "problem.a": 2, "problem.nu": 0.1, "scheme.a": 3 } };
  const edited = START.problem.replace("a: 1,", "a: 1.5,");
  expect(settingsAfter(state, "problem", edited)).toEqual({ "problem.nu": 0.1, "scheme.a": 3 });
});

test.each([
  ["name: a\n", [], true],
  ["space:\n  basis: { bspline: 3 }\n\n# note: {\n  ", ["space"], true],
  ["space:\n  basis: 3\ntime: { formula: f(a, b), ", ["time"], true],
  ["time:\n  steps:\n  - flow: a\n  - ", ["time", "steps"], true],
  ['{"space": {"differences": {"order": ', ["space", "differences", "order"], false],
  ['description: "a: {"\nboundary: ', ["boundary"], false],
])("the end of %j is at %j", (text, path, atKey) => expect(placeAfter(text)).toEqual({ path, atKey }));

test("the schemas give keys, values and help", () => {
  const [scheme, problem] = ["scheme", "problem"].map((kind) => json(`schemas/${kind}.json`));
  expect(wordsAt(scheme, ["space", "differences"], true)).toContain("order");
  expect(wordsAt(problem, ["boundary"], false)).toContain("periodic");
  expect(helpAt(problem, ["domain", "x"])).toBe("[left, right]");
});

test("the gallery's table names entries of the catalogue", () => {
  const [schemes, problems] = [list().schemes, list().problems].map((each) => each.map(({ name }) => name));
  const runs = readFileSync("playground/gallery.txt", "utf8")
    .match(/^\w\S+ +\S+/gm)
    .map((run) => run.split(/ +/));
  expect(runs.filter(([problem, scheme]) => !schemes.includes(scheme) || !problems.includes(problem))).toEqual([]);
});
