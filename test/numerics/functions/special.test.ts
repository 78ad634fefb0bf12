import { expect, test } from "vitest";
import { cn, dn, ellipticK, erf, erfc, sn } from "../../../src/numerics/index.ts";

test("special functions have their tabulated values", () => {
  expect(erf(1)).toBeCloseTo(0.8427007929497149, 15);
  expect(erfc(3) / 2.209049699858544e-5).toBeCloseTo(1, 13);
  expect(ellipticK(0.5)).toBeCloseTo(1.8540746773013719, 14);
});

test("the Jacobi functions have their quarter period, and sn' = cn dn", () => {
  for (const m of [0, 0.3, 0.99]) expect(sn(ellipticK(m), m)).toBeCloseTo(1, 13);
  for (const m of [-0.5, 0.3, 1, 2.5])
    expect((sn(0.70001, m) - sn(0.69999, m)) / 2e-5).toBeCloseTo(cn(0.7, m) * dn(0.7, m), 8);
});
