// WebAssembly against TypeScript. The two agree to the last bit, which is what lets a run choose between them unseen.
import { execFileSync } from "node:child_process";
import { compile, generate, InputError, RunError, run } from "schemegen";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fasterModule } from "../../../src/study/compile/backend.ts";
import { compiledOf, loadSource, sourceOf } from "../../../src/study/compile/source.ts";
import { loadWasm } from "../../../src/study/kernels/wasm.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { distance, failure, THOROUGH } from "../../support.ts";
import { SCHEMES, solve, systemOf } from "../catalogue.ts";

const EVERYTHING = import.meta.env.MODE === "all";
const MECHANISMS = THOROUGH ? /^(quintic-radau|adi-compact4|fourier-etdrk4|muscl-ssp2|yee|douglas)$/ : /^muscl-ssp2$/;

const wave = (source: string) => ({
  name: "wave",
  equations: [`u_tt = u_xx + u_yy + ${source}`],
  parameters: { a: 1 },
  domain: { x: [0, 1], y: [0, 1] },
  time: [0, 0.1],
  initial: { u: "sin(pi*x)*sin(2*pi*y)", u_t: "0" },
  boundary: { all: ["u = 0"] },
});
const CUBIC = wave("-a*u^3");
const GRID = { cells: [61, 50], dt: 0.005 };

function expectIdentical(found, wanted) {
  expect(found.t).toBe(wanted.t);
  for (const name of wanted.components) expect(distance(found.values(name), wanted.values(name)), name).toBe(0);
}

afterEach(() => vi.unstubAllGlobals());

test.each(SCHEMES.filter((name) => EVERYTHING || MECHANISMS.test(name)))("agrees on %s", async (name) => {
  const source = sourceOf(await systemOf(name));
  const taken = [];
  const module = await loadWasm(source, (_, each) => taken.push(each));
  expectIdentical(solve(module, [49, 24, 12]), solve(await loadSource(source), [49, 24, 12]));
  expect([...new Set(taken)]).toEqual([true]);
});

test.runIf(THOROUGH)("transforms agree for every radix and layout", async () => {
  const source = `import { FourierAxis, SpectralGrid } from "schemegen/numerics";
    export function there(counts: number[], complex: boolean) {
      const axes = counts.map((cells) => new FourierAxis({ cells, h: 1, left: 0, right: cells, at: Number } as never));
      const grid = new SpectralGrid(axes, complex);
      const [values, modes] = [grid.atNodes().map((_, j) => Math.sin(j * j)), grid.inModes()];
      grid.forward(values, modes);
      grid.inverse(modes, values);
      return [...modes, ...values];
    }`;
  const places = new Set();
  const [fast, plain] = [
    await loadWasm(source, (place, taken) => taken && places.add(place)),
    await loadSource(source),
  ];
  for (const counts of [[2], [53], [420], [36, 20], [7, 106], [35, 4, 6], [160, 128]])
    for (const complex of [false, true])
      expect(distance(fast.there(counts, complex), plain.there(counts, complex))).toBe(0);
  // A whole transform is one call.
  expect([...places].join()).not.toMatch(/butterflies/);
  expect([...places].join()).toMatch(/transforms\/fft/);
});

describe("a solver in WebAssembly", () => {
  const both = () => Promise.all(["wasm", "typescript"].map((backend) => compile("fd2-leapfrog", CUBIC, { backend })));

  test("gives arrays of their own, which outlast other solvers, and can be changed, cloned and restored", async () => {
    const [found, wanted] = (await both()).map(({ createSolver }) => {
      const solver = createSolver(GRID).advance(0.05);
      const [values, state] = [solver.values(), solver.save()];
      for (const array of [values, solver.x, solver.own().values, state.bits])
        expect(array.buffer.byteLength).toBe(array.byteLength);
      createSolver({ cells: 200, dt: 0.001 }).step();
      return solver.advance(0.07).restore(state).clone().setParameters({ a: 9 }).advance();
    });
    expectIdentical(found, wanted);
  });

  test("stops where TypeScript does, on its last good level", async () => {
    const [found, wanted] = (await both()).map(({ createSolver }) => {
      const solver = createSolver({ ...GRID, parameters: { a: -1e5 } });
      expect(() => solver.advance()).toThrow(RunError);
      return solver;
    });
    expectIdentical(found, wanted);
  });

  test.runIf(THOROUGH)("takes its memory with it", () => {
    const script = `import { compile } from "schemegen";
      const { createSolver } = await compile("fd2-leapfrog", ${JSON.stringify(CUBIC)}, { backend: "wasm" });
      const held = () => createSolver({ cells: 400, dt: 0.001 }).step().step() && process.memoryUsage.rss();
      console.log(Math.max(...Array.from({ length: 150 }, held)));`;
    // Together they have touched over 900 MB. The system's own peak would count the process that started this one.
    expect(Number(execFileSync(process.execPath, ["--input-type=module", "-e", script]))).toBeLessThan(450e6);
  });
});

test("there is no file of WebAssembly to generate", async () => {
  expect((await failure(generate("fd2-cn", "heat-sine", { backend: "wasm" }))).message).toMatch(/has no file/);
});

describe("with no back end named", () => {
  const choice = async (scheme, problem, cells, steps) => {
    const compiled = compiledOf(await prepare(scheme, problem));
    return fasterModule(compiled, (await loadSource(compiled.source)).createSolver({ cells, dt: 1e-4 }), steps);
  };

  test("only a long run that gains takes WebAssembly", async () => {
    expect(await choice("fd2-leapfrog", CUBIC, 100, 1e6)).toBeDefined();
    expect(await choice("fd2-leapfrog", CUBIC, 100, 1e3)).toBeUndefined();
    expect(await choice("fd2-leapfrog", CUBIC, 20, 1e9)).toBeUndefined();
    expect(await choice("fd2-leapfrog", wave("sin(u)"), 100, 1e6)).toBeUndefined();
    expect(await choice("fd2-cn", "heat-sine", 5000, 1e9)).toBeUndefined();
  });

  test("an engine without it runs TypeScript, and refuses to be asked for it", async () => {
    vi.stubGlobal("WebAssembly", undefined);
    expect(await choice("fd2-leapfrog", CUBIC, 100, 1e6)).toBeUndefined();
    const error = await failure(run("fd2-leapfrog", CUBIC, { ...GRID, backend: "wasm" }));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/cannot run here.*Leave the back end out/);
  });
});
