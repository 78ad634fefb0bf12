// The transforms against the sum that defines them.
import { expect, test } from "vitest";
import { transformAlong } from "../../../src/numerics/transforms/fft.ts";
import { RealTransform } from "../../../src/numerics/transforms/real-fft.ts";
import { distance } from "../../support.ts";

/** Every radix in first, middle and last place; a convolution; whole and cut panels; and several lanes. */
const LENGTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 15, 16, 30, 47, 49, 53, 64, 90, 106, 125, 343];
const SHAPES = [
  ...LENGTHS.flatMap((length) => [1, 3, 17].map((stride) => ({ length, stride, lines: length < 100 ? 2 : 1 }))),
  { length: 32, stride: 1, lines: 1101 },
  { length: 24, stride: 50, lines: 31 },
];

const noise = (count) => Float64Array.from({ length: count }, (_, j) => Math.sin(1 + j * j));

/** The wave numbers below `kept`. */
function direct(values, { length, stride, lines }, sign, kept = length) {
  const [half, count] = [values.length / 2, kept * stride * lines];
  const [cos, sin] = [Math.cos, Math.sin].map((f) =>
    Array.from({ length }, (_, k) => f((sign * 2 * Math.PI * k) / length)),
  );
  const sums = new Float64Array(2 * count);
  for (let to = 0; to < count; to++) {
    const [k, line] = [Math.floor(to / stride) % kept, Math.floor(to / stride / kept)];
    for (let j = 0; j < length; j++) {
      const from = (line * length + j) * stride + (to % stride);
      const root = (j * k) % length;
      sums[to] += values[from] * cos[root] - values[half + from] * sin[root];
      sums[count + to] += values[from] * sin[root] + values[half + from] * cos[root];
    }
  }
  return sums;
}

test("complex transforms, apart and in place", () => {
  for (const shape of SHAPES) {
    const values = noise(2 * shape.length * shape.stride * shape.lines);
    const [transform, apart, inPlace] = [transformAlong(shape), values.map(() => 0), values.slice()];
    transform.apply(values, apart, false);
    transform.apply(inPlace, inPlace, true);
    expect(distance(apart, direct(values, shape, -1)), JSON.stringify(shape)).toBeLessThan(1e-14 * shape.length);
    expect(distance(inPlace, direct(values, shape, 1)), JSON.stringify(shape)).toBeLessThan(1e-14 * shape.length);
  }
});

test("real transforms, there and back", () => {
  for (const shape of SHAPES) {
    const { length, stride, lines } = shape;
    const values = noise(length * stride * lines);
    const wanted = direct([...values, ...values.map(() => 0)], shape, -1, (length >> 1) + 1);
    const [transform, modes, back] = [new RealTransform(shape), wanted.map(() => 9), values.map(() => 9)];
    transform.forward(values, modes);
    expect(distance(modes, wanted), JSON.stringify(shape)).toBeLessThan(1e-14 * length);
    transform.inverse(modes, back);
    const scaled = back.map((value) => value / length);
    expect(distance(scaled, values), JSON.stringify(shape)).toBeLessThan(1e-14);
  }
});
