// The real browser of the tests and the benchmark. $CHROMIUM names it if it is not on the PATH.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export async function launch() {
  const { chromium } = await import("playwright-core");
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args: ["gpu", "quic", "background-networking", "component-update", "sync"]
      .map((feature) => `--disable-${feature}`)
      .concat("--no-first-run"),
  });
}

/** Starts `schemegen play` on a free port. */
export async function play(main = "dist/cli/main.js") {
  const server = spawn(process.execPath, [main, "play", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const [url] = /http\S+/.exec(printed);
  return { url, stop: () => server.kill() };
}

/** Waits until all that the playground shows belongs to its present state. */
export const settled = (page) =>
  page.waitForFunction(() => {
    const shown = [...document.querySelectorAll(".stale")].filter((each) => each.checkVisibility());
    return shown.length === 0 && document.getElementById("results").ariaBusy === "false";
  });

/** Replaces the text of one of the playground's editors, as a paste does. */
export async function paste(page, label, text) {
  await page.getByRole("textbox", { name: label, exact: true }).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}
