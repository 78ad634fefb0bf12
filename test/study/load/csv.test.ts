// Files of rows as people save them, and the places where a problem may read them.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { allowRead, compile, run, sweep } from "schemegen";
import { describe, expect, onTestFinished, test } from "vitest";
import { readSeries } from "../../../src/study/load/csv/series.ts";
import { workspace } from "../../cli/shell.ts";
import { failure, THOROUGH } from "../../support.ts";

const NAMED = { by: "time", value: "temperature" };
const read = (text, layout = NAMED, clock = {}) => {
  const { by, values } = readSeries(text, layout, clock);
  return [[...by], [...values]];
};

test.each([
  ["commas", "time,temperature\n0,1.5\n3600,-2\n7200,1200.25"],
  ["semicolons and decimal commas", "time;temperature\n0;1,5\n3600;-2\n7200;1200,25\n"],
  ["marks of thousands", "time;temperature\n0;1,5\n3.600;−2\n7.200;1.200,25\n"],
  ["quoted decimal commas", 'time,temperature\n0,"1,5"\n3600,-2\n7200,"1 200,25"\n'],
  ["tabs, case and units", " Time (s)\tnote\tTEMPERATURE [°C]\n0\ta, b\t1.5\n3.6e3\t\t-2\n7200\t\t1,200.25\n"],
  [
    "a title, units and empty rows",
    "Station 4, roof\n\ntemperature,time\n°C,s\n1.5,0\n,\n\n-2,3600\n# reset\n1200.25,7200\n",
  ],
  ["dates", "time,temperature\n2024-02-29 23:00,1.5\n2024-03-01,-2\n2024-03-01T01:00:00,1200.25"],
  ["zones", "time,temperature\n2024-03-31T01:00+01:00,1.5\n2024-03-31T03:00+02:00,-2\n2024-03-31T02:00Z,1200.25"],
  ["dates with points", "time;temperature\n01.02.2024 23:00;1,5\n02.02.2024 00:00;-2\n02.02.2024 01:00;1200,25"],
  ["the month first", "time,temperature\n1/31/24 11:00 PM,1.5\n2/1/24 12:00 AM,-2\n2/1/24 1:00 AM,1200.25"],
  ["names of months", 'time,temperature\n"Jan 31, 2024 23:00",1.5\n1 Feb 2024,-2\n01-Feb-2024 01:00,1200.25'],
  ["times of day", "time,temperature\n0:00,1.5\n01:00:00,-2\n2:00 am,1200.25"],
])("a file with %s", (_, text) => {
  expect(read(text)).toEqual([
    [0, 3600, 7200],
    [1.5, -2, 1200.25],
  ]);
});

test("a spreadsheet's serial dates are read on request, and are otherwise warned of", () => {
  const file = (heading) => `${heading},T\n45747.5,1\n45748,2\n45748.25,3`;
  const layout = { dates: "serial", origin: "2025-03-31", unit: "hours" };
  expect(read(file("Date"), layout)[0]).toEqual([12, 24, 30]);
  const warnings = (heading, dates) => readSeries(file(heading), { dates }).warnings;
  expect(warnings("Date")).toEqual([expect.stringContaining("2025-03-31")]);
  expect([warnings("Date", "none"), warnings("time (s)"), warnings("pressure")].flat()).toEqual([]);
});

test("the layout settles what a file leaves open", () => {
  expect(read("0;1,5\n2;3", {})).toEqual([
    [0, 2],
    [1.5, 3],
  ]);
  expect(read("a,b,c\n1,0,5\n2,1,NA\n3,2,7", { by: 2, value: 3, missing: "skip" })).toEqual([
    [0, 2],
    [5, 7],
  ]);
  const dated = "day,at,T\n01/02/2024,6:00,1\n01/03/2024,6:00,2";
  const layout = { by: ["day", "at"], value: "T", unit: "days" };
  expect(read(dated, { ...layout, dates: "month-first" })[0]).toEqual([0, 1]);
  expect(read(dated, { ...layout, dates: "day-first", origin: "2024-02-01" })[0]).toEqual([0.25, 29.25]);
  // A second file keeps the clock of the first.
  const { clock } = readSeries(dated, { ...layout, dates: "month-first" });
  expect(read("time,temperature\n2024-01-03 18:00,1", NAMED, clock)[0]).toEqual([1.5]);
});

test.each([
  ["time,temperature\n0,1\n\n1,\n", /row 4, column "temperature", the cell has no value/],
  ["time,temperature\n0,1\nTotal,1\n", /row 3, column "time", "Total" is no number/],
  ["time,temperature\n0,1,5\n1,2,5\n", /row 2 has 3 cells/],
  ["time;temperature\n0;1.234\n1;2\n", /row 2.*"1.234" may have a decimal mark or a mark of thousands/],
  ["time;temperature\n0;1,5\n1;2.5\n", /row 3.*decimal mark ","/],
  ["time,temperature\n01/02/2024,1\n01/03/2024,2\n", /row 2.*the day or the month first/],
  ["time,temperature\n2023-02-28,1\n2023-02-29,2\n", /row 3.*is no date/],
  ["time,temperature\n2024-01-01T00:00Z,1\n2024-01-01T01:00,2\n", /row 3.*no time zone/],
  ["time,Temperature (in),Temperature (out)\n0,1,2\n", /columns 2 and 3/],
  ["time,temprature\n0,1\n", /Did you mean "temprature"/],
  ['time,temperature\n0,"1\n1,2\n', /row 2 has a quotation mark/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

describe("a problem's file", () => {
  const problem = (file) => `name: heated
equations: u_t = u_xx + g(t)
tables: {g: {file: "${file}"}}
domain: {x: [0, 1]}
time: [0, 1]
initial: {u: 0}
boundary: periodic
probes: {mean: integral(u)}`;
  const GRID = { cells: 4, dt: 0.5 };
  const constant = (value) => `t,g\n0,${value}\n1,${value}\n`;

  test("is run with the rows that its table has now, in any encoding, and is never written over", async () => {
    const { path, read: contents } = workspace({ "p.yaml": problem("g.csv"), "g.csv": constant(2) });
    const mean = async (options) => (await run("fd2-cn", path("p.yaml"), { ...GRID, ...options })).probes.mean;
    expect(await mean()).toBeCloseTo(2, 12);
    writeFileSync(path("g.csv"), `\ufeff${constant(3).replaceAll("\n", "\r\n")}`, "utf16le");
    expect(await mean()).toBeCloseTo(3, 12);
    writeFileSync(path("g.csv"), "t,g\n0,1\n\n1,1\n0.5,1\n");
    await expect(mean()).rejects.toThrow(/g\.csv: row 5 is at 0\.5, before 1 in row 4/);
    writeFileSync(path("g.csv"), "t,g\n0,1\n0.75,1\n");
    await expect(mean()).rejects.toThrow(/g\(1\) is out of range.*0\.75 in row 3 of g\.csv/);
    await expect(mean({ out: path("g.csv") })).rejects.toThrow(/is the input/);
    expect(contents("g.csv")).toBe("t,g\n0,1\n0.75,1\n");
  });

  test("reads below its own folder, unless more is allowed", async () => {
    const { folder, path } = workspace({ "secret.csv": constant(2) });
    mkdirSync(path("own"));
    symlinkSync(path("secret.csv"), path("own/link.csv"));
    symlinkSync(folder, path("own/up"));
    const compiled = (file) => {
      writeFileSync(path("own/p.yaml"), problem(file));
      return compile("fd2-cn", path("own/p.yaml"));
    };
    for (const file of [
      "../secret.csv",
      path("secret.csv"),
      "link.csv",
      "up/secret.csv",
      "up/none.csv",
      "../own2/a.csv",
    ])
      expect((await failure(compiled(file))).message, file).toMatch(/p\.yaml:3.*outside the folder of this problem/);
    onTestFinished(() => void delete process.env.SCHEMEGEN_ALLOW_READ);
    allowRead(folder);
    expect((await compiled("link.csv")).createSolver(GRID).advance().probes().mean).toBeCloseTo(2, 12);
  });

  test.runIf(THOROUGH)("is swept with its probes, and a sweep of other rows is not resumed", async () => {
    const { path } = workspace({ "p.yaml": problem("g.csv"), "g.csv": constant(2) });
    const swept = () => sweep("fd2-cn", path("p.yaml"), { ...GRID, workers: 1, out: path("runs.jsonl") });
    expect((await swept()).runs[0].probes.mean).toBeCloseTo(2, 12);
    writeFileSync(path("g.csv"), constant(3));
    await expect(swept()).rejects.toThrow(/holds another sweep/);
  });
});
