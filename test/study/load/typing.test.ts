// Files as editors save them and people type them: each gives the same declaration, or an error at the right place.
import fc from "fast-check";
import { InputError } from "schemegen";
import { expect, test } from "vitest";
import { readProblem } from "../../../src/model/problem/problem.ts";
import { readScheme } from "../../../src/model/scheme/scheme.ts";
import { library } from "../../../src/study/load/catalogue.ts";
import { placed, readDataFile } from "../../../src/study/load/document.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { YamlFile } from "../../../src/study/load/yaml.ts";
import { workspace } from "../../cli/shell.ts";
import { declare, failure, manufactured, splines } from "../../support.ts";

const HEAT = `name: Décroissance
equations: ["u_t = diff(kappa*u_x, x)"]
parameters: {kappa: 0.001}
definitions:
  bump: "max(0, 1 - x)"
  step: "x < 1 ? 1 : 0"
domain: {x: [0, 0.015625]}
time: [0, 1]
initial: {u: "min(bump, step)"}
boundary: periodic
manufactured: false
`;
const PLAIN = new YamlFile("p.yaml", { text: HEAT, garbled: [] }).data;
const saved = (content) => workspace({ "p.yaml": content }).path("p.yaml");
const problemIn = (content) => {
  const problem = readProblem(readDataFile(saved(content)).data);
  return { ...problem, fluxForm: problem.fluxForm(), equations: problem.equations.map(({ residual }) => residual) };
};

test.each([
  ["a BOM and CRLF", `\ufeff${HEAT.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${HEAT}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${HEAT}`, "utf16le").swap16()],
  ["Windows-1252 with a dash", Buffer.from(HEAT.replace("1 - x", "1 \x96 x"), "latin1")],
  ["UTF-8 with a stray byte", Buffer.concat([Buffer.from(HEAT), Buffer.from("# caf\xe9", "latin1")])],
  ["Greek letters", HEAT.replaceAll("kappa", "κ")],
  ["an empty key", `${HEAT}exact:\n`],
  ["no quotes", HEAT.replaceAll('"', "")],
  ["curly quotes", HEAT.replace(/"(.*)"/g, "“$1”")],
  ["one equation not in a list", HEAT.replace(/\[(".*")\]/, "$1")],
  ["numbers spelt otherwise", HEAT.replace("0.001", "1e-3").replace("0.015625", "1/64")],
  ["words spelt otherwise", HEAT.replace("periodic", "Periodic").replace("false", "No")],
  ["tabs", HEAT.replaceAll("  ", "\t")],
  ["a Markdown fence", `\`\`\`yaml\n${HEAT}\`\`\`\n`],
  ["JSON with a comment", `// mine\n${JSON.stringify(PLAIN, null, "\t")}`],
])("%s reads as plain text does", (_, content) => {
  expect(problemIn(content)).toEqual(problemIn(HEAT));
});

test("quoted numbers are numbers, and a number may be a name", () => {
  const typed = declare({ basis: { bspline: "3" }, galerkin: { points: " 5" } }, "euler", { name: 2024 });
  const plain = declare({ basis: { bspline: 3 }, galerkin: { points: 5 } }, "euler", { name: "2024" });
  expect(readScheme(typed, library())).toEqual(readScheme(plain, library()));
  expect(typed.space.basis.bspline).toBe("3");
});

test("text in another code page gets a warning, unless it is only a comment", async () => {
  const cyrillic = (text) => saved(Buffer.from(text.replace("§", "\xd2\xe5\xef\xeb\xee"), "latin1"));
  const warnings = async (text) => (await prepare("fd2-cn", cyrillic(text))).program.warnings;
  expect((await warnings(HEAT.replace("Décroissance", "§"))).join()).toMatch(/p\.yaml:1:7: this is not UTF-8/);
  expect(await warnings(`${HEAT}# §`)).toEqual([]);
});

// The § marks the place, and is not part of the file.
test.each([
  ["diff(kappa", "diff(§kapa", /equations\[0\]: unknown name "kapa"\. Did you mean "kappa"/],
  ['["u_t = diff(kappa*u_x, x)"]', "[u_t = κ·max(u², 1) − §uu_x]", /Did you mean "u\*u_x"/],
  ['["u_t = diff(kappa*u_x, x)"]', ">\n  u_t = u_xx +\n    §sinn(u)", /Did you mean "sin"/],
  ['"u_t = ', '"§v = v_x + ', /unknown name "v"/],
  ['"x < 1', '"§y < 1', /unknown name "y"/],
  ['"max(0, 1 - x)"\n  step: "x', '"step"\n  step: "§xx', /unknown name "xx"/],
  ["domain", "§domian", /domian: unknown key\. Did you mean "domain"/],
  ["boundary: periodic", "§boundary: perodic", /Did you mean "periodic"/],
  ["boundary: periodic", "§boundary: {left: u = 0, right: []}", /right end needs 1 condition/],
  ["kappa: 0.001", "kappa: 0,§001", /a point in decimals/],
  ["kappa: 0.001", "§kappa:0.001", /a space after the colon/],
  ["kappa: 0.001", "§kappa: ", /kappa has no value/],
  ["time:", "time: [0, 2]\n§time:", /"time" is given twice/],
  ["time: [0, 1]", "time: [0, 1§}", /Check the indentation and the brackets/],
  ["time:", "§---\ntime:", /a second declaration/],
])("an error points at its place, case %#", async (before, after, message) => {
  const marked = HEAT.replace(before, after).split("\n");
  const line = marked.findIndex((each) => each.includes("§"));
  const [text, at] = [marked[line].replace("§", ""), marked[line].indexOf("§")];
  const error = await failure(prepare("fd2-cn", saved(marked.with(line, text).join("\n"))));
  expect(error.message).toMatch(message);
  expect(error.message).toContain(`p.yaml:${line + 1}:${at + 1}: `);
  expect(error.message.split("\n").slice(1)).toEqual([`    ${text}`, `    ${" ".repeat(at)}^`]);
});

const chain = (count, next) => Array.from({ length: count }, (_, k) => [`d${k + 1}`, next(`d${k}`, k)]);
const defining = (first, next) => ({ d0: first, ...Object.fromEntries(chain(40, next)) });
const byFormula = (formula, definitions) => declare({ differences: { order: 2 } }, { formula, definitions });

test.each([
  ["fd2-cn", "", /p\.yaml: this is empty/],
  [manufactured(), declare({}), /this is a scheme\. Give the scheme first/],
  ["fd2-cn", `${HEAT}reference: &a [*a]`, /aliases/],
  [
    "fd2-cn",
    `d0: &d0 [1]\n${chain(40, (d, k) => `&d${k + 1} [*${d}, *${d}]`)
      .map((e) => e.join(": "))
      .join("\n")}`,
    /aliases/,
  ],
  ["fd2-cn", `#${" ".repeat(4e6)}`, /larger than 4 MB/],
  ["fd2-cn", manufactured({ definitions: defining("x", (d) => `${d}*sin(${d})`) }), /d16: .* 100000 parts/],
  ["fd2-cn", manufactured({ definitions: defining(3, (d) => `${d}*${d}`) }), /10000 digits/],
  ["fd2-cn", manufactured({ parameters: defining(1, (d, k) => `${d} + d${Math.max(k - 1, 0)}`) }), /100000 parts/],
  [
    byFormula(
      "u[n+1] = d40",
      defining("u", (d) => `2*${d}[j+1] - ${d}[j+1]`),
    ),
    PLAIN,
    /whole offset .* is 40/,
  ],
  [byFormula(`u[n+1] = u_${"t".repeat(13)}`), PLAIN, /too high a derivative/],
  [byFormula(`u[n+1] = u_${"t".repeat(12)}`), { ...PLAIN, equations: "u_t = u_xx - u*u_x" }, /100000 parts/],
  ["fd2-cn", { ...PLAIN, equations: `u_t = ${"∇".repeat(19_000)}u` }, /500 derivative signs/],
  [declare(splines(3), "euler", { linearize: { rule: "lagged", corrections: 1e15 } }), PLAIN, /up to 1000/],
  [
    declare(splines(3), { tableau: { nodes: [2, 3, 5, 7, 11].map((k) => `1/sqrt(${k})`) } }),
    PLAIN,
    /5 different roots/,
  ],
  [declare({ basis: { bspline: 14 } }), PLAIN, /bspline: found 14\. Give at most 13/],
])("what is past a limit is refused, case %#", async (scheme, problem, message) => {
  const input = typeof problem === "string" ? saved(problem) : problem;
  expect((await failure(prepare(scheme, input))).message).toMatch(message);
});

test("a misspelt name gets the nearest file, or entry of the catalogue", async () => {
  const { path } = workspace({ "copper.yaml": HEAT });
  const message = async (problem) => (await failure(prepare("fd2-cn", problem))).message;
  expect(await message(path("coper.yml"))).toContain(`Did you mean "${path("copper.yaml")}"?`);
  expect(await message("heat_sine")).toContain('Did you mean "heat-sine"?');
  expect(await message(path("none/zinc.yaml"))).toContain("Check the path.");
});

test("a file of data cannot have a file of code run", async () => {
  const { path } = workspace({ "p.yaml": `${HEAT}initialFrom: other.ts`, "other.ts": "globalThis.escaped = true;" });
  expect((await failure(prepare("fourier-theta", path("p.yaml")))).message).toMatch(/names a file of code/);
  expect(globalThis.escaped).toBeUndefined();
});

test("any damage to a file gives a problem or an input error", () => {
  const edit = fc.tuple(fc.nat(HEAT.length), fc.nat(3), fc.constantFrom("", ..."\n\t :,-?[]{}()\"'#&*!|>%0u="));
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), HEAT);
      try {
        const file = new YamlFile("p.yaml", { text, garbled: [] });
        const problem = placed(
          () => file,
          () => readProblem(file.data),
        );
        expect(problem.equations).toHaveLength(problem.fields.length);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^p\.yaml/);
      }
    }),
    { numRuns: 200 },
  );
});

test("any formula gives a derivation or an input error", async () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(..."u u_t u_xx u_tt dt h x t n j 0 2 u[n+1] u[j-1] u_t[n+1/2] u[n-1] u[j+h] u[k] u[]".split(" ")),
      fc.tuple(tie("formula"), fc.constantFrom(..."+-*/^<"), tie("formula")).map((parts) => `(${parts.join(" ")})`),
      fc
        .tuple(
          fc.constantFrom(..."sin pade delta2 compact own gradient diamond laplacian potential".split(" ")),
          fc.array(tie("formula"), { maxLength: 3 }),
        )
        .map(([name, args]) => `${name}(${args})`),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(formula, fc.constantFrom("u[n+1] = u[n] + dt*", "u[n] = "), async (text, start) => {
      const prepared = await prepare(byFormula(start + text), PLAIN).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        return { remedy: error.remedy };
      });
      expect(prepared.remedy ?? prepared.program.step).not.toHaveLength(0);
    }),
    { numRuns: 100 },
  );
});
