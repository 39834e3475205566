#!/bin/sh
# Use Debian 13, kept in .cache/trixie, for its newer QGIS and spatstat.
#   trixie.sh install PACKAGE...   make it if need be, and install packages in it
#   trixie.sh run COMMAND...       run a command in it, in /srv/fracpattern, which is this project
set -eu
cd "$(dirname "$0")/.."
root=.cache/trixie
if [ "$(id -u)" != 0 ]; then
    echo "Debian 13 runs in a chroot, which needs root, so sudo is used." >&2
    exec sudo --preserve-env=CI,QT_QPA_PLATFORM scripts/trixie.sh "$@"
fi

action=$1
shift
if [ "$action" = install ]; then
    if [ ! -e "$root/etc/debian_version" ] || [ -d "$root/debootstrap" ]; then
        scripts/apt-install.sh debootstrap debian-archive-keyring
        apt-get update -qq
        # Without a Debian mirror in apt's settings, debootstrap takes its own default.
        # shellcheck disable=SC2016
        mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
        echo "Making Debian 13 in $root, which takes a few minutes."
        rm -rf "$root"
        mkdir -p "$root"
        debootstrap --variant=minbase trixie "$root" ${mirror:+"$mirror"} >/dev/null
    fi
    exec scripts/trixie.sh run scripts/apt-install.sh "$@"
fi

# It reaches package servers the way that this machine does.
cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
certificates=/etc/ssl/certs/ca-certificates.crt
if [ -e "$certificates" ]; then
    install -D -m 644 "$certificates" "$root$certificates"
    # Installing ca-certificates in there rebuilds that file, from this folder among others.
    install -D -m 644 "$certificates" "$root/usr/local/share/ca-certificates/host.crt"
fi
unset PIP_FIND_LINKS PIP_CONSTRAINT TMPDIR

# The mounts are private to this command, and vanish with it.
mkdir -p "$root/srv/fracpattern" "$root/srv/shared"
# shellcheck disable=SC2016
exec unshare --mount sh -ec '
    root=$1
    shift
    mount --bind . "$root/srv/fracpattern"
    mount --rbind /proc "$root/proc"
    mount --rbind /dev "$root/dev"
    [ ! -d ../shared ] || mount --rbind ../shared "$root/srv/shared"
    exec chroot "$root" env -C /srv/fracpattern PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 "$@"
' sh "$root" "$@"
