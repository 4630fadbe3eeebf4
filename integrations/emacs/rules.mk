# The mode for Emacs. Plain `make` builds it, so that `sudo make install` only copies.

all: $(BUILD)/emacs/sp-mode.el

$(BUILD)/emacs/sp-mode.el: integrations/emacs/sp-mode.el integrations/fill-words ast/words.def
	@mkdir -p $(@D)
	$(call say,WORDS,$<) sh integrations/fill-words $< > $@

.PHONY: test-emacs
test-emacs: $(BUILD)/spc $(BUILD)/emacs/sp-mode.el
	@sh .ci/packages check emacs
	BUILD=$(abspath $(BUILD)) bash tests/cli/run tests/cli/emacs.slow
