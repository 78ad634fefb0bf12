import { expect, test, vi } from "vitest";
import { requireMemory } from "../../../src/host/node/memory.ts";

test("a grid that cannot fit is refused after a small trial", () => {
  let arrayBuffers = 0;
  const spy = vi.spyOn(process, "memoryUsage").mockImplementation(() => ({ arrayBuffers }));
  // Ten arrays of doubles.
  const createSolver = ({ cells }) => {
    arrayBuffers += 80 * (cells[0] + 8) * (cells[1] + 8);
  };
  const module = { about: { periodic: [false, false] }, createSolver };
  expect(() => requireMemory(module, { cells: 9992 }, 4e9)).toThrow(/needs 8 GB or more, and the machine has 4 GB/);
  expect(() => requireMemory(module, { cells: [9992, 4000] }, 4e9)).not.toThrow();
  expect(arrayBuffers).toBeLessThan(1e7);
  spy.mockRestore();
});
