// What a report prints of a space is compared with the compiled space, so an entry that is changed by hand must be found.
import { inspect } from "schemegen";
import { expect, test } from "vitest";
import { withDeferred } from "../../../src/report/data/deferred.ts";
import { spaceEvidence } from "../../../src/report/data/scheme/evidence.ts";
import { describeScheme } from "../../../src/report/data/scheme/scheme.ts";
import { inspectionReport } from "../../../src/report/document/inspection/inspection.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { compileProbe } from "../../../src/study/compile/source.ts";
import { withScheme } from "../../../src/study/load/prepare.ts";
import { declare, THOROUGH } from "../../support.ts";
import { model } from "../support.ts";

const some = (rows, stride) => rows.filter((_, k) => THOROUGH || k % stride === 0);
const limited = (limiter) => declare({ volumes: { reconstruct: { limiter }, flux: "hll" } }, "heun");

const planted = (input, plant) =>
  withScheme(input, {}, (scheme) => {
    const report = describeScheme(scheme);
    plant(report);
    return withDeferred({ ...report }, spaceEvidence(report, scheme, compileProbe));
  });

const SPACES = `lele6-rk4 upwind-euler lax-friedrichs lax-wendroff maccormack upwind3-ssp3 drp-rk4 sbp4-rk4 yee muscl-ssp2
  weno5-ssp3 hermite-gauss p2-galerkin dg2-ssp3 tension-cn spline-dq-ssp shishkin-upwind cubic-galerkin-cn qsc-cn0`;

test.each(some(SPACES.split(/\s+/), 6))("the weights of %s are checked", async (name) => {
  expect((await inspect(name)).evidence.stencils).toBe("checked");
});

const nudged = (row, k) => (row[k] = `1.001*(${row[k]})`);

test.each(
  some(
    [
      ["a modified wavenumber", "lele6-rk4", ({ operators: [first] }) => (first.wavenumber += " + sin(theta)/1000")],
      [
        "a wavenumber that leans the wrong way",
        "upwind3-ssp3",
        ({ operators: [a, b] }) => (a.wavenumber = b.wavenumber),
      ],
      ["the left side of a compact formula", "lele6-rk4", ({ operators }) => nudged(operators[1].left.scaled, 0)],
      ["a mass matrix", "p2-galerkin", ({ elementMatrices }) => nudged(elementMatrices[0].rows[1], 1)],
      ["a stiffness matrix", "p2-galerkin", ({ elementMatrices }) => nudged(elementMatrices[2].rows[0], 0)],
      ["a matrix at Gauss points", "hermite-gauss", ({ elementMatrices }) => nudged(elementMatrices[2].rows[0], 1)],
      ["a knot table", "tension-cn", ({ knotTable }) => nudged(knotTable[2].scaled, 1)],
      ["a discontinuous element", "dg2-ssp3", ({ elementMatrices }) => nudged(elementMatrices[1].rows[1], 2)],
      ["a staggered slope", "yee", ({ stencils }) => nudged(stencils.rows[1].scaled, 0)],
      ["an end row", "sbp4-rk4", ({ endBlock }) => nudged(endBlock.derivatives[1].rows[2], 1)],
      ["a norm", "sbp4-rk4", ({ endBlock }) => nudged(endBlock.norm, 2)],
      ["the slope of a limiter", "muscl-ssp2", ({ volumes }) => nudged(volumes.slopes[0].scaled, 1)],
      ["the slope of linear weights", "weno5-ssp3", ({ volumes }) => nudged(volumes.slopes[0].scaled, 2)],
    ],
    3,
  ),
)("a wrong entry in %s is found, and the weights are withheld", async (_, name, plant) => {
  const report = await planted(name, plant);
  expect(report.evidence.stencils).toBe("measured");
  const text = textOf(inspectionReport(report).blocks);
  expect(text).toMatch(/spatial weights +measured/);
  expect(text).not.toMatch(/Modified wavenumber|Truncation error|Test function|At each Gauss|End block/);
});

test("the modified wavenumber is checked beside a problem that takes its letters, and on which its weights depend", async () => {
  const stencils = { u_x: { offsets: [-1, 0, 1], weights: ["-(1 + nu)/2", "nu", "(1 - nu)/2"] } };
  const scheme = { ...declare({ stencils }, "euler"), parameters: { nu: "h0*dt/h" } };
  const report = await inspect(scheme, model("u_t + h0*u_x = theta*u_xx", { parameters: { h0: 2, theta: 0.01 } }));
  expect(report.operators[0].wavenumber).toContain("xi");
  expect(textOf(inspectionReport(report).blocks)).toMatch(/Modified wavenumber.*\(symbolic, checked\)/);
  expect((await inspect(scheme)).evidence.stencils).toBe("unchecked");
});

test.each(
  some(
    [
      ["max(0, min(1, r))", true, true],
      ["(1 + r)/2", false, true],
      ["max(0, min(1, r))/2", true, false],
      // Only a wave that moves to the left shows the fault of this one.
      ["max(0, min(1, 3*r))", false, true],
    ],
    3,
  ),
)("the limiter %s is checked, and a property that it lacks is struck out", async (phi, tvd, secondOrder) => {
  const { evidence, volumes } = await inspect(limited(phi));
  expect([evidence.limiter, volumes.limiter]).toMatchObject(["checked", { tvd, secondOrder }]);
  const boast = { tvd: true, secondOrder: true, courantLimit: 0.9 };
  const report = await planted(limited(phi), ({ volumes: { limiter } }) => Object.assign(limiter, boast));
  expect([report.evidence.limiter, report.volumes.limiter]).toMatchObject(["measured", { tvd, secondOrder }]);
  expect(report.volumes.limiter.courantLimit ?? 0).toBeCloseTo(volumes.limiter.courantLimit ?? 0, 2);
});
