#!/bin/sh
# Prints the path of a Redis server that exports its intset functions, or says how to get one.
# Usage: find-redis.sh FOLDER, where a link may be made. REDIS_SERVER overrides the search.
set -eu

for candidate in ${REDIS_SERVER:-redis-server redis-check-rdb}; do
    binary=$(command -v "$candidate") || continue
    nm -D "$binary" 2>/dev/null | grep -q ' T intsetFind$' || continue
    # It is one binary, which acts as a server only under this name.
    mkdir -p "$1"
    ln -sf "$(realpath "$binary")" "$1/redis-server"
    echo "$(realpath "$1")/redis-server"
    exit 0
done
echo "No Redis found. On Debian or Ubuntu: apt-get install redis-tools" >&2
exit 1
