PYTHON ?= python3
OUT ?= results
BIN := .venv/bin
READY := .venv/.installed
TABLES := table1 table2 table3 table4

.PHONY: test lint reproduce reproduce-originals state-of-the-art records benchmark

test: $(READY)
	$(BIN)/pytest -q

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reproduce: $(READY)
	for table in $(TABLES); do \
		$(BIN)/mmdp experiment configs/$$table.yaml --out "$(OUT)/$$table" || exit; \
	done

# ORIGINALS is a folder of Martí and Sandoya's files.
reproduce-originals: $(READY)
	$(if $(ORIGINALS),,$(error name their folder: make $@ ORIGINALS=DIR))
	for table in $(TABLES); do \
		$(BIN)/mmdp experiment configs/$$table.yaml --out "$(OUT)/originals/$$table" \
			--instances "$(ORIGINALS)/*_150.txt" --instances "$(ORIGINALS)/*_500.txt" || exit; \
	done

state-of-the-art: $(READY)
	$(BIN)/mmdp experiment configs/$@.yaml --out "$(OUT)/$@"

records: $(READY)
	$(BIN)/python -m benchmarks.records --out "$(OUT)/$@"

# PEER, the path of the C++ solver's binary, and ORIGINALS are optional. Run nothing else meanwhile.
benchmark: $(READY)
	$(BIN)/python -m benchmarks.paper
	$(BIN)/python -m benchmarks.commands $(if $(ORIGINALS),"$(ORIGINALS)/MDPI1_500.txt")
	$(BIN)/python -m benchmarks.flips $(if $(PEER),--peer "$(PEER)")
	$(BIN)/python -m benchmarks.targets $(if $(ORIGINALS),--originals "$(ORIGINALS)")
	$(if $(PEER),$(BIN)/python -m benchmarks.race "$(PEER)" --plot docs/time-to-best-known.png)
	$(BIN)/python -m benchmarks.exact
	$(BIN)/python -m benchmarks.experiments
	$(BIN)/python -m benchmarks.reading

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
