# `make test-editors`: the grammars, the VS Code extension, and the language server through Neovim.
# Neovim gets its files from a staged `make install`, as a user's does.

.PHONY: test-editors
test-editors: all vscode
	@sh .ci/packages check neovim
	@$(MAKE) -s install DESTDIR=$(BUILD)/editors PREFIX=
	BUILD=$(abspath $(BUILD)) bash tests/cli/run tests/cli/editors.slow
