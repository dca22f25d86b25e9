#!/usr/bin/env bash
# Every way to install Cerne, outside the checkout: the manual's sh and CMake blocks, the crate, the sdist and the wheel.
# They see only what is committed.
set -uo pipefail
source tests/checks.sh
extract_blocks
sawmill=$root/examples/models/sawmill.mps

# There are many builds, and none is timed. So they are not optimized, and share their dependencies.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_BUILD_BUILD_DIR=$scratch/cargo
export CARGO_HOME=${CARGO_HOME:-$HOME/.cargo} RUSTUP_HOME=${RUSTUP_HOME:-$HOME/.rustup} PIP_DISABLE_PIP_VERSION_CHECK=1
git init --quiet --initial-branch main "$scratch/clone"
git -C "$scratch/clone" pull --quiet "$root" HEAD
export CERNE_URL=file://$scratch/clone
cd "$scratch/clone" || exit

# in_new_python NAME PIP_ARGUMENTS...
in_new_python() {
    local python=$scratch/$1/bin/python
    python3 -m venv "$scratch/$1" && "$python" -m pip install --quiet "${@:2}" && solves_in "$python"
}
solves_in() { (cd / && prints 24022.22 "$1" -c "import cerne; print(cerne.Model.read('$sawmill').solve().objective)"); }

# The README's `make test` is the suite that has run already, and PCx is not here.
manual() {
    python3 -m venv "$scratch/manual" || return
    cat "$scratch"/blocks/{README,install,kernel}-*.sh | grep -vx 'make test' | sed "s|\$HOME|$scratch/home|g" >"$scratch/manual.sh"
    PATH=$scratch/manual/bin:$PATH prints 'objective 24022.222|ranks 2' bash -e "$scratch/manual.sh" &&
        solves_in "$scratch/manual/bin/python" && grep -q cerne_solve_from build/site/search/search_index.json
}

fetch_content() {
    mkdir "$scratch/host" && cp examples/c/solve.c examples/fortran/solve.f90 "$scratch/host" &&
        cp "$scratch"/blocks/install-*.cmake "$scratch/host/CMakeLists.txt" &&
        cmake -S "$scratch/host" -B "$scratch/host/build" "-DCERNE_URL=$CERNE_URL" && cmake --build "$scratch/host/build" &&
        prints 'objective 24022.222' "$scratch/host/build/from_c" "$sawmill" &&
        prints 'objective 11.000' "$scratch/host/build/from_fortran"
}

crate() {
    git clean --quiet --force && cargo package --quiet --no-verify && tar -xf target/package/cerne-lp-*.crate -C "$scratch" &&
        prints 'objective 24022.222' make -C "$scratch"/cerne-lp-*/ example
}

command_from_git() {
    cargo install --quiet --locked --git "$CERNE_URL" --root "$scratch/installed" cerne-lp &&
        prints optimal "$scratch/installed/bin/cerne" solve --quiet "$sawmill"
}

# `build` makes the sdist, and then the wheel from that.
distributions() {
    "$scratch/manual/bin/pip" install --quiet build && "$scratch/manual/bin/python" -m build --outdir "$scratch/dist" &&
        in_new_python wheel "$scratch"/dist/cerne-*-py3-none-manylinux_2_*.whl && in_new_python sdist "$scratch"/dist/cerne-*.tar.gz
}

check "the manual's commands" "" manual
check "C and Fortran through FetchContent" "" fetch_content
check "the crate" "" crate
check "cargo install --git" "" command_from_git
check "the wheel and the sdist" "" distributions
check "pip install -e" "" in_new_python editable -e .
summary package
