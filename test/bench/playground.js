// The playground in Chromium: the compressed size of its first load, and the seconds from an edit to each of its results.
// Arguments: pairs of scheme and problem, or none for a few of the catalogue.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launch, paste, play, settled } from "../chromium.js";

const EDITS = 7;
const DEFAULTS = `fd2-cn heat-sine lax-wendroff burgers-front cubic-cn-newton burgers-front fd4-rk4 burgers-front
  fourier-etdrk4 kdv-soliton quintic-radau fisher-wave weno5-ssp3 burgers-front`;
const names = process.argv.length > 2 ? process.argv.slice(2) : DEFAULTS.split(/\s+/);

function textOf(folder, name) {
  const file = readdirSync(folder, { recursive: true }).find((each) => each.split(/[\\/]/).pop() === `${name}.yaml`);
  return readFileSync(join(folder, file), "utf8");
}

/** In the page: the seconds from the next key until each part has been renewed and painted. */
function watchEdit() {
  const parts = { picture: "pictures", verdict: "scheme-verdict", "whole analysis": "report" };
  let pressed;
  addEventListener("keydown", ({ timeStamp }) => (pressed = timeStamp), { once: true, capture: true });
  const renewed = ([name, id]) =>
    new Promise((resolve) => {
      const element = document.getElementById(id);
      const observer = new MutationObserver(() => {
        if (!pressed || element.classList.contains("stale")) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve([name, (performance.now() - pressed) / 1000])));
      });
      observer.observe(element, { attributeFilter: ["class"] });
    });
  window.timed = Promise.all(Object.entries(parts).map(renewed)).then(Object.fromEntries);
}

const [server, browser] = [await play(), await launch()];
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(120_000);
  const paths = new Set();
  page.context().on("request", (request) => paths.add(new URL(request.url()).pathname.replace(/\/$/, "/index.html")));
  await page.goto(server.url);
  await settled(page);
  const bytes = [...paths].reduce((sum, path) => sum + gzipSync(readFileSync(join("dist/playground", path))).length, 0);
  console.log(`The first load is ${(bytes / 1e6).toFixed(2)} MB with gzip: ${[...paths].join(" ")}`);

  for (const [label, value] of Object.entries({ cells: "64", dt: "0.001" })) {
    await page.getByLabel(`Value of ${label}`).fill(value);
    await page.keyboard.press("Enter");
  }
  for (let k = 0; k < names.length; k += 2) {
    await paste(page, "Problem", textOf("problems", names[k + 1]));
    // Each key changes the name, and so the text of every module. The pair is then derived, compiled and analyzed anew.
    await paste(page, "Scheme", `${textOf("schemes", names[k]).replace(/^name:.*/m, "")}name: mine`);
    await settled(page);
    const trials = [];
    for (let n = 0; n < EDITS; n++) {
      await page.evaluate(watchEdit);
      await page.keyboard.press(String(n));
      trials.push(await page.evaluate(() => window.timed));
    }
    const median = (part) => trials.map((trial) => trial[part]).sort((a, b) => a - b)[EDITS >> 1];
    const medians = Object.keys(trials[0]).map((part) => [part, median(part).toFixed(2)]);
    console.log(
      `${names[k]} on ${names[k + 1]}: ${medians.map(([part, seconds]) => `${part} ${seconds} s`).join(", ")}`,
    );
  }
} finally {
  await browser.close();
  server.stop();
}
