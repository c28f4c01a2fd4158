# `make help` lists the targets, and docs/install.md the settings.

PREFIX     ?= /usr/local
LIBDIR     ?= lib
INCLUDEDIR ?= include
DATADIR    ?= share

CARGO  ?= cargo
PYTHON ?= python3
CFLAGS ?= -O2

# The loader's variable, which make would otherwise empty in an LDFLAGS that has ${ORIGIN}.
ORIGIN ?= $$ORIGIN

# To cross-compile, set TARGET to a Rust target and CC to its C compiler.
TARGET      ?=
CARGO_FLAGS ?=
BUILD       ?= build$(if $(TARGET),/$(TARGET))

# Most targets need ELF's tools. These work on any system, and the others stop before they start.
system   := $(or $(TARGET),$(filter-out host-tuple,$(CARGO_BUILD_TARGET)),$(filter Windows_NT,$(OS)),$(shell uname -s))
names     = $(strip $(foreach name,$(1),$(findstring $(name),$(system))))
windows  := $(call names,windows Windows MINGW MSYS cygwin CYGWIN)
not_elf  := $(windows)$(call names,apple Darwin aix AIX uefi wasm)
anywhere := demo dropin header dist clean help lint fuzz bench-python test-server
refused  := $(if $(not_elf),$(filter-out $(anywhere),$(or $(MAKECMDGOALS),all)))
ifneq ($(refused),)
$(info On $(system), use these instead; docs/install.md has more.)
$(info $()  the C libraries:     cargo build --release$(if $(TARGET), --target $(TARGET)))
$(info $()  an example:          make demo)
$(info $()  the Rust tests:      cargo test)
$(info $()  the Python package:  pip install ./bindings/python)
$(error `make $(firstword $(refused))` is only for ELF systems, such as Linux)
endif

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
SHARED  := libintset.so.$(VERSION)

cargo_test := $(CARGO) test -p libintset --locked $(if $(TARGET),--target $(TARGET)) $(CARGO_FLAGS)
compile    := $(CC) -Iinclude $(CPPFLAGS) $(CFLAGS) -Wall -Wextra -Werror

# The same for each test on this machine, so that they share one build.
all_features  := header,harness,serde
core_features := $(if $(TARGET),harness,$(all_features))

core_tests := single bulk algebra sampling editing damaged counting uneven selecting planning c_harness
venv       := build/venv

# What the scripts and the tests read, besides the settings that the caller gave.
export INTSET_BUILD   := $(abspath $(BUILD))
export INTSET_VERSION := $(VERSION)
export CARGO PYTHON PREFIX LIBDIR INCLUDEDIR DATADIR

.DELETE_ON_ERROR:
# Cargo has jobs of its own, and `make -j all install` must not build twice at once.
.NOTPARALLEL:
.PHONY: all demo dropin header install uninstall dist dist-vendored clean help lint fuzz \
	bench bench-instructions bench-python bench-server \
	test test-core test-consumers test-cmake test-cmake-cross test-offline test-toolchains test-debug-info test-oldest-rust \
	test-python test-released test-valgrind test-cross test-large test-server

# ---- Build and install

# Only cargo knows whether its settings have changed, so it is asked every time.
all: ## Build both libraries in build/
	scripts/build.sh

$(BUILD)/libintset.a $(BUILD)/libintset.so $(BUILD)/$(SHARED): all ;

demo := $(BUILD)/demo$(if $(windows),.exe)
demo: $(demo) ## Build and run examples/demo.c
	@$(INTSET_RUNNER) $<

ifeq ($(not_elf),)
$(demo): examples/demo.c $(BUILD)/libintset.a
	$(compile) $(LDFLAGS) -o $@ $^
else
.PHONY: $(demo)
$(demo): examples/demo.c
	@mkdir -p $(BUILD)
	archive=$$(scripts/cargo-output.sh 'libintset\.a|intset\.lib' build --locked --release -p libintset-c \
	    $(if $(TARGET),--target $(TARGET)) $(CARGO_FLAGS)) && \
	$(compile) $(LDFLAGS) -o $@ $< "$$archive"
endif

dropin: ## Write the two files for a server's fork to build/dropin
	@mkdir -p $(BUILD)/dropin
	cp dropin/intset.c $(BUILD)/dropin
	scripts/join.sh >$(BUILD)/dropin/intset_commands.c

header: ## Regenerate include/intset.h
	UPDATE_HEADER=1 $(cargo_test) --features header --test header

install: ## Install under PREFIX; LIBDIR, INCLUDEDIR, DATADIR and DESTDIR work too
	scripts/build.sh --keep-last
	scripts/install.sh install

uninstall: ## Remove what `make install` wrote, given the same settings
	scripts/install.sh uninstall

dist: ## Pack the last commit as build/libintset-VERSION.tar.gz
	@mkdir -p build
	git archive --prefix=libintset-$(VERSION)/ -o build/libintset-$(VERSION).tar.gz HEAD

dist-vendored: dist ## The same with its crates, to build offline: build/libintset-VERSION-vendored.tar.gz
	scripts/dist-vendored.sh build/libintset-$(VERSION).tar.gz build/libintset-$(VERSION)-vendored.tar.gz

clean: ## Remove everything that was built
	rm -rf build target benches/library/target bindings/python/target fuzz/target

help: ## Show this list
	@awk -F ':.*## ' '/^[a-z-]*:.*## / { printf "%-19s%s\n", $$1, $$2 }' $(MAKEFILE_LIST)

# ---- Test

test: all ## Rust and C tests, library checks and, if Redis is installed, the comparison with it
	INTSET_REDIS=$$(scripts/find-redis.sh $(BUILD)) $(cargo_test) --features $(all_features)
	tests/scripts/libraries.sh
	tests/scripts/allocator.sh
	tests/scripts/dropin.sh
	tests/scripts/commands.sh
	tests/scripts/modules.sh
	tests/scripts/examples.sh
	tests/scripts/cplusplus.sh
	tests/scripts/guards.sh
	tests/scripts/manual.sh

test-core: all ## Only the Rust and C tests
	$(cargo_test) --features $(core_features) --lib $(core_tests:%=--test %)

test-consumers: all ## Install, then use from C, C++, CMake, Rust, Python, LuaJIT and Node
	tests/scripts/install.sh
	tests/scripts/consumers.sh

test-cmake: all ## Take the last commit into a CMake project, with FetchContent and add_subdirectory
	tests/scripts/cmake.sh

test-cmake-cross: ## Cross-compile such a project for s390x and Windows, and run it
	tests/scripts/cmake-cross.sh

test-offline: dist-vendored ## Build and install the vendored archive with no network
	tests/scripts/offline.sh

test-toolchains: all ## Build with other linkers, flags and cargo settings, and with plain cargo
	tests/scripts/toolchains.sh

test-debug-info: all ## Ask cargo for debug information in each usual way, and find it in the libraries
	tests/scripts/debug-info.sh

test-oldest-rust: ## Build and run on the oldest supported Rust; OLDEST_RUST=folder names a copy of it
	tests/scripts/oldest-rust.sh

test-python: $(venv)/ready ## Build the sdist and the wheel in build/wheel, and test them
	tests/scripts/python.sh

test-released: all $(venv)/ready ## Each release's own interface tests, unchanged, on this build
	tests/scripts/released.sh

test-valgrind: all ## The C tests under Valgrind
	INTSET_RUNNER='valgrind -q --error-exitcode=99 --leak-check=full --show-possibly-lost=no' \
	    $(cargo_test) --features $(core_features) --test c_harness static

test-cross: all ## Test on emulated CPUs, on musl and under Wine, and link for macOS; CROSS_CPUS=windows narrows it
	tests/scripts/cross.sh

test-large: $(BUILD)/libintset.a ## Sets past 4 GiB and 2^31 members; needs 20 GiB of memory
	$(compile) -Ic-tests $(LDFLAGS) -o $(BUILD)/large c-tests/large/large.c c-tests/runner.c $<
	$(BUILD)/large

test-server: ## Compare your server, OURS=path, with STOCK=path or with itself; SERVER_FLAGS='--seed 2'
	@mkdir -p $(BUILD)
	$(compile) -shared -fPIC $(LDFLAGS) -o $(BUILD)/test-module.so tests/server/module.c -ldl
	$(PYTHON) tests/server/compare.py "$(STOCK)" "$(OURS)" $(BUILD)/test-module.so $(SERVER_FLAGS)

FUZZ_SECONDS ?= 60
fuzz: ## Run each fuzz target for FUZZ_SECONDS, with AddressSanitizer; needs cargo-fuzz
	tests/scripts/fuzz.sh $(FUZZ_SECONDS)

lint: $(venv)/ready ## rustfmt, clippy, rustdoc, ruff and mypy
	scripts/lint.sh

$(venv)/ready: scripts/requirements.txt
	$(PYTHON) -m venv $(venv) && $(venv)/bin/pip -q install --no-compile -r $< && touch $@

# ---- Measure

# BENCH_FEATURES=numkong adds a peer that takes minutes to compile.
BENCH_FEATURES ?=
bench: all ## Against Redis and the peers; DATA=folder adds real sets; BENCH_FLAGS='--suites find' narrows it
	@scripts/find-redis.sh $(BUILD) >/dev/null
	module=$$(scripts/cargo-output.sh libintset_bench.so build --locked --release --features "$(BENCH_FEATURES)" \
	    --manifest-path benches/library/Cargo.toml --target-dir benches/library/target) && \
	$(PYTHON) -m benches.library.run $(BUILD)/redis-server "$$module" \
	    $(BUILD)/$(SHARED) $(BUILD)/bench.tsv $(if $(DATA),--data "$(DATA)") $(BENCH_FLAGS)
	$(PYTHON) -m benches.library.report $(BUILD)/bench.tsv

bench-instructions: ## Count ARM's instructions under qemu, against budgets; COUNT_FLAGS='--only Inter' narrows it
	tests/scripts/instructions.sh $(COUNT_FLAGS)

bench-python: $(venv)/ready ## The Python package against set, NumPy and pyroaring
	$(venv)/bin/pip -q install --force-reinstall ./bindings/python
	$(venv)/bin/python -m benches.python.run

bench-server: ## Server-side time per command: OURS=path and STOCK=path, as for test-server
	@mkdir -p $(BUILD)
	PYTHONPATH=tests/server $(PYTHON) -m benches.server.run "$(STOCK)" "$(OURS)" --save $(BUILD)/bench-server.tsv $(SERVER_FLAGS)
