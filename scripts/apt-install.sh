#!/bin/sh
# Install those of the named Debian packages that are missing.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "This set-up needs Debian or Ubuntu. Elsewhere, install these yourself: $*" >&2
    exit 1
fi
missing=""
for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
echo "Installing with apt${as_root:+ (through sudo)}, which can take a few minutes:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086  # one argument per package
$as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o Dpkg::Use-Pty=0 $missing >/dev/null
