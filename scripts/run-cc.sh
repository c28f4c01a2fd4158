#!/bin/sh
# Runs the C compiler for rustc, which takes only a path, whereas CC may be several words.
eval "exec $CC \"\$@\""
