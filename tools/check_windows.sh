#!/bin/bash
# check_windows.sh PYTHON_FOLDER EXTENSION PYTEST_ARGUMENT...: runs tests under Wine.
set -euo pipefail
python=$(realpath "$1") extension=$2
shift 2
work=$(mktemp -d)
# Wine's own C library lacks functions that numpy calls; Microsoft's comes with this Python.
# The rest keeps Wine from asking for Mono and Gecko, writing menus and waiting in a debugger.
export WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe="
export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8 OPENBLAS_NUM_THREADS=1
unset DISPLAY WAYLAND_DISPLAY PYTHONDONTWRITEBYTECODE PYTHONPYCACHEPREFIX
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$work"' EXIT

mkdir "$work/site"
cp -r fzn_adaptive "$work/site"
cp -r mznlib "$work/site/fzn_adaptive"
cp "$extension" "$work/site/fzn_adaptive/engine/_native.pyd"
export PYTHONPATH=Z:$work/site PYTHONSAFEPATH=1

# Python for Windows cannot take its streams from a file of Wine's host, so they are pipes.
on_windows() { : | timeout 900 wine "$@" 2>&1 | cat; }
on_windows winecfg -v win10 >"$work/setup.log" || { cat "$work/setup.log"; exit 1; }
# The command's launcher, made as pip makes it.
on_windows "$python/python.exe" -c 'import distlib.scripts, sysconfig
maker = distlib.scripts.ScriptMaker(None, sysconfig.get_path("scripts"))
maker.clobber, maker.variants = True, {""}
maker.make("fzn-adaptive = fzn_adaptive.cli.main:main")'
on_windows "$python/python.exe" -m pytest -p no:cacheprovider "$@"
