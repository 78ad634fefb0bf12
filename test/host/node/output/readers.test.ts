// Result files, read back by NumPy and by VTK. A test is skipped without its reader, but for `--mode viewers`.
import { execFileSync, spawnSync } from "node:child_process";
import { run } from "schemegen";
import { expect, test } from "vitest";
import { workspace } from "../../../cli/shell.ts";
import { manufactured } from "../../../support.ts";

const found = new Map();

/** Reads files with the first Python that has `module`. */
function readerOf(module, skip) {
  const has = (python) => spawnSync(python, ["-c", `import numpy, ${module}`]).status === 0;
  if (!found.has(module)) found.set(module, ["/usr/bin/python3", "python3"].find(has));
  const python = found.get(module);
  skip(!python && import.meta.env.MODE !== "viewers", `no Python with ${module} was found`);
  return (...files) =>
    JSON.parse(execFileSync(python, ["test/host/node/output/read-back.py", ...files], { maxBuffer: 2 ** 26 }));
}

// The scheme is exact for this solution, which tells every axis from the others.
const solution = (t, x, y, z) => t + x + 10 * y + 100 * z;
const block = manufactured({
  equations: ["u_t = u_xx + u_yy + u_zz"],
  domain: { x: [0, 1], y: [-1, 1], z: [2, 3] },
  exact: { u: "t + x + 10*y + 100*z" },
});
const runBlock = (out) => run("fd2-cn", block, { cells: [4, 5, 6], dt: 0.125, snapshots: 3, out });
const close = (value) => expect.closeTo(value, 8);

test("NumPy finds u[n, l, k, j] at t[n], z[l], y[k] and x[j]", async ({ skip }) => {
  const read = readerOf("numpy", skip);
  const file = workspace().path("u.npz");
  await runBlock(file);
  const [{ t, x, y, z, u, "record.json": record }] = read(file);
  expect([t, x, record.cells]).toEqual([
    [0, 0.125, 0.25],
    [0, 0.25, 0.5, 0.75, 1],
    [4, 5, 6],
  ]);
  expect(u).toEqual(t.map((s) => z.map((c) => y.map((b) => x.map((a) => close(solution(s, a, b, c)))))));
});

test("NumPy reads an uneven mesh, and a front that uses its mesh up", async ({ skip }) => {
  const read = readerOf("numpy", skip);
  const { path } = workspace();
  const knots = [0, 0.2, 0.5, 0.9, 1];
  const { solver } = await run("keller-box", "heat-sine", { set: { knots }, dt: 0.05, out: path("a.npz") });
  const melted = await run("cubic-stefan", "doedel-stefan-quadratic", { cells: 10, snapshots: 3, out: path("b.npz") });
  const [uneven, { x, u, "front position": front }] = read(path("a.npz"), path("b.npz"));
  expect(uneven).toMatchObject({ t: solver.t, x: knots, u: [...solver.values()] });
  expect(x.map((row) => row.findLast((point) => point !== null))).toEqual(front.map(close));
  expect(u.at(-1)).toEqual(x[0].map((_, j) => melted.solver.values()[j] ?? null));
});

test("VTK finds each value at its point, in each file of the series", async ({ skip }) => {
  const read = readerOf("vtkmodules.vtkIOLegacy", skip);
  const { path, read: text } = workspace();
  await runBlock(path("u.vtk"));
  const files = [...JSON.parse(text("u.vtk.series")).files, { name: "u.vtk", time: 0.25 }];
  const levels = read(...files.map(({ name }) => path(name)));
  expect(levels.map(({ time }) => time)).toEqual([0, 0.125, 0.25, 0.25]);
  for (const [n, { title, cells, points, values }] of levels.entries()) {
    const expected = points.map((point) => close(solution(files[n].time, ...point)));
    expect([cells, values]).toEqual([4 * 5 * 6, { u: expected, u_exact: expected }]);
    expect(title).toMatch(/^schemegen .*: fd2-cn on manufactured/);
  }
});

// An exact solution of no symmetry, as a function of the place and not of the grid.
const blob = (x, y) => Math.exp(-((x - 1) ** 2) - y ** 2);
const SPECTRAL = {
  "a disc": {
    scheme: "polar-chebyshev",
    grid: { cells: [32, 32], dt: 0.125 },
    equations: ["u_tt = u_rr + u_r/r + diff(diff(u, theta), theta)/r^2"],
    manufactured: true,
    coordinates: "polar",
    domain: { r: [0, 3], theta: [0, "2*pi"] },
    initial: { u: "exact", u_t: "exact" },
    boundary: { outer: ["u = exact"] },
    exact: { u: "(1 + 2*i)*exp(-(r*cos(theta) - 1)^2 - (r*sin(theta))^2)" },
    expected: blob,
  },
  "a grid that turns": {
    scheme: "fourier-strang",
    grid: { cells: 32, dt: 0.125 },
    equations: ["u_t = 2*(x*u_y - y*u_x)"],
    rotatingFrame: 2,
    domain: { x: [-6, 6], y: [-6, 6] },
    initial: { u: "(1 + 2*i)*exp(-(x - 1)^2 - y^2)" },
    boundary: "periodic",
    expected: (x, y) => blob(x * Math.cos(0.5) - y * Math.sin(0.5), x * Math.sin(0.5) + y * Math.cos(0.5)),
  },
};

test.for(Object.keys(SPECTRAL))("both find a complex field in its place on %s", async (name, { skip }) => {
  const read = readerOf("vtkmodules.vtkIOLegacy", skip);
  const { scheme, grid, expected, ...problem } = SPECTRAL[name];
  const files = ["u.npz", "u.vtk"].map(workspace().path);
  await run(scheme, { name: "blob", time: [0, 0.25], ...problem }, { ...grid, out: files });
  const [arrays, { points, values }] = read(...files);
  const parts = (places) => [1, 2].map((part) => places.map(([x, y]) => expect.closeTo(part * expected(x, y), 5)));
  expect([values["re(u)"], values["im(u)"]]).toEqual(parts(points));
  const [x, y] = ["x", "y"].map((key) => (arrays[`${key} position`] ?? arrays[key]).flat());
  expect([arrays.u.re.flat(), arrays.u.im.flat()]).toEqual(parts(x.map((a, i) => [a, y[i]])));
});

test("VTK finds every field, whatever its name", async ({ skip }) => {
  const read = readerOf("vtkmodules.vtkIOLegacy", skip);
  const { path, read: text } = workspace();
  const long = "w".repeat(300);
  const fields = ["u", "metadata", "MetaData2", "NULL_ARRAY", long, `${long}b`, "u_exact"];
  const each = (value) => Object.fromEntries(fields.map((name, k) => [name, value(k + 1)]));
  const problem = {
    name: "names",
    equations: fields.map((name) => `${name}_t = ${name}_xx`),
    domain: { x: [0, 1] },
    time: [0, 0.1],
    initial: each(String),
    exact: each(String),
    boundary: "periodic",
  };
  const { warnings } = await run("fd2-cn", problem, { cells: 4, dt: 0.1, out: path("u.vtk") });
  const { arrays } = JSON.parse(text("u.vtk.json"));
  const found = Object.entries(read(path("u.vtk"))[0].values).map(([name, [value]]) => [arrays[name] ?? name, value]);
  expect(found.map(([name, value]) => [name.replace(" ", "_"), value])).toEqual(
    ["", "_exact"].flatMap((suffix) => fields.map((name, k) => [name + suffix, close(k + 1)])),
  );
  expect(warnings).toHaveLength(Object.keys(arrays).length);
});
