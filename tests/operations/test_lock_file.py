"""If one of these fails, run `make lock`."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).parents[2]
LOCK = (CHECKOUT / "requirements.lock").read_text()


def test_every_dependency_is_pinned_within_its_range():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in LOCK.splitlines() if not line.startswith("#")]
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    for written in project["dependencies"] + project["optional-dependencies"]["dev"]:
        wanted = Requirement(written)
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier, written


def test_it_names_no_registry():
    assert "://" not in LOCK
