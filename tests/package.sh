#!/usr/bin/env bash
# What users get without a checkout: the `cargo package` archive must pass the native tests, and
# `cargo install --git` must give a working command. Both see only what is committed.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The dependencies are built already.
export CARGO_TARGET_DIR=$scratch/target
mkdir "$CARGO_TARGET_DIR"
[ ! -d target/release ] || cp -a target/release "$CARGO_TARGET_DIR"

git clone --quiet "$root" "$scratch/clone"
(cd "$scratch/clone" && cargo package --quiet --no-verify)
tar -xf "$CARGO_TARGET_DIR"/package/cerne-lp-*.crate -C "$scratch"
cd "$scratch"/cerne-lp-*/
make
CERNE_BUILD=$CARGO_TARGET_DIR/release CC=${CC:-cc} MAKE=make bash tests/native.sh

cargo install --quiet --locked --git "file://$root" --root "$scratch/installed" cerne-lp
"$scratch/installed/bin/cerne" solve --quiet examples/models/sawmill.mps | grep optimal
