/** NumPy's archive: a zip file of arrays in the NPY format, version 1.0 (see `numpy.lib.format`). */
import { endianness, tmpdir } from "node:os";
import { join } from "node:path";
import { strToU8, Zip, ZipPassThrough } from "fflate";
import { InputError } from "../../../numerics/errors.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { shapeOf, snapshotOf, staggeredOf, totalsOf } from "../../../report/data/snapshots/snapshot.ts";
import { type Draft, isSpecial } from "../files.ts";
import type { Destination, Writer } from "./writer.ts";

/** The zip files that fflate writes end at 4 GiB. This leaves room for their headers. */
const MAX_BYTES = 2 ** 32 - 2 ** 24;

interface NumpyArray {
  shape: readonly number[];
  /** Pairs of real and imaginary parts. */
  complex?: boolean;
  values: Float64Array;
}

const bytesOf = (values: Float64Array) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

function header(shape: readonly number[], complex = false): Uint8Array {
  const type = (endianness() === "LE" ? "<" : ">") + (complex ? "c16" : "f8");
  const keys = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((n) => `${n},`).join(" ")})}`;
  // The data start at a multiple of 64 bytes, of which the signature and this length take 10.
  const length = Math.ceil((keys.length + 11) / 64) * 64 - 10;
  const text = strToU8(`${keys.padEnd(length - 1)}\n`);
  return Uint8Array.of(0x93, ...strToU8("NUMPY"), 1, 0, length & 255, length >> 8, ...text);
}

/** Shapes list the last axis first, so that u[k, j] lies at x[j] and y[k]. */
function arraysOf(solver: Solver): { axes: Map<string, NumpyArray>; others: Map<string, NumpyArray> } {
  const snapshot = snapshotOf(solver);
  const shape = shapeOf(snapshot).reverse();
  const columns = new Map([...snapshot.positions, ...snapshot.values]);
  const { invariants, front } = totalsOf(solver);
  const scalar = (value: number) => ({ shape: [], values: Float64Array.of(value) });
  const others = new Map<string, NumpyArray>([["t", scalar(solver.t)]]);
  for (const [name, values] of columns) {
    const [, part, field, exact] = /^(re|im)\((.*)\)(.*)$/.exec(name) ?? [];
    if (!part) others.set(name, { shape, values });
    const imaginary = part === "re" && columns.get(`im(${field})${exact}`);
    if (!imaginary) continue;
    const pairs = new Float64Array(2 * values.length).map((_, i) => (i % 2 ? imaginary : values)[i >> 1]);
    others.set(field + exact, { shape, complex: true, values: pairs });
  }
  const axes = [...snapshot.axes];
  for (const name of solver.components) {
    const staggered = staggeredOf(solver, name);
    if (!staggered) continue;
    others.set(`${name} staggered`, { shape: shapeOf(staggered).reverse(), values: staggered.values });
    axes.push(...staggered.axes.map(([axis, points]) => [`${axis} of ${name}`, points] as const));
  }
  for (const [name, value] of Object.entries(invariants)) others.set(`invariant ${name}`, scalar(value));
  if (front !== undefined) others.set("front position", scalar(front));
  return { axes: new Map(axes.map(([name, values]) => [name, { shape: [values.length], values }])), others };
}

/** An array at each snapshot. A zip file holds one array after another, so the snapshots wait in a file of their own. */
interface Stack extends Omit<NumpyArray, "values"> {
  /** The number of values in the longest snapshot. A moving front or an adaptive mesh leaves fewer, and the rest are NaN. */
  size: number;
  /** Where each snapshot waits. */
  places: ({ position: number; length: number } | undefined)[];
}

export function npzWriter({ path, snapshots, draft }: Destination): Writer {
  const stacks = new Map<string, Stack>();
  let waiting: Draft;
  let [count, bytes] = [0, 0];

  function checkSize(arrays: Iterable<NumpyArray>, times: number): void {
    const total = times * [...arrays].reduce((sum, { values }) => sum + values.byteLength, 0);
    if (total <= MAX_BYTES) return;
    const reason = `this would take ${(total / 2 ** 30).toFixed(1)} GiB, and .npz files are written up to 4 GiB.`;
    throw new InputError(reason, "Take fewer snapshots, or write .vtk, which has a file for each.", [], path);
  }

  function* rowsOf({ size, places }: Stack) {
    for (let n = 0; n < count; n++) {
      const { position = 0, length = 0 } = places[n] ?? {};
      yield waiting.read(position, length);
      yield bytesOf(new Float64Array(size - length / 8).fill(Number.NaN));
    }
  }

  return {
    watch(solver) {
      if (solver.steps === 0) checkSize(arraysOf(solver).others.values(), snapshots || 1);
    },
    add(solver) {
      const { axes, others } = arraysOf(solver);
      waiting ??= draft(isSpecial(path) ? join(tmpdir(), "snapshots") : path);
      for (const [name, { values, ...kind }] of solver.front || solver.remeshing ? [...axes, ...others] : others) {
        const stack = stacks.get(name) ?? { ...kind, size: values.length, places: [] };
        if (values.length > stack.size) [stack.size, stack.shape] = [values.length, kind.shape];
        stacks.set(name, stack);
        stack.places[count] = { position: bytes, length: values.byteLength };
        waiting.write(bytesOf(values));
        bytes += values.byteLength;
      }
      count++;
    },
    finish(solver, record) {
      const { axes, others } = arraysOf(solver);
      const file = draft();
      const zip = new Zip((error, data) => {
        if (error) throw error;
        file.write(data);
      });
      const store = (entryName: string, ...lists: Iterable<Uint8Array>[]) => {
        const entry = new ZipPassThrough(entryName);
        zip.add(entry);
        for (const list of lists) for (const part of list) entry.push(part);
        entry.push(new Uint8Array(0), true);
      };
      for (const [key, { shape, complex, values }] of [...axes, ...others])
        if (!stacks.has(key)) store(`${key}.npy`, [header(shape, complex), bytesOf(values)]);
      for (const [key, stack] of stacks)
        store(`${key}.npy`, [header([count, ...stack.shape], stack.complex)], rowsOf(stack));
      store("record.json", [strToU8(JSON.stringify(record))]);
      zip.end();
      return (name) => [[name, file]];
    },
  };
}
