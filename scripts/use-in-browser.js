// In a folder that has only the package installed: opens its playground, and uses its library in a page and in a Worker
// under Vite with no configuration, both served and built. Last, it builds a page with one solver from the plugin.
import { deepStrictEqual, ok } from "node:assert";
import { writeFileSync } from "node:fs";
import { build, createServer, preview } from "vite";
import { launch, play, settled } from "../test/chromium.js";

const FILES = {
  "index.html": '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>',
  "page.js": `import { use } from "./use.js";
const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
const answer = new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));
window.results = Promise.all([use(), answer.then(({ data }) => data)]);`,
  "worker.js": 'import { use } from "./use.js";\nuse().then(postMessage);',
  "use.js": `import { compile, converge, design, inspect, list, run } from "schemegen";
const formula = "u[n+1] = u[n] + dt*(theta*u_t[n+1] + (1 - theta)*u_t[n])";
const theta = { name: "theta", parameters: { theta: 1 }, space: { differences: { order: 2 } }, time: { formula } };
export async function use() {
  const [pair, grid] = [["fd2-cn", "heat-sine"], { cells: 8, dt: 0.01 }];
  return [
    (await compile(...pair)).createSolver(grid).advance().errors().u.max.toPrecision(8),
    (await run(...pair, grid)).errors.u.max.toPrecision(8),
    (await converge(...pair, grid)).order.observed.toPrecision(5),
    (await inspect(...pair)).amplification.factor,
    (await design(theta, pair[1], { free: "theta" })).solutions[0].values,
    list().schemes.length,
  ];
}`,
};
const PLUGGED = {
  "solver.html": '<!doctype html><link rel="icon" href="data:,"><script type="module" src="solver.js"></script>',
  "solver.js": `import { createSolver } from "schemegen:fd2-cn+heat-sine";
window.error = createSolver({ cells: 8, dt: 0.01 }).advance().errors().u.max.toPrecision(8);`,
};

function write(files) {
  for (const [name, text] of Object.entries(files)) writeFileSync(name, text);
}

write(FILES);
const underNode = await (await import(`${process.cwd()}/use.js`)).use();

const [browser, playground] = [await launch(), await play("node_modules/schemegen/dist/cli/main.js")];
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on("pageerror", console.error);
  await page.goto(playground.url);
  await settled(page);
  ok(await page.locator("#report .katex").count());

  const quiet = { logLevel: "error", server: { host: "127.0.0.1" }, preview: { host: "127.0.0.1" } };
  await build(quiet);
  for (const server of [await preview(quiet), await (await createServer(quiet)).listen()]) {
    await page.goto(server.resolvedUrls.local[0]);
    deepStrictEqual(await page.evaluate(() => window.results), [underNode, underNode]);
    await page.goto("about:blank");
    await server.close();
  }

  write(PLUGGED);
  const { default: schemegen } = await import(`${process.cwd()}/node_modules/schemegen/dist/vite.js`);
  await build({ ...quiet, plugins: [schemegen()], build: { rolldownOptions: { input: "solver.html" } } });
  const server = await preview(quiet);
  await page.goto(`${server.resolvedUrls.local[0]}solver.html`);
  deepStrictEqual(await page.evaluate(() => window.error), underNode[0]);
  await server.close();
} finally {
  await browser.close();
  playground.stop();
}
