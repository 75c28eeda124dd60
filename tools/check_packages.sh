#!/bin/bash
# Installs the committed code in the three ways that users do, and solves a model from an empty folder.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$project" "$work/source"
"$project/.venv/bin/python" -m build --outdir "$work/dist" "$work/source" >"$work/build.log"
if grep -q -e -march= "$work/build.log"; then
    echo "the wheel is tied to this processor" >&2
    exit 1
fi

for package in "$work"/dist/* "git+file://$project"; do
    folder=$(mktemp -d -p "$work")
    mkdir "$folder/empty" && cd "$folder/empty"
    "$project/.venv/bin/python" -m venv "$folder/venv"
    "$folder/venv/bin/pip" install --quiet "$package" jinja2 plotly
    cat >model.mzn <<'MODEL'
include "all_different.mzn";
include "learned/polygon.mzn";
array[1..3] of var 0..49: x;
constraint all_different(x) /\ polygon_learned(x[1], x[2]);
solve maximize sum(x);
output ["best: \(sum(x))\n"];
MODEL
    HOME=$folder "$folder/venv/bin/fzn-adaptive" register >/dev/null
    HOME=$folder minizinc --solver adaptive -p 2 --report run.html model.mzn >answer.txt
    grep -q "^best: 125$" answer.txt && grep -q "^==========$" answer.txt && test -s run.html || exit 1
    echo "works: $package"
done
