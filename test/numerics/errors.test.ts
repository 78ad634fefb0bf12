import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, RunError, run } from "schemegen";
import { expect, test } from "vitest";
import { blaming, within } from "../../src/numerics/errors.ts";
import { workspace } from "../cli/shell.ts";

test("an error that is made without a code has the general one", () => {
  expect(new InputError("it is wrong.", "Mend it.", ["a"], "file").code).toBe("invalid");
  expect(new RunError(1, "it failed.").code).toBe("failed");
});

test("an error keeps its code when it is given a place or a further line", () => {
  const fail = () => {
    throw new InputError("it is wrong.", "Mend it.", [0]).with({ code: "form" });
  };
  expect(() => blaming("file", () => within(["time"], fail))).toThrow(
    expect.objectContaining({ code: "form", message: "file: time[0]: it is wrong. Mend it." }),
  );
  expect(new RunError(1, "it failed.", "singular").adding("More.").code).toBe("singular");
});

test.each([
  ["syntax", "fd2-cn", "u_t = u_xx + (u"],
  ["syntax", "fd2-cn", "*u_xx"],
  ["form", "ewi-fourier", "u_t = u_xx"],
  ["not-found", "fd2-nc", "u_t = u_xx"],
  ["blow-up", "fd4-rk4", "u_t = 1000*u_xx"],
])("the code is %s for %s on %s", async (code, scheme, equation) => {
  const file = join(workspace().folder, "problem.yaml");
  const rest = "domain: {x: [0, 1]}\ntime: [0, 1]\ninitial: {u: sin(2*pi*x)}\nboundary: periodic";
  writeFileSync(file, `name: coded\nequations:\n  - ${equation}\n${rest}\n`);
  await expect(run(scheme, file, { cells: 16, dt: 0.01 })).rejects.toMatchObject({ code });
});
