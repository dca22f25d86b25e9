#!/usr/bin/env bash
# The tests in C and Fortran, against a copy installed outside the checkout. `make test` runs this.
# A test whose tool is missing is skipped, unless CI is set.
set -uo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
prefix=$scratch/prefix
sawmill=$root/examples/models/sawmill.mps
optimum='objective 24022.222'
passed=0 failed=0 skipped=0

c_flags=(-std=c99 -g -Wall -Wextra -pedantic -Werror "-I$prefix/include")
fortran_flags=(-std=f2008 -g -Wall -Wextra -pedantic -Werror -fcheck=all "-J$scratch")
shared=("-L$prefix/lib" "-Wl,-rpath,$prefix/lib" -lcerne -lm -lpthread)

# check NAME TOOLS COMMAND...
check() {
    local name=$1 tools=$2 tool
    shift 2
    for tool in $tools; do
        if ! command -v "$tool" >/dev/null && [ -z "${CI:-}" ]; then
            echo "skipped $name: there is no $tool"
            skipped=$((skipped + 1))
            return
        fi
    done
    if "$@" >"$scratch/log" 2>&1; then
        echo "ok      $name"
        passed=$((passed + 1))
    else
        echo "FAILED  $name"
        cat "$scratch/log"
        failed=$((failed + 1))
    fi
}

# prints 'TEXT|TEXT' COMMAND...: the command succeeds, and its output holds each text.
prints() {
    local texts text output
    IFS='|' read -ra texts <<<"$1"
    shift
    output=$("$@") || return
    echo "$output"
    for text in "${texts[@]}"; do grep -qF -- "$text" <<<"$output" || { echo "expected: $text"; return 1; }; done
}

is_silent() { "$@" 2>&1 | diff /dev/null -; }
clean() { valgrind --quiet --error-exitcode=99 --leak-check=full --errors-for-leak-kinds=definite,indirect "$@"; }
compile() { local name=$1; shift; "$CC" "${c_flags[@]}" "$@" "${shared[@]}" -o "$scratch/$name"; }

build_and_run() {
    local program=$1 sources expected=$3
    read -ra sources <<<"$2"
    shift 3
    compile "$program" "${sources[@]}" && prints "$expected" "$scratch/$program" "$@"
}

# c_program 'SOURCE MORE' 'TEXT|TEXT' ARGUMENTS...
c_program() {
    local source=${1%% *} program
    program=$(basename "$source" .c)
    check "$source" "" build_and_run "$program" "$@"
    check "$source under valgrind" valgrind clean "$scratch/$program" "${@:3}"
}

# pcx_with OPTION LINK 'TEXT|TEXT': runs the host that was built last.
pcx_with() {
    echo "$1" >"$scratch/options"
    prints "$3" tell_exit env CERNE_OPTIONS="$scratch/options" "$scratch/host" "$2"
}
tell_exit() { local code=0; "$@" 2>&1 || code=$?; echo "exit $code"; }

fortran_program() {
    [ -f "$scratch/cerne.o" ] || gfortran "${fortran_flags[@]}" -c "$prefix/include/cerne.f90" -o "$scratch/cerne.o" || return
    gfortran "${fortran_flags[@]}" "$1" "$scratch/cerne.o" "${shared[@]}" -o "$scratch/fortran" && prints "$2" "$scratch/fortran"
}

fortran_threads() {
    gfortran "${fortran_flags[@]}" -O2 -fopenmp "$prefix/include/cerne.f90" tests/fortran/threads.f90 "${shared[@]}" \
        -o "$scratch/threads" && "$scratch/threads"
}

install_and_move() {
    $MAKE --no-print-directory install OUT="$CERNE_BUILD" PREFIX="$scratch/elsewhere" DESTDIR="$scratch/stage" &&
        mv "$scratch/stage$scratch/elsewhere" "$prefix" && prints optimal "$prefix/bin/cerne" solve "$sawmill"
}

exports_are_the_record() {
    readelf -d "$prefix/lib/libcerne.so" | grep -F 'soname: [libcerne.so.1]' &&
        diff <(nm -D --defined-only "$prefix/lib/libcerne.so" | awk '{print $3}' | sort) \
            <(grep -v '^typedef' tests/abi.txt | grep -o 'cerne_[a-z_]*(' | tr -d '(' | sort)
}

# with_pkg_config [--static -static]
with_pkg_config() {
    local flags
    read -ra flags <<<"$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config ${1:+"$1"} --cflags --libs cerne)"
    "$CC" ${2:+"$2"} examples/c/solve.c "${flags[@]}" -o "$scratch/configured" &&
        LD_LIBRARY_PATH=$prefix/lib prints "$optimum" "$scratch/configured" "$sawmill"
}

with_cmake() {
    cmake -S tests/install -B "$scratch/cmake" "-DCMAKE_PREFIX_PATH=$prefix" && cmake --build "$scratch/cmake" &&
        prints "$optimum" "$scratch/cmake/with_cerne" "$sawmill" &&
        prints "$optimum" "$scratch/cmake/with_cerne_static" "$sawmill"
}

# The host's own calls must still go to libm when the archive comes before it.
keeps_libm() {
    "$CC" "${c_flags[@]}" -fno-builtin tests/c/libm.c "$prefix/lib/libcerne.a" -lm -lpthread -ldl -o "$scratch/libm" && "$scratch/libm"
}

ipopt_host() {
    "$CC" "${c_flags[@]}" tests/c/ipopt_host.c -ldl -o "$scratch/ipopt" &&
        prints 'error 0, negative 2, x 1.000 2.000 3.000 4.000 and 1.000|dependent -4|broken -1' \
            "$scratch/ipopt" "$prefix/lib/libcerne_ipopt.so"
}

guest() { compile guest "$1" && (cd "$scratch" && is_silent ./guest); }

# Each C or Fortran block in the manual is a whole program that must run. The Rust ones are doctests.
snippets() {
    local language=$1 file count=0
    awk -v fence='```'"$language" -v stem="$scratch/snippet" -v ending="$2" \
        '$0 == "```" { out = "" } out { print > out } $0 == fence { out = stem (++n) ending }' README.md docs/*.md
    for file in "$scratch"/snippet*"$2"; do
        if [ "$language" = c ]; then compile snippet "$file" && "$scratch/snippet"; else fortran_program "$file" ""; fi || return
        count=$((count + 1))
    done
    [ "$count" -gt 0 ]
}

check "make install" "" install_and_move
check "SONAME and exported symbols" "nm readelf" exports_are_the_record
check "C through pkg-config, shared" pkg-config with_pkg_config
check "C through pkg-config, static" pkg-config with_pkg_config --static -static
check "the static library leaves libm alone" "" keeps_libm
check "C++ through CMake" "cmake c++" with_cmake

c_program examples/c/solve.c "status optimal|$optimum" "$sawmill"
c_program examples/c/arrays.c 'objective 11|x[0] = 3, at a bound|x[1] = 1, basic|duals 2 0'
c_program examples/c/change.c 'at 0.500 1.500|at 0.600 1.600|dual ray -1.0 0.8|primal ray 0.0 1.0'
c_program examples/c/patterns.c '452.25 rolls'
c_program examples/c/kernel.c 'cholesky: a = 3.000, b = 1.000'
c_program examples/c/kernel.c 'pcg: a = 3.000, b = 1.000' pcg
c_program examples/c/hull.c '(1, 2) is inside, with weights 0.25 0.25 0.50|(3, 3) is outside'
c_program examples/c/flow.c 'cost 230|0 -> 2: flow 25,'
c_program examples/c/why.c 'price 2 holds for a supply from 3 to 5|from 0 to 3|infeasible: row 1 upper, column 0 lower, column 1 lower'
c_program examples/c/portfolio.c 'cap 0.05: return 0.0483|cap 0.10: return 0.0766 at 0.29 0.35 0.35, price of risk 0.566'
c_program examples/c/branch.c '40 at (0, 5), with 2 cuts'
check "tests/c/enumerate.c" "" build_and_run enumerate tests/c/enumerate.c '0 wrong'
c_program tests/c/misuse.c '' "$scratch"
pcx_sources='tests/pcx/host.c -Itests/pcx tests/pcx/product.c pcx/mysolver.c'
c_program "$pcx_sources" 'supernodal' plain
check "splitting in a plain PCx" "" pcx_with preconditioner=splitting plain 'Link it again with -Wl,--wrap=ComputeADAT|exit 6'
c_program "$pcx_sources -Wl,--wrap=ComputeADAT" 'supernodal' wrapped
for preconditioner in hybrid splitting; do
    check "$preconditioner in a wrapped PCx" "" pcx_with "preconditioner=$preconditioner" wrapped "PCG, $preconditioner|fell short|exit 0"
done
check "QR in a wrapped PCx" "" pcx_with linear_solver=qr wrapped 'exit 0'
check "the library that Ipopt loads" "" ipopt_host
check "tests/c/guest.c" "" guest tests/c/guest.c
check "tests/c/container.c" "" guest tests/c/container.c
none='300 optima, 0 calls after the first solve'
check "tests/c/no_malloc.c" "" build_and_run no_malloc tests/c/no_malloc.c "QP: $none|LP: $none|vertex: $none"
check "C in the manual" "" snippets c .c

check "examples/fortran/solve.f90" gfortran fortran_program examples/fortran/solve.f90 'status optimal|objective 11.000|basic F T'
check "examples/fortran/kernel.f90" gfortran fortran_program examples/fortran/kernel.f90 'cholesky  1.000  2.000  1.000 -1.000|pcg       1.000  2.000'
check "examples/fortran/change.f90" gfortran fortran_program examples/fortran/change.f90 'quadratic 0.500 1.500|start 0.600 1.600|dual ray -1.0  0.8'
check "examples/fortran/cuts.f90" gfortran fortran_program examples/fortran/cuts.f90 'objective 3.000 at 0.33 0.67 0.67'
check "examples/fortran/entropy.f90" gfortran fortran_program examples/fortran/entropy.f90 'entropy 1.6136 with 0.054 0.079 0.114 0.165 0.240 0.347'
check "tests/fortran/module.f90" gfortran fortran_program tests/fortran/module.f90 ''
check "Fortran inside a callback" gfortran fortran_program tests/fortran/threads.f90 ''
check "Fortran on OpenMP threads" gfortran fortran_threads
check "Fortran in the manual" gfortran snippets fortran .f90

echo "native: $passed passed, $failed failed, $skipped skipped"
[ "$failed" -eq 0 ]
