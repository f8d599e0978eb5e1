#!/usr/bin/env bash
# Runs the README's two commands on a minimal Debian 12 root that has only Rust added. Needs root and debootstrap.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$(mktemp -d /var/tmp/hdr-tunnel.XXXXXX)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

# shellcheck disable=SC2016 # apt expands it
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
debootstrap --variant=minbase bookworm "$root" "$mirror" >/dev/null
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod +x "$root/usr/sbin/policy-rc.d"

# Rust, and the certificates and names with which Cargo reaches its registry.
mkdir -p "$root/opt/rust" "$root/etc/ssl/certs" "$root/project"
cp -r "$(rustc --print sysroot)"/{bin,lib} "$root/opt/rust"
cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs"
cp /etc/hosts "$root/etc"
git archive HEAD | tar -x -C "$root/project"

# shellcheck disable=SC2016 # the inner shell expands them
unshare --mount bash -ec '
  mount --rbind /proc "$1/proc"
  mount --rbind /dev "$1/dev"
  exec chroot "$1" env -i -C /project HOME=/root PATH=/opt/rust/bin:/usr/sbin:/usr/bin \
    bash -ec "scripts/run; test -s tunnel.png; scripts/test"' _ "$root"
