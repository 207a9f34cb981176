"""`eopt new`, in the checkout and installed outside it. The installs use the dependencies that are here."""

import os
import shutil
import subprocess
import sys

import pytest

from energyopt import load_case
from energyopt.case.identity import identity_of
from tests.support import ROOT

EXAMPLES = ["nantes", "utah", "baden", "fazlollahi"]
ASSETS = "energyopt/presentation/report/assets"
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_the_case_of_the_checkout(eopt, tmp_path, name):
    assert eopt("new", tmp_path, "--example", name).code == 0
    written, original = load_case(tmp_path / "case.yaml"), load_case(ROOT / "configs" / f"{name}.yaml")
    assert identity_of(written) == identity_of(original)


def test_no_file_is_replaced(eopt, tmp_path):
    (tmp_path / "case.yaml").write_text("mine")
    ran = eopt("new", tmp_path, "--example", "nantes")
    assert ran.code == 2 and "exists already" in ran.err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def run(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **options)


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_copy_needs_no_checkout(way, tmp_path):
    source, target, pip = tmp_path / "source", tmp_path / "installed", [sys.executable, "-m", "pip"]
    for name in ("energyopt", "cli", "configs", "data"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    if way == "git":
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            run(*git, *arguments)
        package = f"git+{source.as_uri()}"
    else:
        run(*pip, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    run(*pip, "install", *OFFLINE, "--no-compile", "--target", target, package)
    shutil.rmtree(source)

    commands = [["new", "starter"], *(["new", name, "--example", name] for name in ["commercial", *EXAMPLES])]
    program = f"""import energyopt, eopt.main
for command in {commands}:
    eopt.main.app(command, standalone_mode=False)
print(energyopt.__file__, eopt.__file__)"""
    ran = run(sys.executable, "-c", program, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(target)})
    assert ran.stdout.splitlines()[-1].count(str(target)) == 2
    assert (target / "bin" / "eopt").exists()
    assert all((target / ASSETS / file.name).exists() for file in (ROOT / ASSETS).iterdir())
    assert all(load_case(tmp_path / name / "case.yaml").spec.demands for name in ["starter", *EXAMPLES])
