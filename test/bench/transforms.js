// Our forward transform beside others. The packages are no dependencies: each is tried if Node can find it.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import "../../dist/index.js";
import { loadSource } from "../../dist/study/compile/source.js";
import { COMPILER, here, PYTHON } from "./contenders.js";

export const SHAPES = {
  "1,024 complex": { counts: [1024], complex: true },
  "1,024 real": { counts: [1024], complex: false },
  "1,000 complex": { counts: [1000], complex: true },
  "1,009 complex": { counts: [1009], complex: true },
  "256^2 complex": { counts: [256, 256], complex: true },
};

const OURS = `import { FourierAxis, SpectralGrid } from "schemegen/numerics";
export const gridOf = (counts: number[], complex: boolean) =>
  new SpectralGrid(counts.map((cells) => new FourierAxis({ cells, h: 1, at: Number } as never)), complex);`;

const require = createRequire(import.meta.url);
const noise = (length) => Float64Array.from({ length }, (_, j) => Math.sin(j * j));
const isPowerOfTwo = ([length, ...more]) => more.length === 0 && (length & (length - 1)) === 0;

/** The least microseconds of many short samples, some of which no other process interrupts. */
function best(transform, size) {
  const calls = Math.ceil(2e4 / size);
  let least = Number.POSITIVE_INFINITY;
  for (let sample = 0; sample < Math.min(300, 60 * calls); sample++) {
    const start = performance.now();
    for (let k = 0; k < calls; k++) transform();
    least = Math.min(least, (1e3 * (performance.now() - start)) / calls);
  }
  return least;
}

async function ours(options) {
  const { gridOf } = await loadSource(OURS, options);
  return ({ counts, complex }) => {
    const grid = gridOf(counts, complex);
    const [values, modes] = [noise(grid.atNodes().length), grid.inModes()];
    return () => grid.forward(values, modes);
  };
}

/** Each gives a function that transforms a shape once, if it can. One that works in place starts from a copy. */
const PACKAGES = {
  "fft.js": (FFT, { counts, complex }, size) => {
    if (!isPowerOfTwo(counts)) return undefined;
    const [plan, values, modes] = [new FFT(size), noise((complex ? 2 : 1) * size), noise(2 * size)];
    return complex ? () => plan.transform(modes, values) : () => plan.realTransform(modes, values);
  },
  "fourier-transform": ({ fft, cfft }, { counts, complex }, size) => {
    if (!isPowerOfTwo(counts)) return undefined;
    const [values, re, im] = [noise(size), noise(size), noise(size)];
    return complex ? () => cfft(copied(values, re), copied(values, im)) : () => fft(values);
  },
  "ndarray-fft": (fft, { counts, complex }, size) => {
    const [values, re, im] = [noise(size), noise(size), noise(size)];
    const view = (data) => require("ndarray")(copied(values, data), counts);
    return complex ? () => fft(1, view(re), view(im)) : undefined;
  },
};

function copied(from, to) {
  to.set(from);
  return to;
}

/** For each contender, its microseconds on each shape; or nothing, if it is not installed. */
export async function transforms() {
  const shapes = Object.values(SHAPES);
  const timed = (make) =>
    shapes.map((shape) => {
      const size = shape.counts.reduce((a, b) => a * b);
      const transform = make(shape, size);
      return transform && best(transform, size);
    });
  const rows = {
    TypeScript: timed(await ours({})),
    native: COMPILER && timed(await ours({ backend: "native", threads: 1 })),
    SciPy:
      PYTHON &&
      JSON.parse(execFileSync(PYTHON.command, ["-B", here("baselines/transforms.py"), JSON.stringify(shapes)])),
  };
  for (const [name, make] of Object.entries(PACKAGES)) {
    try {
      const library = require(name);
      rows[name] = timed((shape, size) => make(library, shape, size));
    } catch (error) {
      if (error.code !== "MODULE_NOT_FOUND") throw error;
      rows[name] = undefined;
    }
  }
  return rows;
}
