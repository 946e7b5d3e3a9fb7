"""The examples of the docstrings."""

import doctest
import importlib
import inspect
import pkgutil

import networkx as nx
import numpy as np
import pytest

import ust

MODULES = ["ust", *(f"ust.{found.name}" for found in pkgutil.iter_modules(ust.__path__))]


def test_each_docstring_example_gives_what_it_shows(tmp_path):
    names = {"np": np, "nx": nx, "ust": ust, "folder": tmp_path}
    results = [doctest.testmod(importlib.import_module(name), extraglobs=names) for name in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 30


@pytest.mark.parametrize("name", [name for name in ust.__all__ if inspect.isfunction(getattr(ust, name))])
def test_each_function_has_an_example(name):
    assert ">>>" in getattr(ust, name).__doc__
