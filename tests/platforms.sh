#!/usr/bin/env bash
# usage: tests/platforms.sh windows|linux-arm|macos
# Builds and installs Cerne for another platform, builds the examples against that, and runs them where there is an
# emulator. With CERNE_DATA, the command also solves Netlib there. docs/architecture.md lists the tools for each.
set -uo pipefail
source tests/checks.sh
build=$root/build/$1 prefix=$scratch/prefix run=() exe=

case $1 in
windows)
    toolchain=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc
        -DCMAKE_Fortran_COMPILER=x86_64-w64-mingw32-gfortran)
    runtime=$(dirname "$(x86_64-w64-mingw32-gfortran -print-file-name=libgfortran-5.dll)")
    run=(env WINEDEBUG=-all "WINEPREFIX=$build/wine" "WINEPATH=$prefix/bin;$runtime;$scratch" wine) exe=.exe
    x86_64-w64-mingw32-gcc -shared -Wall -Wextra -Werror tests/c/old_wine.c -o "$scratch/bcryptprimitives.dll"
    ;;
linux-arm)
    toolchain=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc)
    run=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
    ;;
macos)
    toolchain=(-DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_SYSTEM_PROCESSOR=arm64 "-DCMAKE_C_COMPILER=$root/tests/zig-cc.sh"
        -DCMAKE_BUILD_WITH_INSTALL_RPATH=ON)
    # CMake asks this program for the version of macOS.
    printf '#!/bin/sh\necho 13.0\n' >"$scratch/sw_vers" && chmod +x "$scratch/sw_vers" && PATH=$PATH:$scratch
    ;;
*)
    echo "unknown platform: $1" >&2
    exit 2
    ;;
esac

install() {
    cmake -S . -B "$build" "${toolchain[@]}" "-DCMAKE_INSTALL_PREFIX=$prefix" && cmake --build "$build" --target install
}
host() { cmake -S tests/host -B "$scratch/host" "${toolchain[@]}" "-DCMAKE_PREFIX_PATH=$prefix" && cmake --build "$scratch/host"; }
cerne() { "${run[@]}" "$prefix/bin/cerne$exe" "$@"; }
piped() { cerne convert - - <examples/models/sawmill.mps | cerne solve - --quiet; }

example() {
    local name=${1#examples/}
    name=${name%.*}
    local program=$scratch/host/${name/\//_}$exe
    [[ $1 == *.f90 && -z $exe ]] || check "$1" "" prints "$2" "${run[@]}" "$program" "${@:3}"
}

netlib() {
    local model
    for model in "$CERNE_DATA"/netlib/*.gz; do
        cerne solve "$model" --quiet --json | grep -o '"status": *"optimal"' || return
    done
}

check "the libraries and the command link and install" "" install
check "the examples link" "" host
if [ ${#run[@]} -gt 0 ]; then
    each_example example
    check "the static library" "" prints 'objective 24022.222' "${run[@]}" "$scratch/host/static$exe" examples/models/sawmill.mps
    check "the command in a pipe" "" prints optimal piped
    [ -z "${CERNE_DATA:-}" ] || check "Netlib" "" netlib
fi
summary "$1"
