#!/usr/bin/env bash
# Zig as a C compiler for macOS on arm64. Its linker takes no list of exports, and it has no libiconv, which Cerne never calls.
arguments=()
while [ $# -gt 0 ]; do
    case $1 in
    -Wl,-exported_symbols_list | -arch) shift ;;
    -Wl,-search_paths_first | -liconv) ;;
    *) arguments+=("$1") ;;
    esac
    shift
done
exec zig cc -target aarch64-macos "${arguments[@]}"
