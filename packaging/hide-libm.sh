#!/bin/sh
# usage: hide-libm.sh ARCHIVE
# A Rust static library carries weak copies of sqrt, fmod and other functions of libm. Linked before
# -lm they would replace the host's, and they set no errno. This makes them local to their objects.
set -eu
archive=$1
names=$(readelf --syms --wide "$archive" |
    awk '$4 == "FUNC" && $5 == "WEAK" && $7 != "UND" && $8 ~ /^[a-z][a-z0-9]*(_num[f0-9]*)?$/ { print "-L", $8 }' | sort -u)
[ -n "$names" ] || exit 0
# The bitcode is for Rust's own linker, and an older plugin of binutils fails on it. The archive may
# be a hard link into Cargo's cache, so it is replaced and not changed.
# shellcheck disable=SC2086
"${OBJCOPY:-objcopy}" -R .llvmbc -R .llvmcmd $names "$archive" "$archive.new"
mv "$archive.new" "$archive"
