#!/bin/sh
# require.sh PACKAGE COMMAND...: unless COMMAND succeeds, install Debian's PACKAGE, or say how.
package=$1
shift
"$@" >/dev/null 2>&1 && exit 0

[ "$(id -u)" = 0 ] && as_root=env || as_root="sudo -n"
if $as_root apt-get --version >/dev/null 2>&1; then
    echo "Installing $package"
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "$package" >/dev/null
    "$@" >/dev/null 2>&1 && exit 0
fi
echo "$package is missing: put it on PATH (Debian, Ubuntu: sudo apt-get install $package)" >&2
exit 1
