#!/usr/bin/env bash
# Installs the package outside the checkout, from `npm pack` and from the committed tree, and uses it there.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export SCHEMEGEN_CACHE="$scratch/cache"

install() {
  cd "$(mktemp -d "$scratch/project.XXXXXX")"
  echo '{"private": true, "type": "module"}' >package.json
  npm install --no-audit --no-fund --prefer-offline "$1"
}

(cd "$root" && npm pack --silent --pack-destination "$scratch" >/dev/null)
install "$scratch"/*.tgz
bash "$root/scripts/use-install.sh"
node "$root/scripts/use-in-browser.js"

install "git+file://$root#$(git -C "$root" rev-parse HEAD)"
npx schemegen new mine.ts
npx schemegen run mine.ts heat-sine --cells 32 --dt 0.001
