// The playground in Chromium, as `schemegen play` serves it. These run with `--mode viewers`, and share one page.
import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { inspect, list, run } from "schemegen";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { linkOf, START } from "../../playground/state.ts";
import { launch, paste, play, settled } from "../chromium.js";
import { HOSTILE, problem as hostileProblem, scheme as hostileScheme } from "../report/hostile.ts";
import { plane } from "../support.ts";

describe.runIf(import.meta.env.MODE === "viewers")("the playground", () => {
  let browser: Browser;
  let page: Page;
  let server: Awaited<ReturnType<typeof play>>;
  /** Each message, error, dialog and request for anything but the playground's own files. */
  const trouble = [];
  const declared = [parse(START.scheme), parse(START.problem)] as const;
  const grid = { cells: START.cells, dt: START.dt };

  const text = (selector) => page.locator(selector).textContent();
  const until = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const titles = () => page.locator("#pictures .chart").evaluateAll((all) => all.map((svg) => svg.ariaLabel));

  async function follow(change) {
    const link = linkOf({ ...START, ...change });
    await page.evaluate(
      (hash) => new Promise((done) => addEventListener("hashchange", done, { once: true }) ?? location.assign(hash)),
      `#${link}`,
    );
  }

  async function saved(name) {
    await press("Download");
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
    return readFileSync(await file.path(), "utf8");
  }

  beforeAll(async () => {
    [server, browser] = await Promise.all([play(), launch()]);
    page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(90_000);
    for (const event of ["console", "pageerror", "dialog"])
      page.on(event, (what) => trouble.push([event, String(what)]));
    page.on(
      "request",
      (request) =>
        request.url().replace("blob:", "").startsWith(server.url) ||
        request.url().startsWith("data:") ||
        trouble.push(request.url()),
    );
    await page.goto(server.url);
  });
  afterEach(() => expect(trouble.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    server?.stop();
  });

  test("it moves at once, and its run, its analysis and its downloads are those of the library", async () => {
    await until("#clock", /step [1-9]/);
    await press("Pause");
    await settled(page);
    const [head, ...rows] = (await saved("Data CSV")).trim().split("\n");
    const table = rows.map((row) => row.split(",").map(Number));
    const { solver } = await run(...declared, { ...grid, until: table[0][0] });
    expect(head).toBe("t,x,u,u exact");
    for (const [j, value] of solver.values().entries()) expect(table[j][2]).toBeCloseTo(value, 12);
    expect(await titles()).toEqual(["u", "Error in u", "Largest error"]);
    const { stepLimit } = await inspect(...declared, grid);
    expect(await text(".slider:first-child small")).toContain(stepLimit.dt.toPrecision(3));
    expect(await text("#report")).toMatch(/Knot table.*Truncation error.*Stability region/s);
    expect(await saved("Solver TypeScript")).toContain("export function createSolver");
    expect(await saved("Analysis LaTeX")).toContain("\\end{document}");
    const isSvg = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("parsererror") === null;
    expect(await page.evaluate(isSvg, await saved("Pictures SVG"))).toBe(true);
    await press("Reset");
    await until("#clock", "step 0");
  });

  test("a step past the limit blows up as predicted, and the page recovers", async () => {
    const slider = page.getByRole("slider", { name: "dt" });
    await slider.fill("175");
    await press("Play");
    await until("#outcome", "has blown up, as predicted");
    expect(await text("#scheme-verdict")).toContain("unstable");
    await slider.fill("140");
    await settled(page);
    expect([await text("#outcome"), await text("#scheme-verdict")]).toEqual([
      "",
      expect.stringContaining("stable up to"),
    ]);
    await press("Pause");
  });

  test("the editor completes, marks a fault where it is, and the results follow the typing", async () => {
    await paste(page, "Scheme", "name: typed\ntime: { tableau: rk4 }\nspace:\n  ");
    await page.keyboard.type("diffe");
    await until(".cm-completionInfo", /\w/);
    // CodeMirror ignores a key that comes at once after the list.
    await page.waitForTimeout(100);
    await page.keyboard.press("Enter");
    await page.keyboard.type("{ ordr: 2 }");
    await until("#scheme-fault", /Did you mean "order"/);
    expect(await text(".cm-lintRange-error")).toBe("ordr");
    await paste(page, "Scheme", "name: typed\ntime: { tableau: rk4 }\nspace: { differences: { order: 2 } }");
    await page.getByRole("tab", { name: "Analysis" }).press("ArrowRight");
    await settled(page);
    expect(await text("#scheme-verdict")).toMatch(/Order in space2/);
    expect([await text("#scheme-fault"), await text("#source")]).toEqual(["", expect.stringContaining("by typed")]);
  });

  test("two schemes are compared and refined, and a reload loses nothing", async () => {
    await press("Compare");
    await page.getByRole("searchbox").fill("fourier-etdrk4");
    expect(await page.locator("#scheme-shelf .card").count()).toBe(list().schemes.length);
    await page.getByRole("button", { name: /^fourier-etdrk4/ }).click();
    await page.getByLabel("Value of nu").fill("0.01");
    await page.keyboard.press("Enter");
    await page.getByRole("tab", { name: "Convergence" }).click();
    await page.reload();
    await press("Pause");
    await settled(page);
    expect(await page.getByLabel("Value of nu").inputValue()).toBe("0.01");
    expect(await text("#pictures")).toMatch(/typed.*fourier-etdrk4.*exact/);
    expect(await text("#studies")).toMatch(/typed.*Observed order (1\.9|2\.0).*fourier-etdrk4.*spectral/s);
  });

  test("a long run takes WebAssembly, and ends with the values that TypeScript gives", async () => {
    const long = { cells: 8000, dt: 2e-4 };
    await follow(long);
    await settled(page);
    await press("Play");
    await until("#clock", "step 20000");
    const fetched = () => performance.getEntriesByType("resource").some(({ name }) => name.endsWith("translator.js"));
    expect(await Promise.all(page.workers().map((worker) => worker.evaluate(fetched)))).toContain(true);
    const rows = (await saved("Data CSV")).trim().split("\n").slice(1);
    const { solver } = await run(...declared, { ...long, backend: "typescript" });
    for (const [j, value] of solver.values().entries()) expect(Number(rows[j].split(",")[2])).toBeCloseTo(value, 12);
  });

  test("a reload just after typing keeps the last key, and a key has help", async () => {
    await follow({ tab: "code" });
    await page.locator("#scheme-text .tok-propertyName", { hasText: "tableau" }).hover();
    await until(".cm-tooltip-hover", /\w/);
    await paste(page, "Scheme", `${START.scheme}# `);
    await page.keyboard.type("kept");
    await page.reload();
    await until("#scheme-text", "# kept");
  });

  test("a plane is shown beside the exact one and its error, in the dark and on a phone", async () => {
    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ width: 360, height: 740 });
    const scheme = "name: mine\nextends: fd2-cn";
    await follow({ scheme, problem: JSON.stringify(plane), cells: 12, dt: 0.01, tab: "code" });
    await settled(page);
    expect(await titles()).toEqual(["u", "u, exact", "Error"]);
    const seen = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      light: Number(/\d+/.exec(getComputedStyle(document.querySelector("#pictures text")).color)) > 128,
    }));
    expect(seen).toEqual({ width: 360, light: true });
  });

  test("a parameter that is a word has a menu, which derives the scheme anew", async () => {
    await follow({
      scheme: "name: mine\nextends: muscl-ssp2",
      problem: readFileSync("problems/dam-break.yaml", "utf8"),
      dt: 0.001,
      tab: "code",
    });
    await settled(page);
    const menu = page.getByRole("combobox", { name: "positive (scheme)" });
    await menu.selectOption("yes");
    await until("#source", "positive = yes");
    await page.reload();
    expect(await menu.inputValue()).toBe("yes");
  });

  test.each([
    ["bratu", /^steady state · centre 0\.140/, /Observed order (1\.9|2\.0)/],
    ["european-put", /^t = 0 · step 50 .* price 5\.5/, /Observed order/],
  ])("%s runs to its end, and is refined", async (name, clock, study) => {
    const problem = readFileSync(`problems/${name}.yaml`, "utf8");
    await follow({ scheme: "name: mine\nextends: fd2-cn", problem, cells: 200, tab: "convergence" });
    await settled(page);
    if ((await text("#play")) === "Play") await press("Play");
    await until("#clock", clock);
    expect([await text("#fault"), await text("#studies")]).toEqual(["", expect.stringMatching(study)]);
  });

  test("a link is data, and its limits hold", async () => {
    const [scheme, problem] = [hostileScheme, hostileProblem].map((each) => JSON.stringify({ ...each, name: HOSTILE }));
    await follow({ scheme, problem, cells: 16, quantity: HOSTILE });
    await settled(page);
    expect(await page.locator("main script, main img[src], main a").count()).toBe(0);
    expect(await page.locator("#scheme-verdict").textContent()).toContain("Order");
    await follow({ cells: 1e9 });
    await until("#fault", "the playground takes up to");
    await follow({ dt: "alert(1)" });
    await until("#notice p", "damaged");
  });

  test("work that would take hours is stopped, and then goes on", async () => {
    await follow({ dt: 1e-8, tab: "convergence" });
    await until("#clock", "t = 0");
    await page.locator("#scheme-verdict:not(.stale)").waitFor();
    await press("Stop");
    expect(await page.locator("#results").getAttribute("aria-busy")).toBe("false");
    await follow({});
    await settled(page);
    await until("#clock", /t = [1-9]/);
    expect(await text("#fault")).toBe("");
  });

  test("the gallery draws its pictures", async () => {
    await page.setViewportSize({ width: 1280, height: 800 });
    await follow({ tab: "code" });
    await press("Gallery");
    await page.locator(".card img").first().waitFor();
    await press("Close");
  });

  test.each(list().schemes.map(({ name }) => name))("%s opens from its card, and takes steps", async (name) => {
    await page.locator("#scheme-shelf b").getByText(name, { exact: true }).dispatchEvent("click");
    await until("#scheme-text", `name: ${name}`);
    // A scheme may take one long step, of which a share is done, or iterate while the time stands still.
    await page.waitForFunction(
      () =>
        document.querySelector(".fault:not(:empty)") ||
        (!document.querySelector("#pictures.stale, #scheme-verdict.stale") &&
          (document.querySelector("progress").value > 0 ||
            /step [1-9]/.test(document.getElementById("clock").textContent))),
    );
    expect(await page.locator(".fault:visible, #outcome:visible").allTextContents()).toEqual([]);
    expect(await text("#scheme-verdict")).not.toContain("unstable at");
  });

  test("the manual is served with it, and nothing else is", async () => {
    await page.getByRole("link", { name: "Manual" }).click();
    await page.getByRole("link", { name: "Manual", exact: true }).click();
    await page.getByRole("link", { name: "Inspect what was derived" }).click();
    expect(await page.title()).toBe("Inspect what was derived");
    expect((await fetch(`${server.url}..%2f..%2fpackage.json`)).status).toBe(404);
  });
});
