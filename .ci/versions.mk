# The tests on the lowest versions that pyproject.toml allows, and on the newest. Each gets a fresh environment.
VERSIONS := out/versions
UV := $(VERSIONS)/tools/bin/uv

.PHONY: test-lowest test-newest

test-lowest: RESOLUTION = lowest-direct
test-newest: RESOLUTION = highest
test-lowest test-newest: $(UV)
	$(UV) venv --quiet --clear --seed --python $(PYTHON) $(VERSIONS)/$@
	$(UV) pip install --quiet --python $(VERSIONS)/$@ --resolution $(RESOLUTION) --editable '.[test]'
	$(VERSIONS)/$@/bin/pytest --numprocesses auto --dist worksteal --quiet $(TESTS)

$(UV):
	$(PYTHON) -m venv $(VERSIONS)/tools
	$(VERSIONS)/tools/bin/python -m pip install --quiet uv
