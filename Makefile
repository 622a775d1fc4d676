PYTHON ?= python3
OUT ?= reproduced
BIN := .venv/bin
READY := .venv/.installed
LOWEST := .venv-lowest
TABLES := table1 table2 table3 table4

.PHONY: test test-lowest lint example reproduce reproduce-originals tables tables-on-originals \
	state-of-the-art results records benchmark

test: $(READY)
	$(BIN)/pytest -q -n auto

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -n '/^dependencies/,/^dask/ s/.*"\(.*\)>=\([^,"]*\).*/\1==\2/p' pyproject.toml > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/pins.txt --editable ".[dask,parquet]" \
		hypothesis pytest pytest-xdist
	$(LOWEST)/bin/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A program as a method.
example: $(READY)
	$(BIN)/mmdp experiment configs/custom-program.yaml --out "$(OUT)/custom-program"

# The paper's four tables, written to OUT and compared with those in results/.
reproduce: tables
	@$(BIN)/python .ci/compare_tables.py "$(OUT)" results

# The same on Martí and Sandoya's own files. ORIGINALS is their folder.
reproduce-originals: tables-on-originals
	@$(BIN)/python .ci/compare_tables.py "$(OUT)/originals" results/originals

tables: $(READY)
	for table in $(TABLES); do \
		$(BIN)/mmdp experiment configs/$$table.yaml --out "$(OUT)/$$table" || exit; \
	done

tables-on-originals: $(READY)
	$(if $(ORIGINALS),,$(error name the folder of the original instances: ORIGINALS=DIR))
	for table in $(TABLES); do \
		$(BIN)/mmdp experiment configs/$$table.yaml --out "$(OUT)/originals/$$table" \
			--instances "$(ORIGINALS)/*_150.txt" --instances "$(ORIGINALS)/*_500.txt" || exit; \
	done

state-of-the-art: $(READY)
	$(BIN)/mmdp experiment configs/$@.yaml --out "$(OUT)/$@" --jobs 1

# Rewrites the committed tables from fresh runs; with ORIGINALS, those on the originals too.
# The empty MMDP_HOME makes the paper's sets the stand-ins. Run nothing else meanwhile.
results: $(READY)
	rm -f results/table?/runs.jsonl results/originals/table?/runs.jsonl results/state-of-the-art/runs.jsonl
	MMDP_HOME=.venv/no-originals $(MAKE) OUT=results tables state-of-the-art \
		$(if $(ORIGINALS),tables-on-originals)

# Rewrites the committed best solutions; with POINTS, a folder of TSPLIB's files, the samples too.
records: OUT = results
records: $(READY)
	$(BIN)/python -m benchmarks.records --out "$(OUT)/$@"
	$(if $(POINTS),$(BIN)/python -m benchmarks.dispersion "$(POINTS)" --records "$(OUT)/$@/samples")

# All of these are optional: DATA, a folder with marti-sandoya/, mdplib/, networks/ and points/;
# RELEASE, a checkout of an earlier release; the peers' binaries PEER, OBMA and BIQBIN; and MAX_DIV,
# a Python that has max-div. See docs/performance.md. Run nothing else meanwhile.
BENCHMARK = $(BIN)/python -m benchmarks
RELEASED = $(if $(RELEASE),--release "$(RELEASE)")
benchmark: $(READY)
	$(BENCHMARK).race lai-hao-3000 $(RELEASED) \
		$(if $(PEER),--peer "$(PEER)" --plot docs/time-to-best-known.png)
	$(BENCHMARK).race lai-hao-5000 --seeds 1 --seconds 60 $(RELEASED)
	$(BENCHMARK).race palubeckis-3000 --seconds 60 $(if $(OBMA),--peer "$(OBMA)")
	$(BENCHMARK).race palubeckis-5000 --seeds 2
	$(if $(DATA),$(BENCHMARK).targets "$(DATA)"/marti-sandoya/*_[15][05]0.txt "$(DATA)"/mdplib/*)
	$(BENCHMARK).clustered
	$(if $(DATA),$(BENCHMARK).networks "$(DATA)"/networks/*)
	$(BENCHMARK).networks
	$(BENCHMARK).sparse
	$(if $(DATA),$(BENCHMARK).sparse "$(DATA)"/networks/email-Enron.txt "$(DATA)"/networks/wikielections.txt)
	$(if $(DATA),$(BENCHMARK).dispersion "$(DATA)"/points)
	$(if $(DATA),$(BENCHMARK).totals "$(DATA)"/points)
	$(BENCHMARK).samples
	$(if $(MAX_DIV),$(BENCHMARK).samples --max-div "$(MAX_DIV)")
	$(BENCHMARK).quotas
	$(BENCHMARK).exact $(RELEASED) $(if $(BIQBIN),--biqbin "$(BIQBIN)")
	$(BENCHMARK).flips $(if $(PEER),--peer "$(PEER)")
	$(BENCHMARK).commands
	$(BENCHMARK).paper
	$(BENCHMARK).reading
	$(BENCHMARK).experiments

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
