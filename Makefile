# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
EOPT := $(BIN)/eopt
PINNED := --quiet --constraint .constraints.txt
PIP_INSTALL := $(BIN)/python -m pip install --no-compile $(PINNED)
UV := $(BIN)/uv
# uv is several times as fast as pip, but only pip knows of a mirror in pip's own settings.
INSTALL = $(UV) pip install --python $(BIN)/python $(PINNED) --editable '.[$(1)]' || $(PIP_INSTALL) --editable '.[$(1)]'
SOLVE_TWO_STEPS = $(BIN)/python -c "import energyopt as e; e.solve(e.load_case('configs/nantes.yaml', {'time.steps': 2, 'study.points': 1, 'converters.chp.min_load': 0.5, $(1)}))"

.PHONY: demo test lint install bench papers nantes heuristic-year baden fazlollahi utah docs

demo: install
	$(EOPT) solve configs/nantes.yaml --out out/nantes
	$(EOPT) report out/nantes

test: install
	$(BIN)/pytest --numprocesses auto --dist worksteal --quiet

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy --num-workers 2
	$(BIN)/lint-imports

install: .venv/installed

.venv/installed: pyproject.toml .constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP_INSTALL) uv
	$(call INSTALL,dev)
	-$(BIN)/python -m compileall -qq -j0 -x '/tests/' .venv/lib energyopt cli  # As pip would, but on all cores.
	@echo "Compiling the engines, once."
	$(call SOLVE_TWO_STEPS,'study.engine': 'stepwise') & first=$$!; \
		$(call SOLVE_TWO_STEPS,'study.engine': 'barrier') && wait $$first
	touch $@

# `make bench BENCH=nantes` runs one benchmark. Each exits with 1 if it misses a target.
BENCH ?= sites nantes stores pathway operation outages district baden cuts scenarios sweep reading startup
bench: install
	$(call INSTALL,bench)
	@missed=0; for name in $(BENCH); do echo "== $$name"; PYTHONPATH=. $(BIN)/python tests/benchmarks/bench_$$name.py || missed=1; done; exit $$missed

papers: nantes heuristic-year baden fazlollahi utah

nantes: install
	$(EOPT) reproduce configs/papers/nantes-linearisation.yaml
	$(EOPT) reproduce configs/papers/nantes-heuristic.yaml

heuristic-year baden: install
	$(EOPT) reproduce configs/papers/$@.yaml

# `make fazlollahi FULL=1` gives the nested method the paper's 120 rounds of cuts, as on its page in docs/.
fazlollahi: install
	$(EOPT) reproduce configs/papers/fazlollahi.yaml $(if $(FULL),--set studies.epsilon_cuts.set.study.designs.per_point=120)

# `make utah UTAH_DATA=folder` runs on the authors' meter file and a weather file in that folder.
# Some of their hours need a way out for the CHP's electricity. The page's reasons are written for the generated series.
UTAH_METERED = --out out/papers/utah-metered \
	--set series.meters=../out/utah-meters.csv \
	--set series.weather=$(abspath $(UTAH_DATA))/salt_lake_city_tmy3.epw \
	--set 'exports.spill={carrier: electricity}'
UTAH_GENERATED = --set series.weather=../out/utah-history.csv
utah: install $(if $(UTAH_DATA),out/utah-meters.csv,out/utah-history.csv)
	$(EOPT) reproduce configs/papers/utah.yaml $(if $(UTAH_DATA),$(UTAH_METERED),$(UTAH_GENERATED))

# The meter file's columns are the hour, electricity, heating and cooling. Table 1 counts cooling as electricity.
.PHONY: out/utah-meters.csv
out/utah-meters.csv:
	mkdir -p out
	LC_ALL=C awk -F, 'NR == 1 {print "electricity_kw,heat_kw"} NR > 1 {printf "%.4f,%.4f\n", $$2 + $$4, $$3}' \
		$(UTAH_DATA)/total_energy_demands.csv > $@

out/utah-history.csv: data/utah/recipe.yaml | install
	$(EOPT) profiles $< --set years=22 --out $@ --quiet

# Refresh the generated pages: the case reference, and each paper that has been reproduced.
docs: install
	$(EOPT) schema --markdown > docs/case-reference.md
	for name in $(basename $(notdir $(wildcard configs/papers/*.yaml))); do \
		if [ -d out/papers/$$name ]; then find out/papers/$$name -maxdepth 1 \( -name "*.md" -o -name "*.png" \) -exec cp {} docs/papers/ \;; fi; done

include .ci/versions.mk
