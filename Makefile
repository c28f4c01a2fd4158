# `make help` lists the targets.

PREFIX     ?= /usr/local
LIBDIR     ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR    ?= $(PREFIX)/share
DESTDIR    ?=

CARGO   ?= cargo
OBJCOPY ?= objcopy
PYTHON  ?= python3
CFLAGS  ?= -O2
WARNINGS := -Wall -Wextra -Werror

# To cross-compile, set TARGET to a Rust target, and CC, AR and OBJCOPY to its tools.
TARGET      ?=
CARGO_FLAGS ?=
BUILD       ?= build$(if $(TARGET),/$(TARGET))
CARGO_TARGET_DIR ?= target

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
MAJOR   := $(firstword $(subst ., ,$(VERSION)))
SONAME  := libintset.so.$(MAJOR)
SHARED  := libintset.so.$(VERSION)

cargo_flags := --locked $(if $(TARGET),--target $(TARGET)) $(CARGO_FLAGS)
cargo_out   := $(CARGO_TARGET_DIR)$(if $(TARGET),/$(TARGET))/c-library
sources     := $(shell find src -name '*.rs') Cargo.toml Cargo.lock build.rs Makefile

.DELETE_ON_ERROR:
.PHONY: all demo install uninstall dist header clean help

all: $(BUILD)/libintset.a $(BUILD)/libintset.so ## Build both libraries in build/

$(BUILD)/$(SHARED): $(sources)
	$(CARGO) rustc $(cargo_flags) --target-dir $(CARGO_TARGET_DIR) --profile c-library \
	    --features capi --crate-type cdylib,staticlib -- --cfg c_library \
	    -C link-arg=-Wl,-soname,$(SONAME) -C link-arg=-Wl,-z,defs -C link-arg=-lc
	mkdir -p $(BUILD)
	cp $(cargo_out)/libintset.a $(BUILD)/rustc-output.a
	rm -f $@ && cp $(cargo_out)/libintset.so $@

$(BUILD)/libintset.so: $(BUILD)/$(SHARED)
	ln -sf $(SHARED) $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

# rustc's archive also defines Rust's runtime and a copy of libm, which would clash with the
# host's. So link what the exports need into one object, and make every other symbol local.
$(BUILD)/libintset.a: $(BUILD)/$(SHARED)
	$(CC) -r -nostdlib -Wl,--gc-sections,--force-group-allocation -o $(BUILD)/libintset.o \
	    $$(grep -o 'intset[A-Z][A-Za-z]*(' include/intset.h | sed '/Test/d; s/(//; s/^/-Wl,-u,/') \
	    $(BUILD)/rustc-output.a
	$(OBJCOPY) --wildcard --keep-global-symbol='intset*' --strip-debug \
	    --remove-section=.llvmbc --remove-section=.llvmcmd $(BUILD)/libintset.o
	rm -f $@ && $(AR) rcsD $@ $(BUILD)/libintset.o

demo: $(BUILD)/demo ## Build and run examples/demo.c
	@$<

$(BUILD)/demo: examples/demo.c include/intset.h $(BUILD)/libintset.a
	$(CC) $(CFLAGS) $(WARNINGS) -Iinclude -o $@ $< $(BUILD)/libintset.a

header: ## Regenerate include/intset.h
	UPDATE_HEADER=1 $(CARGO) test --locked --features header --test header

clean: ## Remove everything that was built
	rm -rf build target

help: ## Show this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 16

bench: all ## Benchmark against Redis and the peers; BENCH_FLAGS='--suites find --backends avx2' narrows it
	$(CARGO) build --locked --release --manifest-path benches/Cargo.toml
	server=$$(scripts/find-redis.sh $(BUILD)) && $(PYTHON) benches/run.py $$server \
	    benches/target/release/libintset_bench.so $(BUILD)/$(SHARED) $(BUILD)/bench.tsv $(BENCH_FLAGS)
	$(PYTHON) benches/report.py $(BUILD)/bench.tsv
