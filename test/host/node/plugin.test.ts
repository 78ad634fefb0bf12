// The plugin in a real Vite server. The third tutorial runs it under Vitest, and scripts/use-install.sh checks its types.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createServer } from "vite";
import { afterAll, expect, test, vi } from "vitest";
import schemegen from "../../../src/vite.ts";

const decay = (rate: string) => `name: decay
equations: u_t = u_xx - ${rate}*u
parameters: { ${rate}: 1 }
domain: { x: [0, 1] }
time: [0, 1]
initial: { u: 1 }
boundary: periodic
`;
const folder = realpathSync(mkdtempSync(join(tmpdir(), "schemegen-")));
const path = (name) => join(folder, name);
writeFileSync(path("a+b.yaml"), decay("k"));
writeFileSync(path("bad.yaml"), decay("k").replace("initial", "inital"));
const server = await createServer({
  root: folder,
  configFile: false,
  logLevel: "silent",
  plugins: [schemegen()],
  resolve: { alias: { "schemegen/numerics": resolve("src/numerics/index.ts") } },
  server: { middlewareMode: true, ws: false },
  optimizeDeps: { noDiscovery: true },
});
afterAll(() => server.close().then(() => rmSync(folder, { recursive: true })));

function imported(file: string, pair: string) {
  writeFileSync(path(file), `export * from "schemegen:${pair}";`);
  return server.ssrLoadModule(path(file));
}
const types = () => readFileSync(path("solvers.d.ts"), "utf8");

test("a solver is imported with its types, and follows an edit", async () => {
  const { createSolver } = await imported("use.js", "fd2-cn+./a+b.yaml");
  expect(createSolver({ cells: 8, dt: 0.01 }).advance().values()[0]).toBeCloseTo(Math.exp(-1), 4);
  expect(types()).toContain('parameter: "k"');
  writeFileSync(path("a+b.yaml"), decay("m"));
  const parameters = async () => (await server.ssrLoadModule(path("use.js"))).about.parameters;
  await vi.waitFor(async () => expect(await parameters()).toEqual(["m"]), 60_000);
  expect(types()).toContain('parameter: "m"');
});

test("one import that means two solvers gets types that fit both", async () => {
  mkdirSync(path("other"));
  writeFileSync(path("other/a+b.yaml"), decay("q"));
  expect((await imported("other/use.js", "fd2-cn+./a+b.yaml")).about.parameters).toEqual(["q"]);
  expect(types()).not.toContain("parameter:");
});

test.each([
  ["fd2-cn+./bad.yaml", /bad\.yaml:6:1.*Did you mean "initial"/],
  ["fd2-cm+./bad.yaml", /Did you mean "fd2-cn"/],
  ["bad.yaml", /does not name a scheme and a problem/],
])("%s is refused", (pair, words) => expect(imported(`${pair}.js`.replace(/[/+]/g, ""), pair)).rejects.toThrow(words));
