#!/usr/bin/env bash
# Uses every command, and the library with its types, in a folder that has only the package installed.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
schemegen() {
  echo "schemegen $*"
  node_modules/.bin/schemegen "$@" >/dev/null
}

schemegen list
schemegen new mine.ts
schemegen new --problem my-problem
schemegen list --for cantilever-beam
schemegen solve my-problem.yaml --tol 1e-3 --out u.npz --out u.vtk --plot u.html
schemegen run mine.ts heat-sine --cells 32 --dt 0.001 --out u.csv --plot u.svg
schemegen run fourier-etdrk4 kdv-soliton --cells 128 --tol 1e-3 --out u.json
if command -v cc >/dev/null; then schemegen run fd2-cn heat-sine --cells 32 --dt 0.001 --backend native; fi
schemegen inspect fd2-cn heat-sine --html report.html --latex report.tex
schemegen generate mine.ts heat-sine -o solver.ts
schemegen generate mine.ts heat-sine --standalone -o standalone.ts
schemegen run fd2-bdf2 heat-sine --cells 32 --dt 0.001 --checkpoint run.state --resume
schemegen semidiscrete fd2-cn heat-sine --cells 8 --out ode
schemegen converge fd2-cn heat-sine --cells 8 --dt 0.01
for k in 1 2; do schemegen sweep fd2-cn heat-sine --cells 8,16 --dt 0.01 --shard $k/2 --out part$k.jsonl; done
schemegen merge part*.jsonl --out sweep.csv
schemegen compare heat-sine fd2-cn fd4-rk4 --seconds 0.01 --plot compare.svg
schemegen reproduce liu-wang
schemegen stencil --derivative 2 --offsets=-1,0,2
schemegen tableau radau2

cat >use.ts <<'EOF'
import { type SolveResult, type SweepReport, solve, sweep } from "schemegen";

const solved: SolveResult = await solve("heat-sine", { schemes: ["fd2-cn"], tol: 1e-3 });
const swept: SweepReport = await sweep("fd2-cn", "heat-sine", { cells: [8, 16], dt: 0.01 });
if (!(solved.errors.u.max < 1e-3 && swept.runs.length === 2)) throw new Error("the library gives wrong results");
EOF
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --skipLibCheck --outDir out use.ts solver.ts standalone.ts
node out/use.js

# The manual's examples of a solver as a component and in tests, with the types that the plugin writes.
examples() {
  awk '/^```/ { file = $2 ~ /^file=/ ? substr($2, 6) : ""; next } file { print > file }' "node_modules/schemegen/docs/$1"
}
examples how-to/component.md
for example in driven state lines; do node $example.mjs >/dev/null; done
for _ in 1 2; do schemegen run fd2-bdf2 burgers-front --cells 50 --dt 0.01 --checkpoint front.state --resume; done
schemegen semidiscrete p2-galerkin heat-plate --cells 8 --out plate

examples tutorials/test.md
ln -sfn "$root/node_modules/vitest" node_modules/vitest
node node_modules/vitest/vitest.mjs run
cat >typed.ts <<'EOF'
import * as rod from "schemegen:./flux.yaml+./rod.yaml";
import { converge } from "schemegen";

// @ts-expect-error The rod has no field v.
rod.createSolver({ cells: 8, dt: 0.01 }).values("v");
// @ts-expect-error Nor has it a parameter b.
await converge(rod, { cells: 8, dt: 0.01, parameters: { b: 0 } });
await converge(rod, { cells: 8, dt: 0.01, parameters: { a: 0 } });
EOF
cat >plugged.ts <<'EOF'
import schemegen from "schemegen/vite";
import { defineConfig } from "vitest/config";

export default defineConfig({ plugins: [schemegen({ types: false })] });
EOF
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --skipLibCheck --noEmit \
  solvers.d.ts rod.test.ts typed.ts plugged.ts
