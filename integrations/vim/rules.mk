# The syntax for Vim and Neovim. Plain `make` builds it, so that `sudo make install` only copies.

all: $(BUILD)/vim/syntax.vim

$(BUILD)/vim/syntax.vim: integrations/vim/syntax.vim integrations/fill-words ast/words.def
	@mkdir -p $(@D)
	$(call say,WORDS,$<) sh integrations/fill-words $< > $@
