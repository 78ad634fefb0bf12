// Random formulas in a and b, each with a closure that computes it. They are finite for a and b near 1.
import fc from "fast-check";

const leaf = fc.oneof(
  fc.constant({ text: "a", value: (p) => p }),
  fc.constant({ text: "b", value: (_, q) => q }),
  fc.constantFrom(2, 3, 6).map((n) => ({ text: `sqrt(${n})`, value: () => Math.sqrt(n) })),
  fc.integer({ min: -4, max: 4 }).map((n) => ({ text: `(${n}/3)`, value: () => n / 3 })),
);

const FORMS = [
  [(x, y) => `(${x} + ${y})`, (x, y) => x + y],
  [(x, y) => `(${x} - ${y})`, (x, y) => x - y],
  [(x, y) => `(${x}*${y})`, (x, y) => x * y],
  [(x, y) => `(${x}/(1 + ${y}^2))`, (x, y) => x / (1 + y ** 2)],
  [(x) => `(-${x}^2)`, (x) => -(x ** 2)],
  [(x) => `sqrt(2 + ${x}^2)`, (x) => Math.sqrt(2 + x ** 2)],
  [(x) => `(-(1 + ${x}^2)^(-1/3))`, (x) => -((1 + x ** 2) ** (-1 / 3))],
  [(x) => `sin(${x})`, Math.sin],
  [(x) => `exp(tanh(${x}))`, (x) => Math.exp(Math.tanh(x))],
];

const deeper = (inner) =>
  fc.oneof(
    { arbitrary: leaf, weight: 1 },
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constantFrom(...FORMS), inner, inner).map(([[write, compute], x, y]) => ({
        text: write(x.text, y.text),
        value: (p, q) => compute(x.value(p, q), y.value(p, q)),
      })),
    },
  );

export const formulas = deeper(deeper(deeper(leaf)));
