import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import fc from "fast-check";
import katex from "katex";
import { converge, inspect, stencil, tableau } from "schemegen";
import { expect, test } from "vitest";
import { prose } from "../../../src/report/print/prose.ts";
import { texOf } from "../../../src/report/print/tex.ts";
import { html, latex } from "../../../src/study/inspect/typeset.ts";
import { workspace } from "../../cli/shell.ts";
import { HOSTILE, problem, scheme } from "../hostile.ts";

test.each([
  ["u_xx[j+1,n+1]", "(u_{xx})_{j+1}^{n+1}"],
  ["c[-1] + u[2] + u[n]^2", "c_{-1} + u^{(2)} + (u^{n})^{2}"],
  ["-dt*nu/2", String.raw`-\frac{{\Delta t}\,\nu}{2}`],
  ["dt*(a + b)/2", String.raw`\frac{{\Delta t}}{2}\,(a + b)`],
  ["h^4/180 * u_xxxxxx + ...", String.raw`\frac{h^{4}}{180}\,u_{6x} + \cdots`],
  ["d/dt (u) = end*in", String.raw`\frac{\partial u}{\partial t} = \mathrm{end}\,\mathrm{in}`],
  ["R(z) = abs(G1)", String.raw`R(z) = \lvert G_{1}\rvert `],
  ["sin(theta/2)^2 - (sin(x))^2", String.raw`\sin^{2}(\theta/2) - (\sin(x))^{2}`],
  ["-beta <= eps*dt <= Phi(z)", String.raw`-\beta \le \varepsilon\,{\Delta t} \le \Phi(z)`],
  ["d/dx", String.raw`\partial/\partial x`],
  ["delta2(u, t)", String.raw`\delta_{t}^{2}(u)`],
  ["123456789012345678901234567891/1e-30", String.raw`\frac{123456789012345678901234567891}{10^{-30}}`],
  [String.raw`\input{x}`, undefined],
  ["the equation for u, at the end", undefined],
])("%s is typeset as %s", (source, tex) => {
  expect(texOf(source)).toBe(tex);
});

/** Reads TeX as a person does: a fraction is one factor, and factors side by side are multiplied. */
function readTex(tex) {
  let text = tex
    .replace(/\\(left|right|Big[lr]?)/g, "")
    .replace(/\\,|\\cdot/g, "*")
    .replace(/\\sin\^\{(\d)\}/g, "sine$1")
    .replace(/\\sin/g, "sin");
  while (text.includes("{"))
    text = text
      .replace(/\\frac\{([^{}]*)\}\{([^{}]*)\}/g, "(($1)/($2))")
      .replace(/\\sqrt\{([^{}]*)\}/g, "sqrt($1)")
      .replace(/\^\{([^{}]*)\}/g, "^($1)");
  return text;
}

const valueOfText = (text) =>
  new Function(
    "sin",
    "sine2",
    "sqrt",
    `return ${text.replaceAll("^", "**").replace(/(^|\()-/g, (start) => start.replace("-", "0-"))}`,
  )(Math.sin, (x) => Math.sin(x) ** 2, Math.sqrt);

test("a typeset formula has the value of its source", () => {
  const { sum } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("2", "3", "7", "1.5", "0.12345678901234"),
      fc.tuple(fc.constantFrom("", "", "sin"), tie("sum")).map(([name, inner]) => `${name}(${inner})`),
      tie("sum").map((inner) => `sqrt(1 + (${inner})^2)^3`),
    ),
    sum: fc
      .tuple(
        fc.constantFrom("", "-"),
        tie("atom"),
        fc.array(fc.tuple(fc.constantFrom(" + ", " - ", "*", "/", "^2*"), tie("atom")), { maxLength: 3 }),
      )
      .map((parts) => parts.flat(2).join("").replaceAll("^3^2", "^2")),
  }));
  fc.assert(
    fc.property(sum, (source) => {
      const tex = texOf(source);
      katex.renderToString(tex);
      const [given, read] = [source, readTex(tex)].map(valueOfText);
      fc.pre(Number.isFinite(given) && Math.abs(given) < 1e4);
      expect(read, tex).toBeCloseTo(given, 8);
    }),
    { seed: 6, numRuns: 150 },
  );
});

test.each([
  ["theta = 0 is explicit. Only 1/2 is second order.", "$theta = 0$ is explicit. Only $1/2$ is second order."],
  [
    "With a and a mode, keep a*dt/h^2 <= 1/(6*(1 - 2*theta)).",
    "With $a$ and a mode, keep $a*dt/h^2 <= 1/(6*(1 - 2*theta))$.",
  ],
  [
    "It lags all (lag = all), and |G| is -0.5 at u[n+1].",
    "It lags all ($lag = all$), and $|G|$ is $-0.5$ at $u[n+1]$.",
  ],
  ["An L-stable B-spline and/or J. Doe's my_file.yaml, e.g. 9(1), with --set", undefined],
])("the mathematics in %s is found", (words, marked = words) => {
  expect(
    prose(words)
      .map((piece) => (piece.source ? `$${piece.source}$` : piece))
      .join(""),
  ).toBe(marked);
});

test("a page has one meaning for each letter, no empty section, and typeset notes", async () => {
  const page = await latex(await inspect("cubic-theta", "test/cases/heatp.yaml"));
  expect(page.slice(page.indexOf("Amplification factor"))).toMatch(
    /^(?!.*(sin|cos)[^(]*\(\\theta).*\\sin\^\{2\}\(\\xi\/2\)/s,
  );
  expect(page).toContain("c_{j-1}^{n+1}");
  expect(page).not.toMatch(/u_\{j|textascii|\{\*\}|texttt/);
  expect(page).toMatch(/section\{Dissipation and dispersion.*\s+\\begin\{center\}/);
});

const inspection = inspect(scheme, problem, { cells: 16 });

test("a page typesets every formula, keeps users' text as text, and refers to nothing outside it", async () => {
  const page = await html(await inspection);
  expect(page).toContain(String.raw`R(z) = \frac{1 + \frac{z}{2}}{1 - \frac{z}{2}}`);
  expect(page).not.toMatch(/<div class="line"><code>/);
  expect(page).not.toMatch(/<img|url\((?!data:)|(src|href)="(?!data:|#)/);
  expect(page.match(/<\/script>/g)).toHaveLength(1);
});

test("every part of an inspection may be missing", async () => {
  const { scheme, source, notes, parameters, space, time, warnings, ...optional } = await inspection;
  const least = { scheme, source, notes, parameters, space, time, warnings };
  expect(await latex(least)).not.toMatch(/undefined|Stability/);
  for (const [key, value] of Object.entries(optional))
    expect(await latex({ ...least, [key]: value }), key).not.toMatch(/undefined|NaN/);
});

test("LaTeX has the weights and the tableau, and none of a user's commands", async () => {
  expect(await latex(stencil({ derivative: 2, offsets: [-1, 0, 2] }))).toContain(
    String.raw`weight & $\frac{2}{3}$ & $-1$ & $\frac{1}{3}$ \\`,
  );
  expect(await latex(stencil({ derivative: 1, offsets: [-1, 0, 1], compact: [-1, 0, 1] }))).toMatch(
    /weight & \$\\frac\{1\}\{4\}\$ & \$1\$.*equals.*weight & \$-\\frac\{3\}\{4\}/s,
  );
  expect(await latex(await tableau("bs3"))).toContain("Embedded weights of order 2: $\\frac{7}{24}$, ");
  expect(await latex(await tableau("radau2"))).toContain(
    String.raw`$\frac{1}{3}$ & $\frac{5}{12}$ & $-\frac{1}{12}$ \\`,
  );
  expect(await latex(await inspection)).toContain(
    String.raw`\textbackslash{}input\{x\} \$\&\%\#\_\textasciicircum{}\textasciitilde{} $\lambda$ é {[}U+6F22]`,
  );
});

test("the steps of a spectral scheme are typeset, with their loops", async () => {
  const steps = ["a = u; t = t + dt", { repeat: 2, steps: ["u = exp(dt*L/2)*u"] }];
  const text = await latex(
    await inspect({ name: "own", space: { fourier: true }, time: { form: "u_t = stiff", steps } }),
  );
  expect(text).toContain(String.raw`a = u$;\quad $\displaystyle t = t + {\Delta t}$`);
  expect(text).toMatch(/repeat \$\\displaystyle 2\$ times:.*\n.*\\quad \$\\displaystyle u = \\exp/);
});

test("pdfLaTeX compiles the reports", async ({ skip }) => {
  skip(import.meta.env.MODE !== "viewers", "runs with --mode viewers, and needs pdflatex");
  const { folder, path } = workspace();
  const study = converge(scheme, problem, { cells: 8, dt: 0.125, levels: 2 });
  for (const report of [
    inspection,
    study,
    inspect("cubic-galerkin-cn"),
    inspect("fourier-etdrk4", "kdv-soliton"),
    inspect("quintic-cn", "burgers-front"),
    inspect("sbp4-rk4", "acoustic-pipe"),
    inspect("dg2-ssp3", "burgers-front"),
    tableau("esdirk4"),
    tableau({ name: HOSTILE, A: [[0]], b: [1] }),
  ]) {
    writeFileSync(path("report.tex"), await latex(await report));
    const flags = ["-halt-on-error", "-no-shell-escape", "-draftmode"];
    const { status, stdout } = spawnSync("pdflatex", [...flags, "report.tex"], { cwd: folder, encoding: "utf8" });
    expect(status, stdout).toBe(0);
    expect(stdout).not.toContain("Overfull");
  }
});
