import { inspect } from "schemegen";
import { expect, test } from "vitest";
import { chapter, figures, formula, note, only, part, table, text } from "../../../src/report/document/blocks.ts";
import { inspectionReport } from "../../../src/report/document/inspection/inspection.ts";
import { htmlOf } from "../../../src/report/print/html.ts";
import { latexOf } from "../../../src/report/print/latex.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { declare } from "../../support.ts";

const printed = (report) => [textOf(report.blocks), latexOf(report, "0"), htmlOf(report).body];

test("each printer shows the same blocks, and no heading without a body", () => {
  const blocks = chapter("Chapter", [
    part("Full", [table(["name", "value"], [["first", formula("1/2")]]), text("One", "Two")], { remark: "checked" }),
    part("Empty", [table(["name"], []), part("Inner", [])]),
    part("Withheld", note("It was refuted"), { remark: "measured" }),
    part(
      "Drawn",
      figures(() => ["<svg/>"]),
    ),
    only("terminal", text("Last")),
  ]);
  const [terminal, latex, html] = printed({ title: "Title", blocks });
  expect(terminal).toBe(
    "Full (checked)\n  name   value\n  first    1/2\n  One\n  Two\n\nWithheld (measured)\n  It was refuted\n\nLast\n",
  );
  for (const page of [latex, html]) {
    expect(page).toMatch(/Chapter.*Full.*\(checked\).*frac\{1\}\{2\}.*One\. Two\..*Withheld \(measured\)\. It was/s);
    expect(page).not.toMatch(/Empty|Inner|Last|(section\{|<h\d>)Withheld/);
  }
  expect([latex, html].map((page) => page.includes("Drawn"))).toEqual([false, true]);
});

test("every claim has its evidence in all three forms, and the problem keeps its letters", async () => {
  const problem = {
    name: "clash",
    equations: ["theta_t + c*theta_x = h*theta_xx"],
    parameters: { c: 1, h: 0.1 },
    domain: { x: [0, "2*pi"] },
    time: [0, 1],
    initial: { theta: "sin(x)" },
    boundary: "periodic",
  };
  const inspection = await inspect(declare({ differences: { order: 2 } }, "euler"), problem, { cells: 16 });
  const { stepError, order, stable, amplification, stepLimit, waves } = inspection.evidence;
  const claims = [
    ["Truncation error of the whole step", stepError],
    ["Order(?! in| \\d)", order],
    ["Stability on", stable],
    ["Amplification factor", amplification],
    ["Step limit of the waves", stepLimit],
    ["Dissipation and dispersion", waves],
  ];
  const forms = printed(inspectionReport(inspection));
  for (const form of forms)
    for (const [title, evidence] of claims) expect(form).toMatch(RegExp(`${title}.*\\((\\w+, )?${evidence}[,)]`));
  expect(forms[0]).toMatch(/theta\[j,n\+1\] = theta\[j,n\].*k\*dx = xi .*sin\(xi\).*shows order 2 in dx/s);
});

test("a radial problem is reported in r, its integrals too", async () => {
  const problem = {
    name: "rod",
    coordinates: "cylindrical",
    equations: ["u_t = laplacian(u) - integral(u_r^2)*u"],
    domain: { r: [0, 1] },
    time: [0, 1],
    initial: { u: "1 - r^2" },
    boundary: { outer: ["u = 0"] },
  };
  const inspection = await inspect("fd2-cn", problem, { cells: 16 });
  expect(JSON.stringify(inspection)).not.toMatch(/\bx\b|_x/);
  expect(inspection.held.I1.term).toBe("integral(2*pi*r*u_r^2)");
  expect(inspection.boundary.right.rows[0].at).toBe("r = 1");
  expect(inspection.stepError.equations[0].residual).toContain("u_rrrr");
  expect(inspection.evidence).toMatchObject({ stencils: "checked", order: "checked", amplification: "checked" });
});
