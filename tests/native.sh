#!/usr/bin/env bash
# The tests in C and Fortran, against a copy installed outside the checkout. `make test` runs this.
# A test whose tool is missing is skipped, unless CI is set.
set -uo pipefail
source tests/checks.sh
prefix=$scratch/prefix
sawmill=$root/examples/models/sawmill.mps
optimum='objective 24022.222'

c_flags=(-std=c99 -g -Wall -Wextra -pedantic -Werror "-I$prefix/include")
fortran_flags=(-std=f2008 -g -Wall -Wextra -pedantic -Werror -fcheck=all "-J$scratch")
shared=("-L$prefix/lib" "-Wl,-rpath,$prefix/lib" -lcerne -lm -lpthread)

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

example() {
    if [[ $1 == *.c ]]; then c_program "$@"; else check "$1" gfortran fortran_program "$1" "$2"; fi
}

check "make install" "" install_and_move
check "C through pkg-config, shared" pkg-config with_pkg_config
check "C++ through CMake" "cmake c++" with_cmake

each_example example
check "tests/c/enumerate.c" "" build_and_run enumerate tests/c/enumerate.c '0 wrong'
c_program tests/c/misuse.c '' "$scratch"

check "tests/fortran/module.f90" gfortran fortran_program tests/fortran/module.f90 ''
check "Fortran inside a callback" gfortran fortran_program tests/fortran/threads.f90 ''
check "Fortran on OpenMP threads" gfortran fortran_threads
check "the manual" "" bash tests/manual.sh "$prefix"

# These need ELF, glibc or /proc.
if [ "$(uname -s)" = Linux ]; then
    check "the static library leaves libm alone" "" keeps_libm
    check "C through pkg-config, static" pkg-config with_pkg_config --static -static
    check "SONAME and exported symbols" "nm readelf" exports_are_the_record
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
fi

summary native
