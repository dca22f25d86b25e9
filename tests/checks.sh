# shellcheck shell=bash
# What the tests in shell share.
passed=0 failed=0 skipped=0
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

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

# each_example COMMAND: calls it with the source, the texts to expect and the argument, if any, of each example.
each_example() {
    local source argument texts
    while read -r source argument texts <&3; do
        [ "$argument" != - ] || argument=
        "$1" "examples/$source" "$texts" ${argument:+"$argument"}
    done 3<"$root/tests/examples.txt"
}

# Writes each fenced block of the README and the manual to $scratch/blocks/PAGE-NUMBER.LANGUAGE. The reference has only
# declarations, from sources that are compiled.
extract_blocks() {
    mkdir "$scratch/blocks"
    awk -v folder="$scratch/blocks" '
        FILENAME ~ /reference/ { next }
        $0 == "```" { close(out); out = "" }
        out { print >out }
        /^```[a-z]/ {
            page = FILENAME; sub(/.*\//, "", page); sub(/\.md$/, "", page)
            language = substr($0, 4); sub(/fortran/, "f90", language)
            out = folder "/" page "-" ++count[page] "." language
        }' README.md docs/*.md
}

summary() {
    echo "$1: $passed passed, $failed failed, $skipped skipped"
    [ "$failed" -eq 0 ]
}
