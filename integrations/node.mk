# What the VS Code extension and the playground share: npm's packages, and the lint of their code.

NODE_MODULES := integrations/node_modules/.package-lock.json
NPM_BIN := $(abspath integrations/node_modules/.bin)

$(NODE_MODULES): integrations/package.json integrations/package-lock.json
	@sh .ci/packages check node
	cd integrations && npm ci --no-audit --no-fund --ignore-scripts --loglevel=error

.PHONY: lint-javascript
lint-javascript: $(NODE_MODULES)
	cd integrations && $(NPM_BIN)/eslint --max-warnings 0 .
	for project in integrations/*/tsconfig.json; do $(NPM_BIN)/tsc --noEmit -p $$project || exit; done
