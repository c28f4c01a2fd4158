# `make help` lists the targets.

PREFIX     ?= /usr/local
LIBDIR     ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR    ?= $(PREFIX)/share

CARGO   ?= cargo
OBJCOPY ?= objcopy
PYTHON  ?= python3
CFLAGS  ?= -O2

# To cross-compile, set TARGET to a Rust target, and CC, AR and OBJCOPY to its tools.
TARGET           ?=
CARGO_FLAGS      ?=
CARGO_TARGET_DIR ?= target
BUILD            ?= build$(if $(TARGET),/$(TARGET))

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
MAJOR   := $(firstword $(subst ., ,$(VERSION)))
SONAME  := libintset.so.$(MAJOR)
SHARED  := libintset.so.$(VERSION)

cargo_flags := --locked --target-dir $(CARGO_TARGET_DIR) $(if $(TARGET),--target $(TARGET)) $(CARGO_FLAGS)
cargo_out   := $(CARGO_TARGET_DIR)$(if $(TARGET),/$(TARGET))/c-library
sources     := $(shell find src -name '*.rs') Cargo.toml Cargo.lock build.rs Makefile
exports     := $(shell sed -n 's/^[a-z].*[ *]\(intset[A-Za-z]*\)\x28.*/\1/p' include/intset.h | grep -v Test)
core_tests  := single bulk algebra sampling c_harness
venv        := build/venv
dist_name   := libintset-$(VERSION)

# The tests and scripts find the libraries, and the tools, through these.
export INTSET_BUILD := $(abspath $(BUILD))
export CARGO PYTHON

.DELETE_ON_ERROR:
.PHONY: all demo header install uninstall dist clean help lint fuzz bench bench-python bench-server \
	test test-core test-consumers test-python test-valgrind test-cross test-large test-server

# ---- Build

all: $(BUILD)/libintset.a $(BUILD)/libintset.so ## Build both libraries in build/

$(BUILD)/$(SHARED): $(sources)
	$(CARGO) rustc $(cargo_flags) --profile c-library --features capi --crate-type cdylib,staticlib \
	    -- --cfg c_library -C link-arg=-Wl,-soname,$(SONAME),-z,defs -C link-arg=-lc
	@mkdir -p $(BUILD)
	cp $(cargo_out)/libintset.a $(BUILD)/rustc-output.a
	install -m 755 $(cargo_out)/libintset.so $@

$(BUILD)/libintset.so: $(BUILD)/$(SHARED)
	ln -sf $(SHARED) $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

# rustc's archive also defines Rust's runtime and a copy of libm, which would clash with the
# host's. So link what the exports need into one object, and make every other symbol local.
# Two symbols are weak so that dropin/intset.c can override them.
$(BUILD)/libintset.a: $(BUILD)/$(SHARED) include/intset.h
	@$(CC) -r -nostdlib -Wl,--gc-sections,--force-group-allocation $(exports:%=-Wl,-u,%) \
	    -o $(BUILD)/libintset.o $(BUILD)/rustc-output.a
	$(OBJCOPY) --wildcard --keep-global-symbol='intset*' --strip-debug -R .llvmbc -R .llvmcmd \
	    --weaken-symbol=intsetGet --weaken-symbol=intsetLen $(BUILD)/libintset.o
	rm -f $@ && $(AR) rcsD $@ $(BUILD)/libintset.o

demo: $(BUILD)/demo ## Build and run examples/demo.c
	@$<

$(BUILD)/demo: examples/demo.c $(BUILD)/libintset.a
	$(CC) $(CFLAGS) -Wall -Wextra -Werror -Iinclude -o $@ $^

header: ## Regenerate include/intset.h
	UPDATE_HEADER=1 $(CARGO) test $(cargo_flags) --features header --test header

clean: ## Remove everything that was built
	rm -rf build target benches/target fuzz/target

help: ## Show this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 16

# ---- Install. A relative PREFIX is under this folder; the other relative folders are under PREFIX.

home_prefix  := $(if $(filter ~/%,$(firstword $(PREFIX))),$(subst ~/,$(HOME)/,$(PREFIX)),$(PREFIX))
prefix       := $(if $(filter /%,$(firstword $(home_prefix))),,$(CURDIR)/)$(home_prefix)
under_prefix  = $(if $(filter file,$(origin $1)),$(prefix)/$2,$(if $(filter /%,$(firstword $($1))),,$(prefix)/)$($1))
libdir       := $(call under_prefix,LIBDIR,lib)
includedir   := $(call under_prefix,INCLUDEDIR,include)
datadir      := $(call under_prefix,DATADIR,share)
dropins      := intset.c intset_commands.c
templates    := pkgconfig/intset.pc cmake/intset/intset-config.cmake cmake/intset/intset-config-version.cmake

install: all ## Install under PREFIX; LIBDIR, INCLUDEDIR, DATADIR and DESTDIR work too
	install -D -m 644 include/intset.h "$(DESTDIR)$(includedir)/intset.h"
	install -D -m 644 -t "$(DESTDIR)$(datadir)/libintset" $(dropins:%=dropin/%)
	install -D -m 644 $(BUILD)/libintset.a "$(DESTDIR)$(libdir)/libintset.a"
	install -m 755 $(BUILD)/$(SHARED) "$(DESTDIR)$(libdir)/$(SHARED)"
	ln -sf $(SHARED) "$(DESTDIR)$(libdir)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(libdir)/libintset.so"
	@set -e; for file in $(templates); do \
	    text=$$(sed -e '$(subst &,\&,s|@PREFIX@|$(prefix)|; s|@LIBDIR@|$(libdir)|; s|@INCLUDEDIR@|$(includedir)|)' \
	        -e 's|@VERSION@|$(VERSION)|; s|@MAJOR@|$(MAJOR)|; /^[a-z]*=/s/ /\\ /g' packaging/$${file##*/}.in); \
	    printf '%s\n' "$$text" | install -D -m 644 /dev/stdin "$(DESTDIR)$(libdir)/$$file"; \
	done

uninstall: ## Remove what `make install` wrote, given the same settings
	rm -f "$(DESTDIR)$(includedir)/intset.h" $(foreach file,$(dropins),"$(DESTDIR)$(datadir)/libintset/$(file)") \
	    $(foreach file,libintset.a libintset.so $(SONAME) $(SHARED) $(templates),"$(DESTDIR)$(libdir)/$(file)")
	@rmdir "$(DESTDIR)$(datadir)/libintset" "$(DESTDIR)$(libdir)/cmake/intset" 2>/dev/null || true

dist: ## Pack the last commit as build/libintset-VERSION.tar.gz
	@mkdir -p build
	git archive --prefix=$(dist_name)/ -o build/$(dist_name).tar.gz HEAD

# ---- Test

test: all ## Rust and C tests, library checks and, if Redis is installed, the comparison with it
	$(CARGO) test $(cargo_flags) --features header,harness,serde
	tests/scripts/libraries.sh
	tests/scripts/dropin.sh

test-core: all ## Only the Rust and C tests
	$(CARGO) test $(cargo_flags) --features harness $(core_tests:%=--test %)

test-consumers: all $(venv)/ready ## Install, then use from C, C++, CMake, Rust, Python, LuaJIT and Node
	tests/scripts/consumers.sh

test-python: all $(venv)/ready ## Build the wheel and test it
	rm -rf build/wheel && $(venv)/bin/pip -q wheel --no-deps -w build/wheel bindings/python
	$(venv)/bin/pip -q install --force-reinstall build/wheel/*.whl
	$(venv)/bin/pytest -q bindings/python/tests

test-valgrind: all ## The C tests under Valgrind
	INTSET_RUNNER='valgrind -q --error-exitcode=99 --leak-check=full --show-possibly-lost=no' \
	    $(CARGO) test $(cargo_flags) --features harness --test c_harness static

test-cross: all ## The Rust and C tests on emulated aarch64, s390x, i686 and x86-64 without AVX
	tests/scripts/cross.sh

test-large: $(BUILD)/libintset.a ## Sets past 4 GiB and 2^31 members; needs 20 GiB of memory
	$(CC) $(CFLAGS) -Wall -Wextra -Werror -Iinclude -Ic-tests -o $(BUILD)/large \
	    c-tests/large/large.c c-tests/runner.c $<
	$(BUILD)/large

test-server: ## Compare two servers that you built: STOCK=path OURS=path; SERVER_FLAGS='--seed 2'
	@mkdir -p $(BUILD)
	$(CC) $(CFLAGS) -Wall -Wextra -Werror -shared -fPIC -o $(BUILD)/test-module.so tests/server/module.c
	PYTHONPATH=benches $(PYTHON) tests/server/compare.py "$(STOCK)" "$(OURS)" $(BUILD)/test-module.so $(SERVER_FLAGS)

FUZZ_SECONDS ?= 60
fuzz: ## Run each fuzz target for FUZZ_SECONDS, with AddressSanitizer; needs cargo-fuzz
	tests/scripts/fuzz.sh $(FUZZ_SECONDS)

lint: $(venv)/ready ## rustfmt, clippy, rustdoc, ruff and mypy
	scripts/lint.sh

$(venv)/ready: scripts/requirements.txt
	$(PYTHON) -m venv $(venv) && $(venv)/bin/pip -q install -r $< && touch $@

# ---- Measure

bench: all ## Against Redis and the peers; DATA=folder adds real sets; BENCH_FLAGS='--suites find' narrows it
	@scripts/find-redis.sh $(BUILD) >/dev/null
	$(CARGO) build --locked --release --manifest-path benches/Cargo.toml --target-dir benches/target
	$(PYTHON) benches/run.py $(BUILD)/redis-server benches/target/release/libintset_bench.so \
	    $(BUILD)/$(SHARED) $(BUILD)/bench.tsv $(if $(DATA),--data "$(DATA)") $(BENCH_FLAGS)
	$(PYTHON) benches/report.py $(BUILD)/bench.tsv

bench-python: $(venv)/ready ## The Python package against set, NumPy and pyroaring
	$(venv)/bin/pip -q install --force-reinstall ./bindings/python
	$(venv)/bin/python benches/python.py

bench-server: ## Server-side time per command: STOCK=path OURS=path, two servers that you built
	$(PYTHON) benches/server.py "$(STOCK)" "$(OURS)" $(SERVER_FLAGS)
