# The playground: spc as WebAssembly, and the page around it. See docs/playground.md.

# Where Emscripten and the libraries that it has built are kept.
WASM_TOOLCHAIN ?= $(BUILD)/wasm-toolchain
WASM_ROOT = $(abspath $(WASM_TOOLCHAIN))
WASM_BUILD = $(BUILD)/wasm
# Here uint64_t is a long long: as wide as size_t and GMP's limbs, but not the same type.
WASM_CFLAGS := -O2 -fno-strict-aliasing -Wno-incompatible-pointer-types
# The stack is as large as LIMIT_STACK_BYTES. No guard page ends it, so calls check for room.
# With -sMEMORY64=2 the loader shifts addresses as signed numbers, and would misread any past 2 GB.
WASM_LINK := -sMODULARIZE -sENVIRONMENT=web,worker -sINVOKE_RUN=0 -sDYNAMIC_EXECUTION=0 \
	-sEXPORTED_RUNTIME_METHODS=callMain,FS,ENV -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB \
	-sSTACK_SIZE=64MB -sSTACK_OVERFLOW_CHECK=2 -sINITIAL_MEMORY=80MB -Wno-version-check

.PHONY: playground playground-module test-playground test-playground-parity test-playground-browser

# These two are for the make below, whose compiler is Emscripten's. The link writes spc.wasm too.
$(WASM_BUILD)/obj/cli/report/html.o: override CPPFLAGS += -Dhtml_format=plain_html_format
$(WASM_BUILD)/spc.cjs: $(call objects,integrations/playground/module.c) $(CORE) \
		$(filter-out $(BUILD)/obj/cli/lsp/%,$(CLI))
	$(LINK) $(WASM_LINK)
# So that a change to the settings above takes effect.
$(call objects,integrations/playground/module.c): integrations/playground/rules.mk

playground-module:
	@sh .ci/packages check playground
	@bash integrations/playground/toolchain $(WASM_ROOT)
	@$(MAKE) --no-print-directory BUILD=$(WASM_BUILD) WASM_BUILD=$(WASM_BUILD) \
		CC=$(WASM_ROOT)/cc CFLAGS='$(WASM_CFLAGS)' \
		CPPFLAGS=-isystem$(WASM_ROOT)/target/include LDFLAGS=-L$(WASM_ROOT)/target/lib \
		LIBRARIES='$(filter-out -pthread,$(LIBRARIES))' WARNINGS= WERROR= $(WASM_BUILD)/spc.cjs

# $(call run_typescript,FILE) runs it with the toolchain's Node, since the system's may be too old.
run_typescript = $(call say,NODE,$(1)) $(NPM_BIN)/esbuild integrations/playground/$(1) --bundle \
	--platform=node --log-level=warning --external:esbuild --external:playwright-core \
	--alias:spc-loader=$(abspath $(WASM_BUILD))/spc.cjs --outfile=$(WASM_BUILD)/$(1:.ts=.cjs) && \
	NODE_PATH=$(abspath integrations/node_modules) $(WASM_ROOT)/emscripten/bin/node \
	$(WASM_BUILD)/$(1:.ts=.cjs)

playground: playground-module dist $(NODE_MODULES)
	$(call run_typescript,build/site.ts) $(BUILD) $(WASM_ROOT) $(VERSION)

PARITY_FOLDERS ?= tests/cases docs/examples

test-playground-parity: playground-module $(BUILD)/spc $(NODE_MODULES)
	$(call run_typescript,tests/parity.ts) $(BUILD)/spc $(WASM_BUILD)/spc.wasm $(PARITY_FOLDERS)

test-playground-browser: playground
	@sh .ci/packages check browser
	$(call run_typescript,tests/browser.ts) $(BUILD)/playground

test-playground: test-playground-parity test-playground-browser
