import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { eigenvalues } from "../../../src/analyze/algebra/eigenvalues.ts";

test("a matrix that is similar to blocks of rotations has their eigenvalues, repeated ones too", () => {
  const block = fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: 0, max: 2 }));
  fc.assert(
    fc.property(fc.array(block, { minLength: 1, maxLength: 6 }), fc.nat(99), (blocks, seed) => {
      const n = 2 * blocks.length;
      const plain = Matrix.zeros(n, n);
      for (const [k, [re, im]] of blocks.entries())
        plain.setSubMatrix(
          [
            [re, -im],
            [im, re],
          ],
          2 * k,
          2 * k,
        );
      const basis = Matrix.eye(n).add(
        Matrix.from1DArray(
          n,
          n,
          Array.from({ length: n * n }, (_, i) => Math.sin(seed + i * i) / (2 * n)),
        ),
      );
      const found = eigenvalues(basis.mmul(plain).mmul(inverse(basis)).to2DArray()).map((z) =>
        z.map((part) => Math.round(part * 1e8) / 1e8 + 0).join(),
      );
      expect(found.sort()).toEqual(blocks.flatMap(([re, im]) => [`${re},${im}`, `${re},${-im}`]).sort());
    }),
  );
});

test("a cyclic shift, on which plain shifts make no progress, has the roots of unity", () => {
  const shift = Matrix.from1DArray(4, 4, [0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]);
  expect(eigenvalues(shift.to2DArray()).map((z) => Math.hypot(...z))).toEqual(Array(4).fill(expect.closeTo(1, 12)));
});
