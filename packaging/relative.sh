#!/bin/sh
# usage: relative.sh FROM TO
# The path that leads from one folder to another. Neither needs to exist.
awk 'function parts(path, list,    words, count, n, k) {
    count = split(path, words, "/")
    for (k = 1; k <= count; k++) if (words[k] == "..") n--; else if (words[k] != "" && words[k] != ".") list[++n] = words[k]
    return n
}
BEGIN {
    m = parts(ARGV[1], from); n = parts(ARGV[2], to)
    while (same < m && same < n && from[same + 1] == to[same + 1]) same++
    for (k = same; k < m; k++) path = path "/.."
    for (k = same + 1; k <= n; k++) path = path "/" to[k]
    print path == "" ? "." : substr(path, 2)
}' "$1" "$2"
