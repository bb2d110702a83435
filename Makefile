PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet -c requirements.txt

# Builds and tests run one process on each core, so BLAS must not start threads of its own.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1
PYTEST := $(ONE_THREAD) $(BIN)/python -m pytest --numprocesses=auto --dist=worksteal
PYTEST_OTHER = $(subst $(BIN),.venv-$*/bin,$(PYTEST))
BUILD := $(ONE_THREAD) $(BIN)/jupyter-book build . --all --warningiserror --keep-going

SOURCES := gwcbr book tests/book/solutions
SOURCES += _config.yml _toc.yml pyproject.toml requirements.txt README.md LICENSE
CHECKSUMS := find $(SOURCES) -type f ! -name '*.pyc' -exec cksum {} + | LC_ALL=C sort

# Another gwcbr, or another NumPy, must not come before this environment's.
unexport PYTHONPATH PYTHONHOME

# An environment works only in the folder, and with the Python, for which it was made.
ifneq ($(shell $(BIN)/python -c '' 2>/dev/null && cat .venv/book-installed 2>/dev/null),$(CURDIR))
.PHONY: .venv/book-installed
endif

.PHONY: book book-is-current current-book pdf chapter
.PHONY: test test-oldest test-newest check lint format lab notebooks answers bench clean

# From nothing each time, so that no stale figure can survive. Warnings are errors.
book: .venv/book-installed
	rm -rf _build && mkdir _build
	@$(CHECKSUMS) > _build/started
	$(BUILD)
	@mv _build/started _build/sources

# A book is reused if its build ended well, and no file that it was made from has changed.
book-is-current:
	@$(CHECKSUMS) | cmp -s - _build/sources

current-book: .venv/book-installed
	@$(MAKE) book-is-current >/dev/null 2>&1 || $(MAKE) book

# Every build of the book makes the PDF if a Pandoc can run. This one fails if none can.
pdf: export GWCBR_REQUIRE_PDF = 1
pdf: book
	@echo _build/html/gwcbr.pdf

# One page, while you write it: make chapter NAME=maps
chapter: .venv/book-installed
	GWCBR_CHAPTER=$(or $(NAME),$(error say which: make chapter NAME=maps)) $(BUILD) -q --path-output _build/chapter
	@echo _build/chapter/_build/html/book/$(NAME).html

test: .venv/dev-installed current-book
	$(PYTEST)

check: lint
	$(PYTEST) --ignore=tests/book

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python book/_ext/cells.py
	$(BIN)/mypy

format: .venv/dev-installed
	$(BIN)/ruff format .
	$(BIN)/python book/_ext/cells.py --format

# Copies only the chapters that are missing, so that your edits are kept.
notebooks: current-book
	mkdir -p notebooks
	for f in _build/html/_sources/notebooks/*.ipynb; do \
	  test -e "notebooks/$${f##*/}" || cp "$$f" notebooks; done

lab: notebooks
	$(PIP) jupyterlab==4.7.0
	$(BIN)/jupyter lab --notebook-dir=notebooks $(LAB_OPTIONS) notebooks/index.ipynb

# The package's tests and the built notebooks, on the oldest NumPy, SciPy and Matplotlib that the
# package allows (which need Python 3.11), or on the newest that pip finds.
test-oldest test-newest: test-%: current-book
	$(PYTHON) -m venv --clear .venv-$*
	.venv-$*/bin/python -m pip install --quiet -r requirements-$*.txt -e .
	$(PYTEST_OTHER) --ignore=tests/book --ignore=tests/test_distribution.py
	$(PYTEST_OTHER) tests/book/other_versions.py

# The answers to a page of problems: make answers NAME=problems-search SET="depth=5 r=0.01"
answers: .venv/book-installed
	@$(BIN)/python tests/book/answers.py $(or $(NAME),$(error say which: make answers NAME=problems-search)) $(SET)

bench: .venv/book-installed
	$(PIP) camb==2.0.5
	$(BIN)/python benchmarks/bench.py $(BENCH_OPTIONS)

clean:
	rm -rf _build .venv .venv-oldest .venv-newest

.venv/book-installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info[:2] <= (3, 14) else "The book is pinned for Python 3.11 to 3.14, and this is " + sys.version.split()[0] + ". Choose another: make PYTHON=python3.13")'
	$(PYTHON) -m venv --clear .venv
	$(PIP) -r requirements.txt -e .
	pwd -P > $@

.venv/dev-installed: requirements-dev.txt .venv/book-installed
	$(PIP) -r requirements-dev.txt
	touch $@
