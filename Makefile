PYTHON ?= python3
EFFORT ?= standard
SITE ?= build/site
BIN := $(CURDIR)/.venv/bin

.PHONY: types

# mypy and the layer check need the installed shape of the package.
types:
	rm -rf $(SITE) && mkdir -p $(SITE)
	cp -R api $(SITE)/bolza && cp -R cli reports conjectures numeric exact $(SITE)/bolza/
	cd $(SITE) && $(BIN)/mypy --config-file $(CURDIR)/pyproject.toml --cache-dir $(CURDIR)/.mypy_cache -p bolza
	cd $(SITE) && $(BIN)/lint-imports --no-cache --config $(CURDIR)/pyproject.toml
