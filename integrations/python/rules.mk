# The Python package: a wheel that holds a static spc. docs/python.md describes it.

PYTHON ?= python3
# The one that sees the system's packages, whichever comes first on the path.
SYSTEM_PYTHON ?= /usr/bin/python3
export SYSTEM_PYTHON
STATIC_SPC := $(BUILD)/python/spc

# What a distribution's GLPK may have been built with. One that it does not need adds nothing.
GLPK_NEEDS = $(foreach name,amd colamd suitesparseconfig z, \
	$(if $(wildcard $(shell $(CC) -print-file-name=lib$(name).a)),-l$(name)))
# GLPK loads database drivers for its modelling language, which spc never runs. With no loader, the
# link needs neither libltdl nor a dlopen, which a static executable could not rely on.
NO_LOADER := $(foreach name,init open sym error close exit,-Xlinker --defsym=lt_dl$(name)=abort)

$(STATIC_SPC): $(CLI) $(CORE)
	@mkdir -p $(@D)
	$(LINK) -static -s $(NO_LOADER) $(GLPK_NEEDS) -lm || { \
		echo "The wheel needs static libraries (.a) of C, GLPK, MPFR, GMP and Jansson, and of what" \
			"GLPK was built with. On Debian and Ubuntu, 'make setup' installs them." >&2; exit 1; }

.PHONY: wheel test-python lint-python

wheel: $(STATIC_SPC)
	rm -f $(BUILD)/spc-*.whl
	$(PYTHON) -B integrations/python/backend.py $< $(BUILD)

test-python: wheel
	@sh .ci/packages check python
	BUILD=$(abspath $(BUILD)) bash tests/cli/run tests/cli/python.slow

lint-python:
	@sh .ci/packages check python
	$(SYSTEM_PYTHON) -m flake8 --max-line-length 100 integrations/python
	cd integrations/python && $(SYSTEM_PYTHON) -m mypy --cache-dir $(abspath $(BUILD))/python/mypy
