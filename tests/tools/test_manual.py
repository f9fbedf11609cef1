# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The manual reads right as plain Markdown, and its copies are current."""

import inspect
import re

import pytest
from pi_page import blocks
from rig import ROOT, connect

import adafruit_tps6116x
import tps6116x_ctl
from tools.sync_docs import PAGES, example_in, synced
from tps6116x_bench import US

every_page = pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("*.md")], ids=lambda p: p.name)


def text_of(*pages):
    return "".join(page.read_text("utf-8") for page in pages)


@every_page
def test_listings_and_members_are_current(page):
    assert synced(text_of(page)) == text_of(page), "run `make listings`"


def test_a_listing_that_differs_is_noticed():
    guide = text_of(ROOT / "docs" / "guide.md")
    stale = guide.replace("brightness=0.25", "brightness=0.26", 1)
    assert stale != synced(stale) == guide


def test_the_readme_lists_every_page():
    listed = re.findall(
        r"\(docs/(\S+)\)", text_of(ROOT / "README.md").partition("## The manual")[2]
    )
    assert sorted(listed) == [page.name for page in PAGES if page.name != "index.md"]


def test_every_example_is_in_the_manual():
    listed = set(re.findall(r"(?:<!-- listing: |\(\.\./)examples/(\w+\.py)", text_of(*PAGES)))
    assert listed == {path.name for path in (ROOT / "examples").glob("*.py")}


@pytest.mark.parametrize("module", [adafruit_tps6116x, tps6116x_ctl])
def test_no_public_member_is_missing(module):
    page = text_of(ROOT / "docs" / "api.md")
    for name, cls in inspect.getmembers(module, inspect.isclass):
        if cls.__module__.startswith(module.__name__) and not name.startswith("_"):
            members = getattr(cls, "_fields", None) or [m for m in vars(cls) if m[0] != "_"]
            assert [
                word for word in (name, *members) if not re.search(rf"(`|# ){word}\b", page)
            ] == []


@every_page
def test_nothing_needs_sphinx_to_be_read(page):
    assert re.findall(r"```\{.*|\{\w+\}`|^:::", text_of(page), re.MULTILINE) == []


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize(
    "symbol", ["t_es_delay", "t_es_det", "t_es_win", "t_start", "t_EOS", "t_valACK", "t_ACKN"]
)
def test_a_search_for_a_datasheets_symbol_finds_its_constant_and_its_instruction(symbol):
    lines = [line for line in text_of(ROOT / "adafruit_tps6116x.py").splitlines() if symbol in line]
    assert any(re.match(r"    \w+_us = \d", line) for line in lines)
    assert any(re.match(r' +".*\\n" +#', line) for line in lines)
    assert symbol in text_of(ROOT / "src/tps6116x_bench/shared/chips/limits.py")


RULE_FOR_SYMBOL = {
    "t_es_delay": "delay",
    "t_es_det": "detect",
    "t_es_win": "window",
    "t_start": "start",
    "t_L_HB": "short",
    "t_H_HB": "long",
    "t_EOS": "eos",
}


@pytest.mark.parametrize(
    ("column", "transport"), [(4, "pio"), (5, "coarse"), (6, "linux"), (7, "uart")]
)
def test_the_table_of_symbols_has_what_each_transport_sends(column, transport, monkeypatch):
    # Other tests leave threads parked. The sender then naps, which moves the end of a UART's break.
    monkeypatch.setattr("threading.active_count", lambda: 1)
    page = text_of(ROOT / "docs" / "easyscale.md")
    log = connect(transport, brightness=300 / 511)[0].log
    for symbol, rule in RULE_FOR_SYMBOL.items():
        cell = re.search(rf"^\| {symbol}\b.*", page, re.MULTILINE)[0].split("|")[column]
        stated = [float(number) * US for number in cell.split(" to ")]
        assert [stated[0], stated[-1]] == pytest.approx(list(log.extremes[rule]), rel=0.02), symbol


def test_the_circuit_has_the_values_that_its_command_gives(command):
    page = text_of(ROOT / "docs" / "circuit.md")
    status, out, _ = command(*re.search(r"^tps6116x (design .*)", page, re.MULTILINE)[1].split())
    resistor, peak = re.search(r"R_ISET +(\S+).*Inductor peak +(\S+)", out, re.DOTALL).groups()
    assert (status, f"{resistor} kΩ" in page, f"{peak} A" in page) == (0, True, True)


@pytest.mark.parametrize("chip", ["TPS61163", "TPS61165", "TPS61195"])
def test_each_familys_docstring_has_an_example_that_lights_that_chip(run, chip):
    status, out, err = run(
        example_in(getattr(adafruit_tps6116x, chip)) + "\nimport time\ntime.sleep(0.01)"
    )
    assert (status, err, f"virtual {chip}," in out) == (0, "", True)
    assert re.search("the light (goes off|stays on)", out)


def test_an_address_is_shown_in_hexadecimal():
    assert "address=0x2C" in text_of(ROOT / "docs" / "api.md")


@every_page
def test_a_cell_is_never_put_on_vsys_without_its_diode(page):
    passages = re.split(r"\n\n|\n(?=\|)", text_of(page))  # paragraphs, and the rows of tables
    on_vsys = [it for it in passages if "VSYS" in it and re.search(r"\b(cell|battery)\b", it)]
    assert [it for it in on_vsys if not re.search("diode|D1", it)] == []


def test_the_readme_has_the_pi_pages_recipe():
    recipe = "".join(blocks("Install", "sh") + blocks("Start the service", "sh"))
    assert "tps6116xctl install" in recipe and recipe in text_of(ROOT / "README.md")
