// The native back end against TypeScript, on the tuned solver of each scheme of the catalogue.
import { compile, generate, InputError, RunError, run } from "schemegen";
import { afterEach, describe, expect, test, vi } from "vitest";
import { loadNative } from "../../../src/host/node/compiler/native.ts";
import { compiledOf, loadSource, sourceOf } from "../../../src/study/compile/source.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { distance, failure, thinned } from "../../support.ts";
import { expectSame, SCHEMES, solve, systemOf } from "../catalogue.ts";
import { NO_COMPILER } from "./support.ts";

const EVERYTHING = import.meta.env.MODE === "all";
/** A band with coupled stages, line and sparse solves, and transforms. */
const MECHANISMS = /^(quintic-radau|adi-compact4|fourier-etdrk4)$/;
const NAMES = SCHEMES.filter((name) => EVERYTHING || MECHANISMS.test(name));

const MIDPOINT = {
  name: "midpoint",
  space: { differences: { order: 2 } },
  time: {
    tableau: {
      A: [
        [0, 0],
        ["1/2", 0],
      ],
      b: [0, 1],
      c: [0, "1/2"],
    },
  },
};

describe.skipIf(NO_COMPILER)("the native back end", () => {
  afterEach(() => vi.unstubAllEnvs());

  test.each(NAMES)("agrees on %s, with every index checked", async (name) => {
    const source = sourceOf(await systemOf(name));
    const calls = new Map();
    const onCall = (place, taken) => calls.set(place, taken || calls.get(place));
    const native = await loadNative(source, { checked: true, onCall });
    expectSame(solve(native, [48, 24, 12]), solve(await loadSource(source), [48, 24, 12]));
    expect([...calls.keys()].some((place) => place.startsWith("solver.ts"))).toBe(true);
    expect([...calls].filter(([, taken]) => !taken)).toEqual([]);
  });

  test.runIf(EVERYTHING).each(NAMES)("agrees on %s, optimized", async (name) => {
    const source = sourceOf(await systemOf(name));
    const [native, plain] = [await loadNative(source, { threads: 2 }), await loadSource(source)];
    expectSame(solve(native, [240, 96, 32]), solve(plain, [240, 96, 32]));
  });

  test.each(thinned(["x < 0.37", "x^2 + y^2 < 0.37", "y < 0.37"], 3, 1))("agrees on layers at %s", async (inside) => {
    const problem = {
      name: "layers",
      equations: `(${inside} ? 2 : 7)*u_t = div((${inside} ? 1 + u^2 : 5)*grad(u))`,
      domain: { x: [0, 1], ...(inside.includes("y") && { y: [0, 1] }) },
      time: [0, 10],
      initial: { u: "x < 0.6 ? 1 : 0" },
      boundary: { all: "u_n + u = 0" },
    };
    const { source } = compiledOf(
      await prepare({ ...MIDPOINT, space: { differences: { order: 2, conservative: true } } }, problem),
    );
    const declined = [];
    const native = await loadNative(source, { checked: true, onCall: (place, taken) => taken || declined.push(place) });
    const stepped = ({ createSolver }) => createSolver({ cells: 12, dt: 1e-3 }).advance(5e-3);
    expectSame(stepped(native), stepped(await loadSource(source)));
    expect(declined).toEqual([]);
  });

  test("transforms agree for every radix and layout, with every index checked", async () => {
    const source = `import { FourierAxis, SpectralGrid } from "schemegen/numerics";
      export function there(counts: number[], complex: boolean) {
        const axes = counts.map((cells) => new FourierAxis({ cells, h: 1, left: 0, right: cells, at: Number } as never));
        const grid = new SpectralGrid(axes, complex);
        const [values, modes] = [grid.atNodes().map((_, j) => Math.sin(j * j)), grid.inModes()];
        grid.forward(values, modes);
        grid.inverse(modes, values);
        return [...modes, ...values];
      }`;
    const declined = [];
    const onCall = (place, taken) => taken || declined.push(place);
    const [native, plain] = [await loadNative(source, { checked: true, onCall }), await loadSource(source)];
    for (const counts of [[2], [53], [420], [36, 20], [7, 106], [35, 4, 6], [160, 128]]) {
      for (const complex of [false, true])
        expect(distance(native.there(counts, complex), plain.there(counts, complex)), `${counts}`).toBeLessThan(1e-13);
    }
    expect(declined).toEqual([]);
  });

  test("threads change no bit, and a point on a step in the data keeps its side", async () => {
    const problem = {
      name: "step",
      equations: ["u_tt = laplacian(u) - sin(u)"],
      domain: { x: [-0.3, 0.7], y: [0, 1] },
      time: [0, 0.01],
      initial: { u: "sign(x + y - 0.4)*sin(pi*y)", u_t: "0" },
      boundary: "periodic",
    };
    const choices = [{}, { backend: "native", threads: 1 }, { backend: "native", threads: 3 }];
    const solvers = [];
    for (const choice of choices)
      solvers.push((await compile(MIDPOINT, problem, choice)).createSolver({ cells: 300, dt: 0.001 }).advance());
    expectSame(solvers[1], solvers[0]);
    expect(distance(solvers[2].values(), solvers[1].values())).toBe(0);
  });

  test("a NaN stops a run as it does in TypeScript, and users' text stays out of the C", async () => {
    const problem = {
      name: "a */ #include",
      description: "independent\n*/ #error text",
      equations: ["u_t = double*u_xx + sqrt(u - NAN*t)"],
      parameters: { double: 0.001, NAN: 90 },
      domain: { x: [0, 1], y: [0, 1] },
      time: [0, 1],
      initial: { u: "2 + sin(2*pi*x)" },
      boundary: "periodic",
    };
    const options = { cells: 40, dt: 0.002 };
    const [plain, native] = [
      await failure(run(MIDPOINT, problem, options)),
      await failure(run(MIDPOINT, problem, { ...options, backend: "native" })),
    ];
    expect(native).toBeInstanceOf(RunError);
    expect(native.message).toBe(plain.message);
    const c = await generate(MIDPOINT, problem, { backend: "native" });
    expect(c).toMatch(/EXPORT int solver0/);
    expect(c).not.toMatch(/#error|a \*\/ #include/);
  });

  test.each([
    [
      "no-such-compiler",
      "",
      /needs a C compiler, and "no-such-compiler" was not found. Install .* TypeScript needs no/,
    ],
    [process.env.CC ?? "cc", "--no-such-flag", /could not build the kernels:\n.*no-such-flag/],
  ])("says what is wrong with the compiler %s %s", async (compiler, flags, message) => {
    vi.stubEnv("CC", compiler).stubEnv("SCHEMEGEN_CFLAGS", flags);
    const error = await failure(compile("fd2-cn", "heat-sine", { backend: "native" }));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

test.each([
  [{ backend: "gpu" }, /no back end "gpu". Choose typescript, wasm or native/],
  [{ backend: "native", threads: "1.5" }, /"1.5" is no number of threads/],
  [{ threads: 4 }, /TypeScript runs on one thread/],
])("%j is refused", async (options, message) => {
  expect((await failure(compile("fd2-cn", "heat-sine", options))).message).toMatch(message);
});
