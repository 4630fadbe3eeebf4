# `make` builds build/spc and installs nothing. docs/development.md lists the other targets.

BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/^\#define SPC_VERSION "\(.*\)"/\1/p' cli/options.h)

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wno-missing-field-initializers
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -I. -I$(BUILD)/gen
LIBRARIES := -lglpk -lmpfr -lgmp -ljansson -lm -pthread
COMPILE = $(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

FRONT_SOURCES := $(wildcard base/*.c ast/*.c lexer/*.c parser/*.c sem/*.c)
GENERATED := $(addprefix $(BUILD)/gen/,parser/grammar.o lexer/scanner.o library.o)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
FRONT := $(call objects,$(FRONT_SOURCES)) $(GENERATED)
CORE := $(FRONT) $(call objects,$(wildcard backend/*/*.c))
CLI := $(call objects,$(wildcard cli/*.c))

.PHONY: all setup demo clean test lint sanitize bench fuzz install uninstall dist deb test-packages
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
	bison -Wall $(WERROR) --defines=$(BUILD)/gen/$*.h -o $(BUILD)/gen/$*.c $<

$(BUILD)/gen/lexer/scanner.c: lexer/scanner.l | $(BUILD)/prerequisites
	@mkdir -p $(@D)
	flex -o $@ $<

$(BUILD)/gen/library.c: cli/embed.sh $(sort $(wildcard stdlib/*.sp))
	@mkdir -p $(@D)
	sh $^ > $@

.SECONDARY: $(BUILD)/gen/parser/grammar.c $(BUILD)/gen/parser/grammar.h

-include $(shell find $(BUILD)/obj $(BUILD)/gen -name '*.d' 2>/dev/null)
