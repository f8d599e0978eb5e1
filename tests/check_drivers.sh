#!/usr/bin/env bash
# The shaders and pipelines, on every compiler and driver that can be had with no GPU. Needs root.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup spirv-tools spirv-cross jq
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cargo test --locked --no-run --message-format json >"$work/built"
tests_of() { jq -r --arg name "$1" 'select(.profile.test and .target.name == $name).executable' "$work/built"; }
unit=$(tests_of hdr-tunnel)
shaders=$(jq -r 'select(.out_dir and (.package_id | startswith("path+"))).out_dir' "$work/built")

# expect PATTERN COMMAND...: the command must pass, and print the pattern.
expect() {
  "${@:2}" >"$work/log" 2>&1 && grep -iE "$1" "$work/log" && return
  cat "$work/log"
  return 1
}

echo "Each shader is valid SPIR-V, and translates to Metal"
find "$shaders" -name '*.spv' >"$work/shaders"
test -s "$work/shaders"
while read -r shader; do
  spirv-val --target-env vulkan1.3 "$shader"
  spirv-cross --msl --msl-version 20400 "$shader" >/dev/null
done <"$work/shaders"

echo "Every pipeline builds on real GPUs' drivers, with validation"
unset HDR_TUNNEL_TEST_GPU
for pair in amd:radv nvidia:nvk apple:apple adreno:adreno; do
  expect "device: .*${pair#*:}" scripts/compile-for-gpu "${pair%:*}" "$unit" every_pipeline --nocapture
done

echo "Every pass is clean under GPU-assisted validation"
expect "device: " scripts/with-new-vulkan env VK_LAYER_GPUAV_ENABLE=1 VK_LAYER_VALIDATE_CORE=0 "$unit" every_pipeline --nocapture

echo "The operators and the tunnel are right on SwiftShader"
swiftshader=$target/swiftshader
if [[ ! -d $swiftshader ]]; then
  (cd "$work" && chmod 777 . && apt-get download -qq chromium-common && dpkg -x ./*.deb chromium)
  mv "$work/chromium/usr/lib/chromium" "$swiftshader"
fi
ln -s "$target/debug/deps/libspy.so" "$work/libvulkan.so.1"
expect "test result: ok. [1-9]" env LD_LIBRARY_PATH="$work" SPY_QUIRKS=no-push-descriptors \
  SPY_LOADER="/usr/lib/$(g++ -print-multiarch)/libvulkan.so.1" VK_ICD_FILENAMES="$swiftshader/vk_swiftshader_icd.json" \
  HDR_TUNNEL_TEST_GPU=SwiftShader "$(tests_of suite)" operators:: tunnel::
