# `make` builds build/spc and installs nothing. docs/development.md lists the other targets.

BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/^\#define SPC_VERSION "\(.*\)"/\1/p' cli/report/results.h)

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings -Werror=switch \
	-Wno-missing-field-initializers
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -I. -I$(BUILD)/gen
LIBRARIES := -lglpk -lmpfr -lgmp -ljansson -lm -pthread
# One short line for each file; V=1 shows the commands instead.
say = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '  %-6s %s\n' $(1) $(2) &&))
COMPILE = $(call say,CC,$<) $(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<
LINK = $(call say,LINK,$@) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

FRONT_SOURCES := $(wildcard base/*.c ast/*.c lexer/*.c parser/*.c sem/*/*.c)
GENERATED := $(addprefix $(BUILD)/gen/,parser/grammar.o lexer/scanner.o library.o)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
FRONT := $(call objects,$(FRONT_SOURCES)) $(GENERATED)
CORE := $(FRONT) $(call objects,$(wildcard backend/*/*.c backend/*/*/*.c))
CLI := $(call objects,$(wildcard cli/*.c cli/*/*.c))

.PHONY: all setup demo clean test lint sanitize mutants bench fuzz install uninstall dist deb \
	test-packages test-browser test-hardware
.DELETE_ON_ERROR:

all: $(BUILD)/spc

# With `setup` among the goals, nothing else starts until it is done, even under -j.
SETUP := $(filter setup,$(MAKECMDGOALS))

setup:
	@sh .ci/packages install build test

$(BUILD)/prerequisites: | $(SETUP)
	@CC="$(CC) $(CPPFLAGS)" sh .ci/packages check build
	@mkdir -p $(@D) && touch $@

demo: $(BUILD)/spc
	$(BUILD)/spc docs/examples/three-judges.sp

clean:
	rm -rf $(BUILD)

$(BUILD)/spc: $(CLI) $(CORE)
	$(LINK)

$(BUILD)/obj/%.o: %.c | $(BUILD)/gen/parser/grammar.h
	@mkdir -p $(@D)
	$(COMPILE) $(WARNINGS) $(WERROR)

$(BUILD)/gen/%.o: $(BUILD)/gen/%.c | $(BUILD)/gen/parser/grammar.h
	$(COMPILE)

# A pattern rule, because only that kind makes two files in one go in every version of make.
$(BUILD)/gen/%.c $(BUILD)/gen/%.h: %.y | $(BUILD)/prerequisites
	@mkdir -p $(@D)
	$(call say,BISON,$<) bison -Wall $(WERROR) --defines=$(BUILD)/gen/$*.h -o $(BUILD)/gen/$*.c $<

$(BUILD)/gen/lexer/scanner.c: lexer/scanner.l | $(BUILD)/prerequisites
	@mkdir -p $(@D)
	$(call say,FLEX,$<) flex -o $@ $<

$(BUILD)/gen/library.c: cli/embed.sh $(sort $(wildcard stdlib/*.sp))
	@mkdir -p $(@D)
	$(call say,EMBED,stdlib) sh $^ > $@

.SECONDARY: $(BUILD)/gen/parser/grammar.c $(BUILD)/gen/parser/grammar.h

# Tests

SUPPORT := $(call objects,$(wildcard tests/support/*.c))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_SECONDS ?= 600

$(BUILD)/test-prerequisites: | $(SETUP)
	@CC="$(CC) $(CPPFLAGS)" sh .ci/packages check test
	@mkdir -p $(@D) && touch $@

$(call objects,$(wildcard tests/*/*.c)): | $(BUILD)/test-prerequisites

$(BUILD)/unit-tests: $(call objects,$(wildcard tests/unit/*.c)) $(SUPPORT) $(CORE)
	$(LINK) $$(pkg-config --libs check)

# The real command, but with a bug in each engine.
$(BUILD)/spc-tampered: $(call objects,tests/cli/tamper.c tests/cli/tamper_algebra.c) $(CLI) $(CORE)
	$(LINK) -Wl,--wrap=refine,--wrap=word_operate,--wrap=operate_bitwise

# The real command, but with a clock that counts work.
$(BUILD)/spc-paced: $(call objects,tests/cli/paced.c) $(CLI) $(CORE)
	$(LINK) -Wl,--wrap=clock_gettime

$(BUILD)/reference: $(call objects,tests/bench/reference_main.c tests/support/reference.c \
		tests/support/reference_values.c cli/options.c cli/sweep.c) $(CORE)
	$(LINK)

$(BUILD)/measure: $(call objects,tests/bench/measure.c)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

test: $(BUILD)/spc $(BUILD)/spc-tampered $(BUILD)/spc-paced $(BUILD)/unit-tests
	$(BUILD)/unit-tests & BUILD=$(abspath $(BUILD)) bash tests/cli/run; \
		status=$$?; wait $$! && exit $$status

sanitize:
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS="-O1 -g1 $(SANITIZERS)" SANITIZED=1 test

mutants:
	$(MAKE) BUILD=$(BUILD)/mutants CFLAGS=-O1 CPPFLAGS="$(CPPFLAGS) -DSPC_MUTANTS" $(BUILD)/mutants/unit-tests
	bash tests/mutants $(abspath $(BUILD))/mutants/unit-tests

test-packages: $(BUILD)/spc
	@sh .ci/packages check packaging lintian
	BUILD=$(abspath $(BUILD)) bash tests/cli/run tests/cli/packaging.slow

test-browser: $(BUILD)/spc
	@sh .ci/packages check browser
	BUILD=$(abspath $(BUILD)) bash tests/cli/run tests/cli/browser.slow

test-hardware: $(BUILD)/spc
	@sh .ci/packages check yosys icarus
	BUILD=$(abspath $(BUILD)) bash tests/cli/run tests/cli/hardware.slow

HAND_WRITTEN = $(shell find base ast lexer parser sem backend cli tests -name '*.[ch]') \
	integrations/playground/module.c

SCRIPTS := $(wildcard .ci/* integrations/*/needs.sh) cli/embed.sh tests/bench/run tests/cli/run tests/mutants \
	$(addprefix integrations/,bash/completion.bash debian/make-deb fill-words playground/toolchain)
# These are read into tests/cli/run, where they share its variables and run under `set -e`.
SOURCED := $(wildcard tests/cli/*.sh tests/cli/*.slow tests/*/*.bash)

# The analyser's default allowance of 225,000 steps for each function would take ten minutes.
ANALYSIS := -Xclang -analyzer-config -Xclang max-nodes=60000

lint: $(BUILD)/gen/parser/grammar.h
	@sh .ci/packages check lint
	sh .ci/includes
	sh .ci/kinds
	bash .ci/trusted
	shellcheck -x -S warning $(SCRIPTS)
	shellcheck -S warning -s bash -e SC2034,SC2164 $(SOURCED)
	clang-format --dry-run -Werror $(HAND_WRITTEN)
	printf '%s\n' $(filter %.c,$(HAND_WRITTEN)) | \
		xargs -P "$$(nproc)" -I{} clang-tidy --quiet {} -- $(LANGUAGE) $(ANALYSIS)

bench: $(BUILD)/spc $(BUILD)/reference $(BUILD)/measure
	@sh .ci/packages check yosys
	BUILD=$(abspath $(BUILD)) bash tests/bench/run

$(BUILD)/fuzzer: $(call objects,tests/fuzz/front_end.c) $(FRONT)
	$(LINK) -fsanitize=fuzzer

fuzz:
	@sh .ci/packages check fuzz
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS="-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link" \
		$(BUILD)/fuzz/fuzzer
	mkdir -p $(BUILD)/fuzz/corpus
	$(BUILD)/fuzz/fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=10 \
		-dict=tests/fuzz/words.dict -artifact_prefix=$(BUILD)/fuzz/ \
		$(BUILD)/fuzz/corpus tests/cases tests/fuzz/seeds stdlib

# Packaging

# These keep their places below share/doc/spc, so that their links and paths hold.
MANUAL := LICENSE README.md $(wildcard docs/*.md docs/*.png docs/examples/* stdlib/*.sp)
VIM_HOMES := share/vim/vimfiles share/nvim/site
INSTALLED := bin/spc share/man/man1/spc.1 share/bash-completion/completions/spc \
	$(foreach part,syntax ftdetect ftplugin,$(addsuffix /$(part)/sp.vim,$(VIM_HOMES))) \
	share/emacs/site-lisp/sp-mode.el \
	$(addprefix share/doc/spc/,$(MANUAL))
ROOT = $(DESTDIR)$(PREFIX)

install: $(BUILD)/spc $(BUILD)/vim/syntax.vim $(BUILD)/emacs/sp-mode.el
	install -D -m 755 $(BUILD)/spc "$(ROOT)/bin/spc"
	install -D -m 644 docs/spc.1 "$(ROOT)/share/man/man1/spc.1"
	install -D -m 644 integrations/bash/completion.bash "$(ROOT)/share/bash-completion/completions/spc"
	for home in $(VIM_HOMES); do \
		install -D -m 644 $(BUILD)/vim/syntax.vim "$(ROOT)/$$home/syntax/sp.vim" && \
		install -D -m 644 integrations/vim/ftdetect.vim "$(ROOT)/$$home/ftdetect/sp.vim" && \
		install -D -m 644 integrations/vim/ftplugin.vim "$(ROOT)/$$home/ftplugin/sp.vim" || exit; \
	done
	install -D -m 644 $(BUILD)/emacs/sp-mode.el "$(ROOT)/share/emacs/site-lisp/sp-mode.el"
	for file in $(MANUAL); do install -D -m 644 $$file "$(ROOT)/share/doc/spc/$$file" || exit; done

uninstall:
	for file in $(INSTALLED); do rm -f "$(ROOT)/$$file"; done
	find "$(ROOT)/share/doc/spc" -type d -empty -delete 2> /dev/null || true

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/spc-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
		--exclude=node_modules --exclude=__pycache__ \
		--transform 's,^,spc-$(VERSION)/,' Makefile README.md LICENSE .ci .clang-format .clang-tidy \
		base ast lexer parser sem backend cli integrations stdlib tests docs

deb: $(BUILD)/spc
	@sh .ci/packages check packaging
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR=$(BUILD)/deb/root PREFIX=/usr
	sh integrations/debian/make-deb $(BUILD) $(VERSION)

# Editors, the playground and Python: each folder has its own targets.
include integrations/node.mk $(wildcard integrations/*/rules.mk)

-include $(shell find $(BUILD)/obj $(BUILD)/gen -name '*.d' 2>/dev/null)
