import fc from "fast-check";
import { stencil } from "schemegen";
import { expect, test } from "vitest";
import { math } from "../support.ts";

test.each([
  [1, [-1, 0, 1], ["-3/4", "0", "3/4"], "1/4", 4, "-1/180"],
  [2, [-1, 0, 1], ["6/5", "-12/5", "6/5"], "1/10", 4, "-1/240"],
  [1, [-2, -1, 0, 1, 2], ["-1/36", "-7/9", "0", "7/9", "1/36"], "1/3", 6, "1/2100"],
])(
  "the compact formula for derivative %i on %j is the classical one",
  (derivative, offsets, weights, side, order, errorCoefficient) => {
    expect(stencil({ derivative, offsets, compact: [-1, 0, 1] })).toMatchObject({
      weights,
      compact: { weights: [side, "1", side] },
      order,
      errorCoefficient,
    });
  },
);

test("offsets may be fractions, and a formula may be exact", () => {
  expect(stencil({ derivative: 1, offsets: "-1/2,1/2" })).toMatchObject({
    weights: ["-1", "1"],
    order: 2,
    errorCoefficient: "1/24",
  });
  expect(stencil({ derivative: 0, offsets: [0, 1] })).toMatchObject({ weights: ["1", "0"], order: null });
});

test("on any offsets, the first power that is missed gives the error", () => {
  const offsets = fc.uniqueArray(fc.integer({ min: -5, max: 5 }), { minLength: 4, maxLength: 7 });
  fc.assert(
    fc.property(offsets, fc.integer({ min: 1, max: 3 }), (at, derivative) => {
      const { weights, order, errorCoefficient } = stencil({ derivative, offsets: at });
      for (let power = 0; power <= derivative + order; power++) {
        const moment = weights.reduce(
          (total, w, k) => total.add(math.fraction(w).mul(at[k] ** power)),
          math.fraction(0),
        );
        const expected = power === derivative ? "1" : power === derivative + order ? errorCoefficient : "0";
        expect(moment.div(math.factorial(power)).toFraction()).toBe(expected);
      }
    }),
    { numRuns: 30 },
  );
});

test.each([
  [{ derivative: 2, offsets: [0, 1] }, /offsets: 2 are too few/],
  [{ derivative: 1, offsets: [0, 1, "2/2"] }, /offsets: one is repeated/],
  [{ derivative: 1.5, offsets: [0, 1, 2] }, /no derivative of order 1.5/],
  [{ derivative: 1, offsets: [0, 1], compact: [1, 2] }, /compact: the derivative is not taken at offset 0/],
])("%j is refused", (options, message) => expect(() => stencil(options)).toThrow(message));
