#!/bin/sh
# Prints dropin/intset_commands.c with its parts in place, as the one file that a fork copies.
set -eu

cd "$(dirname "$0")/../dropin"
while IFS= read -r line; do
    case $line in
    '#include "commands/'*) cat "$(printf '%s\n' "$line" | cut -d'"' -f2)" ;;
    *) printf '%s\n' "$line" ;;
    esac
done <intset_commands.c
