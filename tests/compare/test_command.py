import json
import shutil
from pathlib import Path

import pytest
from mutation import nudge, raw, rewritten
from support import colours_template, need, tool

import chartgen
from chartgen import limits


@pytest.fixture
def chart():
    return chartgen.render(
        colours_template('{ lab = [50, 0, 0], id = "grey", label = "" }'), "old", formats="pdf,ps,eps"
    )


def test_exit_status_text_and_json(cli, chart):
    assert cli("compare", chart[0], chart[0]) == (0, "equal\n", "")
    changed = rewritten(chart[0], nudge("grey", "sc", -3, 0.15))
    assert cli("compare", chart[0], changed) == (1, "page 1, patch grey, ΔE00 0.15, lighter\n", "")
    data = json.loads(cli("compare", chart[0], changed, "--json").out)
    (difference,) = data["differences"]
    assert data["equal"] is False
    assert [difference[key] for key in ("page", "kind", "patch")] == [1, "colour", "grey"]
    assert difference["delta_e"] == pytest.approx(0.15, abs=1e-3)
    assert cli("compare", chart[0], changed, "--tolerance", 0.2).status == 0
    assert cli("compare", chart[0], changed, "--ignore", "1:0,0,297,210").status == 0


def test_folders(cli):
    for folder in ("out", "out/reference"):
        Path(folder, "sub").mkdir(parents=True)
        raw(f"{folder}/same.pdf", "0 0 9 9 re f")
        raw(f"{folder}/sub/other.pdf", f"0.{len(folder)} g 0 0 9 9 re f")
    raw("out/new.pdf", "")
    raw("out/reference/gone.pdf", "")
    data = json.loads(cli("compare", "out/reference", "out", "--json").out)
    assert [(one["file"], one["kind"]) for one in data["differences"]] == [
        ("gone.pdf", "removed"),
        ("new.pdf", "added"),
        ("sub/other.pdf", "colour"),
    ]
    Path("empty").mkdir()
    assert cli("compare", "empty", "empty").refused("neither holds")
    assert cli("compare", "out", "out/new.pdf").refused("two files or two folders")


def scrambled(data):
    start = data.index(b"stream\n") + 60
    return data[:start] + bytes(40) + data[start + 40 :]


@pytest.mark.parametrize("options", [[], ["--raster"]])
@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda data: data[: len(data) // 2], "truncated"),
        (lambda data: data[:-7], "truncated"),
        (lambda data: b"", "empty"),
        (lambda data: b"hello", "neither PDF nor PostScript"),
        (lambda data: b"%PDF-1.4\n%%EOF", "damaged"),
        (scrambled, "damaged"),
    ],
)
def test_a_damaged_file_is_never_equal_even_to_itself(cli, chart, damage, words, options):
    Path("bad.pdf").write_bytes(damage(chart[0].read_bytes()))
    assert cli("compare", "bad.pdf", "bad.pdf", *options).refused("bad.pdf", words)


@pytest.mark.parametrize("password", ["", "secret"])
@pytest.mark.parametrize("key", [["256"], ["128", "--use-aes=y"]])
def test_an_encrypted_file_is_refused(cli, chart, password, key):
    tool("qpdf", "--encrypt", password, "owner", *key, "--", chart[0], "locked.pdf")
    assert cli("compare", chart[0], "locked.pdf").refused("locked.pdf", "is encrypted")


@pytest.mark.parametrize(
    "option", ["--tolerance=-1", "--tolerance=nan", "--dpi=0", "--ignore=1,2,3", "--ignore=1,2,0,4"]
)
def test_bad_options(cli, chart, option):
    assert cli("compare", chart[0], chart[0], option).refused(option[2:].split("=")[0])


@pytest.mark.parametrize("index", [1, 2])
def test_postscript_shows_a_tenth_of_a_threshold(cli, chart, index):
    need("gs")
    file = chart[index]
    Path("changed.ps").write_text(nudge("grey", "sc", -3, 0.02)(file.read_text()))
    Path("marked.ps").write_text(file.read_text(), encoding="utf-8-sig")
    assert cli("compare", file, "marked.ps", "--dpi", 50).status == 0
    result = cli("compare", file, "changed.ps", "--json", "--dpi", 50)
    assert [one["delta_e"] for one in json.loads(result.out)["differences"]] == [pytest.approx(0.02, abs=0.008)]
    assert "Ghostscript" in result.err


def test_postscript_that_cannot_be_compared(cli, chart, monkeypatch):
    need("gs")
    monkeypatch.setattr(limits, "GHOSTSCRIPT_SECONDS", 2)
    for program, words in (
        (chart[1].read_text()[:-400], "truncated"),
        ("%!PS\nnonsense", "undefined in nonsense"),
        ("%!PS\n{} loop", "did not finish"),
        ("%!PS\n", "draws no page"),
    ):
        Path("bad.ps").write_text(program)
        assert cli("compare", "bad.ps", "bad.ps").refused("bad.ps", words)
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert cli("compare", chart[1], chart[1]).refused("needs Ghostscript", "install")
