// The analysis of one scheme is held against the compiled step of another, so that every kind of claim is wrong in turn.
import { inspect, latex, run } from "schemegen";
import { expect, test } from "vitest";
import { CompiledStep } from "../../../src/analyze/check/step.ts";
import { judgeAndCheck } from "../../../src/analyze/check/verdict.ts";
import { gridOf } from "../../../src/analyze/grid.ts";
import { derive } from "../../../src/derive/derive.ts";
import { withEvidence } from "../../../src/report/data/analysis/evidence.ts";
import { examine } from "../../../src/report/data/analysis/examination.ts";
import { evidenceParts, withDeferred } from "../../../src/report/data/deferred.ts";
import { Abbreviations } from "../../../src/report/data/notation/formulas.ts";
import { inspectionReport } from "../../../src/report/document/inspection/inspection.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { compiledStep } from "../../../src/study/compile/source.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare, THOROUGH } from "../../support.ts";
import { differences, formula, model } from "../support.ts";

const some = (rows, stride) => rows.filter((_, k) => THOROUGH || k % stride === 0);

const CELLS = 32;
const h = 1 / CELLS;
const [heat, advection] = [model("u_t = u_xx"), model("u_t + u_x = 0")];
const euler = formula("u[n+1] = u + dt*u_t");
const backward = formula("u[n+1] = u + dt*u_t[n+1]");
const trapezoid = formula("u[n+1] = u + dt/2*(u_t + u_t[n+1])");

/** The step of `claimed` as the analysis sees it, but whatever is compiled comes from `running`, with its `sides`. */
async function swapped(claimed, running, problem, dt, sides = problem) {
  const [{ program }, other] = [await prepare(claimed, problem), (await prepare(running, sides)).program];
  const compile = (each) => {
    const posed = {
      ...each.problem,
      boundary: each.problem.boundary.map((ends, k) => ends && other.problem.boundary[k]),
    };
    return compiledStep(program).compile(derive(other.scheme, posed));
  };
  const cells = program.problem.domain.map(() => CELLS);
  return { program, step: new CompiledStep(program, compile), grid: gridOf(program, cells, dt, 1) };
}

async function planted(claimed, running, problem, dt, sides?) {
  const { program, step, grid } = await swapped(claimed, running, problem, dt, sides);
  const analysis = examine(program, grid, true, new Abbreviations());
  const { parts, claims, verdict } = withEvidence(analysis, step, grid);
  return withDeferred(
    { scheme: "planted", source: [], notes: [], parameters: {}, time: "" },
    { ...parts, ...evidenceParts(claims), warnings: () => verdict().warnings },
  );
}

test("a scheme against its own step has every claim checked", async () => {
  const { evidence, stable } = await planted(euler, euler, heat, 0.4 * h ** 2);
  expect([...new Set(Object.values(evidence))]).toEqual(["checked"]);
  expect(stable).toBe(true);
});

test.each(
  some(
    [
      ["too high in time", trapezoid, backward, { space: 2, time: 1 }],
      ["too low in time", backward, trapezoid, { space: 2, time: 2 }],
      [
        "too high in space",
        declare(differences(4), "trapezoid"),
        declare(differences(2), "trapezoid"),
        { space: 2, time: 2 },
      ],
      [
        "too low in space",
        declare(differences(2), "trapezoid"),
        declare(differences(4), "trapezoid"),
        { space: 4, time: 2 },
      ],
      [
        "too high for a tableau",
        declare(differences(2), "rk4"),
        declare(differences(2), "heun"),
        { space: 2, time: 2 },
      ],
      ["of a scheme that is inconsistent", backward, formula("u[n+1] = u + 1.1*dt*u_t[n+1]"), { space: 0 }],
      [
        "too high with a global basis",
        declare({ fourier: true }, "gauss2"),
        declare({ fourier: true }, "trapezoid"),
        { time: 2 },
      ],
    ],
    3,
  ),
)("an order that is %s gives way to the measured one", async (_, claimed, running, order) => {
  const report = await planted(claimed, running, heat, 1e-4);
  expect(report.evidence.order).toBe("measured");
  expect(report.order).toMatchObject(order);
  expect(report.truncation).toEqual({ space: {} });
});

test("an error constant that is off by a twentieth is withheld, and the order stands", async () => {
  const weighted = (w) => formula(`u[n+1] = u + dt*((1 - ${w})*u_t + ${w}*u_t[n+1])`);
  const report = await planted(weighted("1"), weighted("41/40"), heat, 1e-3);
  expect(report.evidence).toMatchObject({ order: "checked", stepError: "measured" });
  expect(report.stepError.equations).toEqual([]);
  expect(report.evidenceNotes.stepError).toContain("1.05 times");
  expect(textOf(inspectionReport(report).blocks)).not.toContain("u_xxxx");
});

test("the factor of an unfactored step is withheld where the step is factored", async () => {
  const douglas = { ...formula(trapezoid.time.formula, { directions: "factors" }), linearize: "taylor" };
  const report = await planted(trapezoid, douglas, model("u_t = u_xx + u_yy"), 0.01);
  expect(report.evidence).toMatchObject({ amplification: "measured", waves: "measured" });
  expect([report.amplification.factor, report.waves.branches, report.stable]).toEqual([undefined, [], true]);
  const along = (theta) =>
    (1 - (0.02 * Math.sin(theta / 2) ** 2) / h ** 2) / (1 + (0.02 * Math.sin(theta / 2) ** 2) / h ** 2);
  expect(report.evidenceNotes.amplification).toContain(
    Math.abs(along(Math.PI / 6) * along(Math.PI / 2)).toPrecision(6),
  );
});

test("a wrong second root of a multistep formula is found, though the first is nearly right", async () => {
  const start = { start: { taylor: 2 } };
  const filtered = formula("u[n+1] = u[n-1] + 2*dt*u_t + (u - u[n-1] - dt*u_t)/1000", start);
  const report = await planted(formula("u[n+1] = u[n-1] + 2*dt*u_t", start), filtered, advection, 0.5 * h);
  expect(report.evidence.amplification).toBe("measured");
});

test("a step that is called stable and is not gets its measured growth and limit, and a warning", async () => {
  const report = await planted(backward, euler, heat, h ** 2);
  expect([report.stable, report.evidence.stable, report.evidence.stepLimit]).toEqual([false, "measured", "measured"]);
  expect(report.stability.unstable.factor / 3).toBeCloseTo(1, 1);
  for (const limit of [report.stability.stepLimit, report.stepLimit.dt]) expect(limit / h ** 2).toBeCloseTo(0.5, 1);
  expect(report.warnings.at(-1)).toContain("unstable");
  expect(textOf(inspectionReport(report).blocks)).not.toMatch(/No instability|every step/);
});

test("a step that is called unstable and is not loses its warning, before a run too", async () => {
  const report = await planted(euler, backward, heat, h ** 2);
  expect([report.stable, report.evidence.stable, report.stepLimit.verdict]).toEqual([
    true,
    "measured",
    "stable for every step",
  ]);
  const { step, grid } = await swapped(euler, backward, heat, h ** 2);
  for (const warnings of [report.warnings, judgeAndCheck(step, grid).warnings])
    expect(warnings.join()).not.toContain("is unstable");
});

test.each([
  ["long", "rk4", "heun", 0.5],
  ["short", "heun", "rk4", 2.785 / 4],
])("a step limit that is too %s gives way to the measured one", async (_, claimed, running, limit) => {
  const report = await planted(declare(differences(2), claimed), declare(differences(2), running), heat, 0.1 * h ** 2);
  expect(report.evidence.stepLimit).toBe("measured");
  expect(report.stepLimit.dt / h ** 2 / limit).toBeCloseTo(1, 1);
});

test("a mode at an end that the analysis does not know of is found, though every wave is right", async () => {
  const rod = (left) => model("u_t = u_xx", { boundary: { left: [left], right: ["u = 0"] } });
  const report = await planted(euler, euler, rod("u_x = 0"), 0.45 * h ** 2, rod("u_x = 100*u"));
  expect(report.evidence).toMatchObject({ waves: "checked", stepLimit: "checked", stable: "measured" });
  expect(report.stable).toBe(false);
});

const given = (name) => new URL(`../../cases/${name}.yaml`, import.meta.url).pathname;

test.each(
  some(
    [
      ["muscl", "adv", { dt: 0.09 }, [2, 2], true],
      ["muscl", "adv", { dt: 0.11 }, [2, 2], false],
      ["doug", "heat2", {}, [2, 2], true],
      ["dq-rk4", "heatp", { dt: 0.001 }, [4, 4], true],
      ["drp2", "adv", {}, [4, 4], true],
      ["weno", "burg", {}, [5, 1], false],
      ["lf", "adv", {}, [2, 1], true],
    ],
    6,
  ),
)("%s on %s with %j is derived as it runs", async (scheme, problem, options, orders, stable) => {
  const report = await inspect(given(scheme), given(problem), options);
  expect([report.order.space, report.order.time, report.stable]).toEqual([...orders, stable]);
  expect(report.evidence).toMatchObject({
    order: "checked",
    stepError: "checked",
    stable: "checked",
    stepLimit: "checked",
  });
  expect(report.evidence.amplification).toBe(scheme === "muscl" ? "unchecked" : "checked");
});

test("slow growth with a global basis has one verdict", async () => {
  const scheme = declare({ fourier: true }, "heun");
  const report = await inspect(scheme, advection, { cells: 16, dt: 0.002 });
  expect([report.stable, report.stepLimit.verdict]).toEqual([false, "unstable for every step"]);
  expect(report.evidence).toMatchObject({ stable: "checked", stepLimit: "checked" });
  expect((await run(scheme, advection, { cells: 16, dt: 0.002 })).warnings).toEqual([]);
});

test("every form of a report names its evidence, and a moving boundary has no verdict", async () => {
  const report = await inspect("cubic-stefan", "doedel-stefan-forced");
  expect(JSON.parse(JSON.stringify(report))).toMatchObject({
    stable: null,
    evidence: { order: "unchecked", stable: "unchecked" },
  });
  expect(textOf(inspectionReport(report).blocks)).toContain("Order (unchecked)");
  expect(await latex(report)).toMatch(/Order in space & 2 \(unchecked\)[\s\S]*section\{Evidence/);
});
