# `make vscode` gathers the extension in one folder, and packs that as $(BUILD)/spc-VERSION.vsix.

VSCODE := $(BUILD)/vscode/extension
VSIX := $(BUILD)/spc-$(VERSION).vsix
VSCODE_SOURCES := $(wildcard integrations/vscode/src/*.ts)
VSCODE_COPIES := $(addprefix $(VSCODE)/,README.md language.json snippets.json)
VSCODE_TESTS := $(patsubst integrations/%.ts,$(BUILD)/%.cjs,$(wildcard integrations/vscode/test/*.ts))
VSCODE_BUNDLE = $(call say,BUNDLE,$<) $(NPM_BIN)/esbuild $< --outfile=$@ --bundle --platform=node \
	--target=node18 --log-level=warning

.PHONY: vscode
vscode: $(VSIX)

$(VSIX): $(VSCODE_COPIES) $(addprefix $(VSCODE)/,package.json grammar.json extension.js LICENSE.txt)
	$(call say,PACK,$@) cd $(VSCODE) && $(NPM_BIN)/vsce package --no-dependencies \
		--allow-missing-repository --out $(abspath $@) > ../vsce.log

$(VSCODE_COPIES): $(VSCODE)/%: integrations/vscode/%
	@mkdir -p $(@D) && cp $< $@

$(VSCODE)/package.json: integrations/vscode/manifest.json cli/report/results.h
	@mkdir -p $(@D) && sed '/^  "version"/s/0\.0\.0/$(VERSION)/' $< > $@

$(VSCODE)/grammar.json: integrations/vscode/grammar.json integrations/fill-words ast/words.def
	@mkdir -p $(@D)
	$(call say,WORDS,$<) sh integrations/fill-words $< > $@

$(VSCODE)/extension.js: integrations/vscode/src/extension.ts $(VSCODE_SOURCES) $(NODE_MODULES)
	$(VSCODE_BUNDLE) --external:vscode --minify --metafile=$(BUILD)/vscode/bundled.json

# The licence of each package in the bundle must go with it.
$(VSCODE)/LICENSE.txt: LICENSE $(VSCODE)/extension.js
	@cp $< $@
	@for package in $$(sed -n 's,^    "\(.*node_modules/[^/]*\)/.*": {$$,\1,p' $(BUILD)/vscode/bundled.json | sort -u); do \
		printf '\n\nThe extension holds a copy of %s, under this licence:\n\n' "$${package##*/}" && \
		cat "$$package"/[Ll][Ii][Cc][Ee][Nn]* || exit; \
	done >> $@

$(VSCODE_TESTS): $(BUILD)/%.cjs: integrations/%.ts $(VSCODE_SOURCES) $(NODE_MODULES)
	$(VSCODE_BUNDLE) --packages=external

test-editors: $(VSCODE_TESTS)
