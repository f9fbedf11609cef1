# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x decode` reads each kind of file, and refuses what it cannot."""

import json
import os
import re
import shutil
import zipfile

import captures
import pytest
from rig import ROOT
from scopes import record
from waves import changes, session

CODES = [341, 0, 511]
WAVE = session(*CODES, short=3.1, long=8.3)
FIRST = (5_460 + 24 * 11.4) / 1e6
SIGROK_CSV = "; Channels (2/8): D0, D1\n; Samplerate: 2 MHz\nlogic,logic\n" + "".join(
    f"0,{level}\n" * round(length * 2) for level, length in captures.sampled(WAVE, 2e6)
)
needs_sigrok = pytest.mark.skipif(
    not (shutil.which("sigrok-cli") or os.environ.get("CI")), reason="sigrok-cli is not installed"
)


@pytest.fixture
def decoded(command, tmp_path):
    def run(content, *options, first=FIRST):
        path = content
        if not isinstance(content, os.PathLike):
            path = tmp_path / "capture"
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status, out, err = command("decode", path, "--json", *options)
        assert (status, err) == (0, "")
        result = json.loads(out)
        assert result["frames"][0]["time"] == pytest.approx(first, abs=1.1e-6)
        return [frame["code"] for frame in result["frames"]]

    return run


@pytest.fixture
def refusal(command, tmp_path):
    def run(content, *options):
        path = tmp_path / "capture"
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status, out, err = command("decode", path, *options)
        assert (status, out, err.count("\n")) == (2, "", 1)
        return err

    return run


@pytest.mark.parametrize(
    ("timescale", "per_us"), [("1ns", 1e3), ("10 ps", 1e5), ("\n100 ns\n", 10), ("1 fs", 1e9)]
)
@pytest.mark.parametrize("identifier", ["!", "#", "$", "b1"])
def test_vcd(decoded, timescale, per_us, identifier):
    assert decoded(captures.vcd(WAVE, timescale, per_us, identifier)) == CODES


def test_vcd_with_vectors_comments_and_several_changes_on_a_line(decoded):
    head = """$timescale 1 ns $end $scope module top $end $var wire 8 # bus [7:0] $end
        $var real 64 r v $end $var wire 1 $ EN $end $var wire 1 $ alias $end $var reg 1 0 idle $end
        $upscope $end $enddefinitions $end $dumpvars x$ bx # 00 $end $comment 1$ #9 $end\n"""
    edges, _ = changes(WAVE)
    values = [f"b{level} $" if n % 3 else f"{'0z'[level]}$" for n, (_, level) in enumerate(edges)]
    body = [
        f"#{round(t * 1e3)} b101 # {v} r1.5 r 00\n" for (t, _), v in zip(edges, values, strict=True)
    ]
    assert decoded(head + "".join(body)) == CODES


def test_saleae(decoded):
    assert decoded(captures.logic1(WAVE)) == CODES
    assert decoded(captures.logic2(WAVE, offset=-0.007), first=FIRST - 0.007) == CODES
    assert decoded(captures.logic2_iso(WAVE)) == CODES


@needs_sigrok
@pytest.mark.parametrize("rate", [1_000_000, 12_000_000, 24_000_000])
@pytest.mark.parametrize(
    "output",
    [
        None,
        "vcd",
        "csv",
        "csv:time=true",
        "csv:label=channel",
        "csv:label=off:time=true",
        "csv:time=true:dedup=true:label=channel",
    ],
)
def test_files_that_sigrok_cli_writes(decoded, tmp_path, rate, output):
    assert decoded(captures.sigrok(tmp_path, WAVE, rate, output)) == CODES


@needs_sigrok
def test_sigrok_with_16_channels_2_channels_or_no_header(decoded, tmp_path):
    assert decoded(captures.sigrok(tmp_path, WAVE, 4_000_000, channels=16, bit=11)) == CODES
    assert decoded(captures.sigrok(tmp_path, WAVE, 4_000_000, "csv:label=channel", 2)) == CODES
    bare = captures.sigrok(tmp_path, WAVE, 4_000_000, "csv:header=false:label=off")
    assert decoded(bare, "--sample-rate", "4e6") == CODES


def semicolons(text):
    lines = (
        f'"{line}"' if line[0] == ";" else line.replace(",", ";") for line in text.splitlines()
    )
    return "\n".join(lines).replace(".", ",")


RESAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "semicolons": semicolons,
    "title": lambda text: ("Prüfung 2\n\n" + text).encode("cp1252"),
    "blank rows": lambda text: ",,\n" + text.replace("1\n", "1\n\n,,\n"),
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "remarks": lambda text: re.sub(r"(?m)^([^;].*)$", r"\1,remark", text),
    "quoted": lambda text: '"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"',
}


@pytest.mark.parametrize("how", RESAVED)
@pytest.mark.parametrize(
    "text", [captures.logic2(WAVE), captures.logic1(WAVE), SIGROK_CSV], ids=len
)
def test_saved_again_gives_the_same_result(decoded, how, text):
    assert decoded(RESAVED[how](text)) == CODES


TWO_ACTIVE = captures.logic2(WAVE).replace(",1,", ",0,", 9)


def test_lists_the_choices_when_several_channels_are_active(refusal):
    assert "--channel with one of 'Channel 0', 'Channel 3'" in refusal(TWO_ACTIVE)
    assert "choose from 'Channel 0', 'Channel 3'" in refusal(TWO_ACTIVE, "--channel", "EN")


@pytest.mark.parametrize("choice", ["Channel 3", "channel 3", "3", "1"])
def test_channel_by_name_number_or_position(decoded, choice):
    assert decoded(TWO_ACTIVE, "--channel", choice) == CODES


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        ("", "empty"),
        ("Dear diary,\nno light today.\n", "not VCD"),
        (bytes(range(256)) * 9, "not VCD"),
        (b"PK\x03\x04 torn", "damaged"),
        ("$timescale 1 ns $end $var wire 1 ! a $end", "$enddefinitions"),
        (captures.vcd(WAVE, "1 day"), "timescale"),
        (captures.vcd(WAVE) + "#5\n0!\n", "backwards"),
        (captures.logic2(WAVE) + "0.001,1,0\n", "line 157: the time goes backwards"),
        (captures.logic2(WAVE) + "9,1,high\n", "line 157 is not a row"),
        (captures.logic2(WAVE).replace("0.000000000", "#VALUE!"), "line 2 is not a row"),
        ("Time [s],Channel 0\n", "no rows"),
        ("0,1\n1,1\n", "--sample-rate"),
        (captures.vcd([(1, 100)]), "nothing changes on 'EN'"),
        (captures.vcd([(0, 10), (1, 40)] * 500), "no EasyScale"),
        ("Time [s],Channel 0\n0,1\n" + "1" * (1 << 21), "limit of 1048576 characters"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_unreadable_file_gets_one_line(refusal, content, cause):
    assert cause in refusal(content)


def test_absurd_unpacked_size_is_refused_unread(refusal, tmp_path):
    with zipfile.ZipFile(tmp_path / "capture", "w") as archive:
        archive.writestr("metadata", "[device 1]\ncapturefile=logic-1\nunitsize=1\nprobe1=D0\n")
        archive.writestr("logic-1-1", b"")
        archive.getinfo("logic-1-1").file_size = 17 << 30
    assert "limit of 16 GiB. In PulseView" in refusal(None)


def test_logic_2_writes_x_where_it_has_no_data(decoded):
    heading, *rows = captures.logic2(WAVE).splitlines(True)
    assert decoded("".join([heading, "-0.001,X,X\n", *rows, "9,1,X\n", "10,X,X\n"])) == CODES
    cut = rows[: 4 + 50 + 21]  # in a low of the second frame, which is then no shutdown
    gap = f"{float(cut[-1].split(',')[0]) + 1e-6:.9f},1,X\n"
    assert decoded("".join([heading, *cut, gap, "9,1,X\n"])) == CODES[:1]


@pytest.mark.parametrize(("low", "high"), ["0H", "L1", "lh"])
def test_vhdls_weak_levels(decoded, low, high):
    assert (
        decoded(captures.vcd(WAVE).replace("\n0!", f"\n{low}!").replace("\n1!", f"\n{high}!"))
        == CODES
    )


def scoped(*paths):
    """A VCD with the same signal on each of those."""
    head, body = "$timescale 1 ns $end\n", captures.vcd(WAVE).split("$enddefinitions $end")[1]
    for n, (*scopes, name) in enumerate(paths):
        head += "".join(f"$scope module {scope} $end\n" for scope in scopes)
        head += f"$var wire 1 v{n} {name} $end\n" + "$upscope $end\n" * len(scopes)
    every = " ".join(rf"\g<1>v{n}" for n in range(len(paths)))
    return f"{head}$enddefinitions $end" + re.sub(r"([01])!", every, body)


def table(*names):
    rows = (f"{t / 1e6:.9f}" + f",{level}" * len(names) for t, level in changes(WAVE)[0])
    return "\n".join([",".join(["Time [s]", *names]), *rows])


@pytest.mark.parametrize(
    ("content", "offered"),
    [
        (
            scoped(["tb", "a", "en"], ["tb", "b", "en"], ["tb", "clk"]),
            ["tb.a.en", "tb.b.en", "clk"],
        ),
        (scoped(["en"], ["en"], ["bus [3]"]), ["en#0", "en#1", "bus [3]"]),
        (table("x" * 50 + "a", "x" * 50 + "b"), ["x" * 50 + "a", "x" * 50 + "b"]),
        (table("EN", "EN", "it's", "-a\x1b"), ["EN#0", "EN#1", "it_s", "a_"]),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_any_channel_that_is_offered_can_be_chosen(refusal, decoded, content, offered):
    assert re.findall(r"'(.*?)'", refusal(content)) == offered
    for name in offered:
        assert decoded(content, "--channel", name) == CODES


def test_old_sigrok_metadata_with_indented_keys(decoded, tmp_path):
    probes = "probe1 = SCL\nprobe2 = SDA\n trigger2 = 0\n"
    samples = b"".join(
        bytes([3 * level]) * round(4 * n) for level, n in captures.sampled(WAVE, 4e6)
    )
    with zipfile.ZipFile(tmp_path / "old.sr", "w") as archive:
        settings = "capturefile = logic-1\nunitsize = 1\nsamplerate = 4 MHz\n"
        archive.writestr("metadata", f"[device 1]\n{settings}{probes}")
        archive.writestr("logic-1", samples)
    assert decoded(tmp_path / "old.sr", "--channel", "SDA") == CODES


def test_what_judges_samples_knows_no_format():
    paths = (ROOT / "src/tps6116x_bench/decode").rglob("*.py")
    paths = [path for path in paths if path.parent.name != "formats"]
    importers = [path.name for path in paths if "decode.formats" in path.read_text("utf-8")]
    assert (len(paths) > 5, importers) == (True, ["command.py"])


@pytest.mark.parametrize("titles", [",time,ch1", "nr,time,ch1", "Sample,Time (s),EN", "#,t,EN"])
@pytest.mark.parametrize("first", [0, 1, 0.0])
@pytest.mark.parametrize("rows", ["volts", "levels", "changes"])
def test_a_column_of_row_numbers_is_passed_over(decode_file, titles, first, rows):
    phases = [(0, 1_200), *session(100, short=10, long=30, eos=10)[1:]]
    trace = record(phases, 1e6)
    samples = list(
        zip(trace.times, trace.volts if rows == "volts" else 1 * (trace.volts > 1.5), strict=True)
    )
    if rows == "changes":
        samples = [
            row for row, last in zip(samples, [(0, 2), *samples], strict=False) if row[1] != last[1]
        ] + samples[-1:]
    text = "".join(f"{first + n},{t:.7f},{v:.3g}\n" for n, (t, v) in enumerate(samples))
    status, out, _ = decode_file(f"{titles}\n{text}", "--json")
    found = [(frame["code"], frame["start"]) for frame in json.loads(out)["frames"]]
    assert (status, found) == (0, [(100, pytest.approx(1_460e-6, abs=2e-6))])


@pytest.mark.parametrize("padding", ["\x1c", "\x1f", "\x0b", "\xa0"])
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("is_logic", [True, False])
def test_any_white_space_before_a_number_is_passed_over(decode_file, padding, column, is_logic):
    trace = record([(0, 1_200), *session(100, short=10, long=30, eos=10)[1:]], 1e6)
    values = 1 * (trace.volts > 1.5) if is_logic else trace.volts
    rows = [[f"{t:.7f}", f"{v:.3g}"] for t, v in zip(trace.times, values, strict=True)]
    rows[1][column] = padding + rows[1][column]
    text = "".join(",".join(row) + "\n" for row in rows)
    status, out, _ = decode_file(f"Time (s),EN\n{text}", "--json")
    assert (status, [frame["code"] for frame in json.loads(out)["frames"]]) == (0, [100])


@pytest.mark.parametrize(
    ("count", "with_end", "status"),
    [
        ("1 M", True, 0),
        ("1 M", False, 1),
        ("200.704 k", False, 1),
        ("144000", False, 2),
        ("1 k", True, 0),
    ],
)
def test_dsviews_capture_ends_at_its_count_of_samples(decode_file, count, with_end, status):
    edges, _ = changes(session(100)[: -1 if with_end else -3])
    head = (
        f"; Channels (1/16)\n; Sample rate: 25 MHz\n; Sample count: {count} Samples\nTime(s), 0\n"
    )
    found, out, _ = decode_file(head + "".join(f"{t / 1e6:.9f},{level}\n" for t, level in edges))
    assert (found, "Add that low" in out) == (status, status == 1)
