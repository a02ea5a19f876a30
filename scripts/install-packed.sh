# Sourced from a folder with its own lockfile: installs its dependencies, and this project as a user would get it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
packed=$(mktemp -d)
trap 'rm -rf "$packed"' EXIT
(cd "$root" && node scripts/install-if-missing.mjs && npm pack --silent --pack-destination "$packed" >/dev/null)

quietly=(--ignore-scripts --no-audit --no-fund --prefer-offline --loglevel=error)
npm ci "${quietly[@]}"
npm install --no-save "${quietly[@]}" "$packed"/*.tgz
