#!/usr/bin/env bash
# Each way of installing gives a program that renders from any folder, with the checkout gone.
set -euo pipefail
cd "$(dirname "$0")/.."
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git clone --quiet . "$work/checkout"
cd "$work/checkout"
cargo install --quiet --locked --path . --root "$work/path"
cargo install --quiet --locked --git "file://$work/checkout" --root "$work/git" hdr-tunnel
cargo package --quiet --locked --no-verify --target-dir "$work/checkout/packed"
tar -xf packed/package/hdr-tunnel-*.crate
cargo install --quiet --locked --path hdr-tunnel-*/ --root "$work/crate"

cd "$work"
rm -rf checkout
for way in path git crate; do
  "$way/bin/hdr-tunnel" --size 64x36 --compare agx --output "$way.png"
  cmp path.png "$way.png"
  echo "installed from $way: renders"
done
