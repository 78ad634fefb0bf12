// The pages in Chromium. These run with `--mode viewers`. $CHROMIUM names the browser if it is not on the PATH.
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { inspect, run } from "schemegen";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { pageOf } from "../../../src/host/node/page.ts";
import { FrameRecorder } from "../../../src/report/data/snapshots/frames.ts";
import { runReport } from "../../../src/report/document/run.ts";
import { html } from "../../../src/study/inspect/typeset.ts";
import { workspace } from "../../cli/shell.ts";
import { plane } from "../../support.ts";
import { HOSTILE, problem, scheme } from "../hostile.ts";

describe.runIf(import.meta.env.MODE === "viewers")("in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    const { chromium } = await import("playwright-core");
    const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
      args: ["--disable-gpu", "--disable-quic"],
    });
  });
  afterAll(() => browser?.close());

  /** `trouble` lists each message, error, dialog and request for anything but the file itself. */
  async function open(file, options = {}) {
    const page = await browser.newPage({ offline: true, ...options });
    const [url, trouble] = [pathToFileURL(file).href, []];
    for (const event of ["console", "pageerror", "dialog"])
      page.on(event, (what) => trouble.push([event, String(what)]));
    page.on(
      "request",
      (request) => request.url() === url || request.url().startsWith("data:") || trouble.push(request.url()),
    );
    await page.goto(url);
    return { page, trouble };
  }

  test.each([
    ["light", 1200],
    ["dark", 360],
  ])("an inspection is whole and legible in a %s window %i wide", async (colorScheme, width) => {
    const file = workspace().path("report.html");
    writeFileSync(file, await html(await inspect(scheme, problem), { scheme, problem }));
    const { page, trouble } = await open(file, { colorScheme, viewport: { width, height: 800 } });
    for (const summary of await page.locator("summary").all()) await summary.click();
    expect(await page.locator("header p").textContent()).toBe(HOSTILE);
    const pictures = await page.locator("svg.chart").evaluateAll((all) => all.map((svg) => svg.ariaLabel).join());
    expect(pictures).toMatch(/Weights.*Stability region.*Dispersion.*Largest error.*in space and time/);
    const seen = await page.evaluate(async () => ({
      fonts: [...(await document.fonts.ready)].filter(({ status }) => status === "loaded").map(({ family }) => family),
      width: document.documentElement.scrollWidth,
      ink: Number(/\d+/.exec(getComputedStyle(document.querySelector(".chart text")).color)),
    }));
    expect(seen.fonts).toEqual(expect.arrayContaining(["KaTeX_Main", "KaTeX_Math"]));
    expect([seen.width, seen.ink > 128]).toEqual([width, colorScheme === "dark"]);
    expect(trouble).toEqual([]);
  });

  test.each([
    ["a profile", problem],
    ["a plane", plane],
  ])("the slider and the button move %s through time", async (_, each) => {
    const file = workspace().path("run.html");
    await run(scheme, each, { cells: 12, dt: 0.01, until: 0.1, plot: file });
    const { page, trouble } = await open(file);
    const [figure, time] = [page.locator("figure").first(), page.locator("output")];
    const shown = () =>
      figure
        .locator("[data-frame]")
        .evaluateAll((all) => all.flatMap((layer, k) => (getComputedStyle(layer).display === "none" ? [] : k)));
    expect(await shown()).toEqual([10]);
    await page.getByRole("slider").fill("3");
    expect([await time.textContent(), await shown()]).toEqual(["t = 0.03", [3]]);
    await page.getByRole("button", { name: "Play" }).click();
    await page.waitForFunction(() => document.querySelector("output").textContent === "t = 0.1");
    expect(await shown()).toEqual([10]);
    expect(trouble).toEqual([]);
  });

  test("a picture is saved as it is shown", async () => {
    const { path, read } = workspace();
    await run(scheme, problem, { cells: 12, dt: 0.05, plot: path("run.html") });
    const { page, trouble } = await open(path("run.html"));
    await page.getByRole("slider").fill("2");
    const download = page.waitForEvent("download");
    await page.getByRole("button", { name: "Save SVG" }).first().click();
    await (await download).saveAs(path("saved.svg"));
    expect(read("saved.svg").match(/data-frame="\d+"/g)).toEqual(['data-frame="2"']);
    expect([...trouble, ...(await open(path("saved.svg"))).trouble]).toEqual([]);
  });

  test("hostile names stay text in a page and in a picture", async () => {
    const { path } = workspace();
    const recorder = new FrameRecorder();
    const result = await run(scheme, problem, {
      cells: 12,
      dt: 0.05,
      set: {},
      onStep: recorder.watch,
      plot: path("run.svg"),
    });
    const frames = recorder.frames.map((frame) => ({ ...frame, invariants: { [HOSTILE]: frame.t } }));
    const outcome = { ...result, scheme: HOSTILE, problem: HOSTILE, warnings: [HOSTILE], set: { [HOSTILE]: HOSTILE } };
    writeFileSync(path("run.html"), pageOf(runReport(outcome, result.solver, frames)));
    const { page, trouble } = await open(path("run.html"));
    expect([await page.title(), await page.locator("h1").textContent()]).toEqual([HOSTILE, HOSTILE]);
    expect(await page.locator("img, script").count()).toBe(1);
    const picture = await open(path("run.svg"));
    expect(JSON.parse(await picture.page.evaluate(() => document.querySelector("metadata").textContent)).steps).toBe(5);
    expect([...trouble, ...picture.trouble]).toEqual([]);
  });
});
