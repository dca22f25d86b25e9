#!/usr/bin/env bash
# usage: tests/manual.sh PREFIX
# Runs the manual's blocks of C, Fortran, LP and console sessions, against the Cerne that is installed there.
# Its Rust blocks are doctests, python/tests runs its Python, and tests/package.sh its sh and CMake.
set -uo pipefail
source tests/checks.sh
prefix=$1
PATH=$prefix/bin:$PATH
link=("-L$prefix/lib" "-Wl,-rpath,$prefix/lib" -lcerne -lm)

# A program must print what its comments say after "prints: ".
expected() { sed -n 's|.* prints: \(.*\)|\1|p' "$1" | sed 's| \*/$||' | paste -s -d '|' -; }
c() { "$CC" -std=c99 -Wall -Wextra -pedantic -Werror "-I$prefix/include" "$1" "${link[@]}" -o c && prints "$(expected "$1")" ./c; }
fortran() {
    gfortran -std=f2008 -Wall -Wextra -pedantic -Werror "$prefix/include/cerne.f90" "$1" "${link[@]}" -o fortran &&
        prints "$(expected "$1")" ./fortran
}

# Processors differ in the last digits, and runs in their seconds.
rounded() {
    sed -E 's/[0-9.]+ seconds$//; s/(e[-+][0-9]+) +[0-9.]+$/\1/' |
        awk '{ for (k = 1; k <= NF; k++) if ($k ~ /^-?[0-9][0-9.e+-]*$/) $k = ($k * $k < 1e-14 ? 0 : sprintf("%.2g", $k)); print }'
}

# Each command must succeed, and the lines that the block shows must be among those printed, in order.
console() {
    sed -n 's/^\$ //p' "$1" | bash -e -o pipefail >printed 2>&1 || { cat printed; return 1; }
    diff <(grep -v '^\$ ' "$1" | rounded) <(rounded <printed) >changes
    ! grep '^<' changes
}

extract_blocks
cp -R examples "$scratch"
cd "$scratch" || exit
for block in blocks/*.c; do check "$block" "" c "$block"; done
for block in blocks/*.f90; do check "$block" gfortran fortran "$block"; done
for block in blocks/*.lp; do check "$block" "" prints optimal cerne solve "$block"; done
for block in blocks/*.console; do check "$block" "" console "$block"; done
summary manual
