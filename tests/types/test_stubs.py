# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What `help()` shows, and the part of the stubs that stubtest has to pass over."""

import ast
import inspect
import pydoc

import pytest
from rig import ROOT

import adafruit_tps6116x
from tps6116x_bench.shared.chips import SPECS
from tps6116x_ctl import Client

CHIPS = [getattr(adafruit_tps6116x, name) for name in SPECS]


@pytest.mark.parametrize("cls", [*CHIPS, Client])
def test_help_explains_every_parameter_of_the_constructor(cls):
    text = pydoc.render_doc(cls, renderer=pydoc.plaintext)
    if "`TPS61163`" in cls.__init__.__doc__:  # to which it refers for the parameters that it shares
        text += adafruit_tps6116x.TPS61163.__init__.__doc__
    assert [it for it in inspect.signature(cls).parameters if f":param {it}: " not in text] == []


@pytest.mark.parametrize("cls", [*CHIPS, Client])
def test_every_public_member_has_a_docstring(cls):
    members = [name for name in dir(cls) if name[0] != "_" and name != "value"]
    assert [name for name in members if not getattr(cls, name).__doc__] == []


def parameters_of_the_one_string_chips(path):
    tree = ast.parse(path.read_text("utf-8"))
    cls = next(node for node in tree.body if getattr(node, "name", "") == "TPS61165")
    function = next(node for node in cls.body if getattr(node, "name", "") == "__init__")
    arguments = function.args
    names = [it.arg for it in (*arguments.args, *arguments.kwonlyargs)]
    defaults = [None, *arguments.defaults, *arguments.kw_defaults]
    return {name: it and ast.unparse(it) for name, it in zip(names, defaults, strict=True)}


def test_the_stub_of_a_one_string_chip_differs_only_in_requiring_r_set():
    stub = parameters_of_the_one_string_chips(ROOT / "src/adafruit_tps6116x-stubs/__init__.pyi")
    module = parameters_of_the_one_string_chips(ROOT / "adafruit_tps6116x.py")
    assert list(stub.items()) == list((module | {"r_set": None}).items())
