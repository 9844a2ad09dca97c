"""The service's processes read fields without Pydantic's `__getattr__`, and lose nothing by it."""

import pytest
from pydantic import BaseModel

import hepsil
from hepsil.core.inputs import Input, read_fields_directly
from hepsil.methods import METHODS
from support import example


@pytest.fixture
def _restored(monkeypatch):
    """Fails too if the library has taken it from its caller's own models."""
    monkeypatch.setattr(BaseModel, "__getattr__", vars(BaseModel)["__getattr__"])


@pytest.mark.usefixtures("_restored")
def test_every_example_gives_the_same_answer():
    before = [hepsil.calculate(example(method)).to_json() for method in METHODS]
    read_fields_directly()
    assert not any("__getattr__" in vars(base) for base in METHODS["sif"].__mro__)
    assert [hepsil.calculate(example(method)).to_json() for method in METHODS] == before


@pytest.mark.usefixtures("_restored")
def test_a_model_that_is_imported_later_keeps_its_private_attributes():
    read_fields_directly()

    class Late(Input):
        _kept: int = 3

    assert Late()._kept == 3
