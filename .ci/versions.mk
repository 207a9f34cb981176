# The tests on the lowest versions that pyproject.toml allows, and on the newest. Each gets a fresh environment.
VERSIONS := out/versions

.PHONY: test-lowest test-newest

test-lowest: RESOLUTION = lowest-direct
test-newest: RESOLUTION = highest
test-lowest test-newest: install
	$(UV) venv --quiet --clear --seed --python $(PYTHON) $(VERSIONS)/$@
	$(UV) pip install --quiet --python $(VERSIONS)/$@ --resolution $(RESOLUTION) --editable '.[test]'
	$(VERSIONS)/$@/bin/pytest --numprocesses auto --dist worksteal --quiet $(TESTS)
