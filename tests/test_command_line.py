import io
import json
import subprocess
import sys

import pytest

CASE = """
name: Łódź
economics: {horizon: 10}
demands: {łaźnia: {carrier: ciepło, profile: [20, 60]}}
imports: {gaz: {carrier: gas, price: 0.08, co2: 0.2}}
converters: {kocioł: {input: gas, output: ciepło, efficiency: 0.9, capex: 100}}
"""
WATCHED_SOLVE = """
import atexit, json, sys
atexit.register(lambda: print(json.dumps(list(sys.modules))))
sys.argv = "eopt solve case.yaml --jobs 1 --quiet".split()
from eopt.main import run
run()
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_the_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.yaml").write_text(CASE, encoding="utf-8")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_commands_print_to_a_console_that_lacks_their_letters(encoding, eopt, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    commands = [
        "check case.yaml",
        "solve case.yaml --out Łódź --jobs 1",
        "verify Łódź",
        "compare Łódź Łódź",
        "rank Łódź",
        "export Łódź Łódź.csv",
        "schema --markdown",
        "solve --help",
    ]
    assert [eopt(*command.split()).code for command in commands] == [0] * len(commands)
    assert rb"kocio\u0142" in console.buffer.getvalue()


def test_a_small_solve_loads_no_library_that_it_does_not_need():
    printed = subprocess.check_output([sys.executable, "-c", WATCHED_SOLVE])
    heavy = {"dask", "distributed", "matplotlib", "numba", "pint", "plotly", "pvlib", "pymoo", "sklearn"}
    assert heavy.isdisjoint(json.loads(printed))
