PYTHON ?= python3
EFFORT ?= standard
SITE ?= build/site
BIN := $(CURDIR)/.venv/bin
LAYERS := cli reports conjectures numeric exact
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt

.PHONY: report test lint types wheel benchmarks clean

report: .venv/kernels
	$(BIN)/bolza verify --effort $(EFFORT) --out report

test: lint types .venv/kernels
	$(BIN)/pytest -q -ra -n 2 --dist loadfile

lint: .venv/test-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy and the layer check need the installed shape of the package.
types: .venv/test-tools
	rm -rf $(SITE) && mkdir -p $(SITE)
	cp -R api $(SITE)/bolza && cp -R $(LAYERS) $(SITE)/bolza/
	cd $(SITE) && $(BIN)/mypy --config-file $(CURDIR)/pyproject.toml --cache-dir $(CURDIR)/.mypy_cache -p bolza
	cd $(SITE) && $(BIN)/lint-imports --no-cache --config $(CURDIR)/pyproject.toml

# The wheel is built from the source archive, and is tried in a new environment outside the checkout.
wheel: .venv/test-tools
	rm -rf dist && $(BIN)/python -m build > /dev/null
	PYTHON=$(PYTHON) bash .ci/try-install dist/*.whl

benchmarks: .venv/kernels
	for name in orbits sweeps crossings; do $(BIN)/python benchmarks/$$name.py || exit; done

clean:
	rm -rf .venv build dist *.egg-info

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bolza needs Python 3.11+: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

.venv/test-tools: .venv/installed
	$(INSTALL) -e ".[test,cluster]"
	@touch $@

# numba does not notice when a kernel that another one calls has changed, so any change clears its cache.
.venv/kernels: .venv/installed $(shell find conjectures/formulas numeric exact -name '*.py')
	@find $(LAYERS) -name '*.nb[ic]' -delete
	@touch $@
