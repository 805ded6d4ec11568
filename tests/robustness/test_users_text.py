import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import pypdf
import pytest
from support import ghostscript, marked_fills, pdf_text, template, tool

import chartgen

TEXTS = [
    ") show (",
    "a\\) b\\",
    "%%EOF",
    "x\n%%Page: 9 9\nquit",
    "</title><b>&amp;]]>",
    '=1+1","',
    "-2",
    "@{R.h} $x$ {0}",
    "Äß€",
]


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text_in_every_format(cli, text):
    line, quoted = text.replace("\n", " "), json.dumps(text)
    head = f"[frame]\ntitle = {quoted}\nsubtitle = {quoted}\nissuer = {quoted}\ncode = {quoted}"
    chart = template(
        f'kind = "patches"\ncolours = [{{ drive = [1, 0, 0], id = {json.dumps(line)}, label = {quoted} }}]', head
    )
    pdf, ps, svg = chartgen.render(chart, formats="pdf,ps,svg")

    assert pypdf.PdfReader(pdf).metadata.title == line and list(marked_fills(pdf)) == [line]
    assert len(ghostscript(ps)) == 1
    assert [row for row in ps.read_text().splitlines() if row.startswith(("%%Page:", "%%EOF"))] == [
        "%%Page: 1 1",
        "%%EOF",
    ]
    tool("ps2pdf", ps, "distilled.pdf")
    assert all(pdf_text(file, "-raw").count(line) >= 4 for file in (pdf, "distilled.pdf"))
    root = ElementTree.parse(svg).getroot()
    assert root[0].text == line and [one.get("data-patch") for one in root.iter() if one.get("data-patch")] == [line]

    (row,) = csv.DictReader(io.StringIO(cli("patches", chart).out))
    assert row["id"].removeprefix("'") == line and row["id"][0] not in "=+-@"
    Path("list.txt").write_text(cli("patches", chart, "--cgats").out, encoding="utf-8")
    assert [row["device"] for row in chartgen.inspect("list.txt", chart=chart)["rows"]] == [[1, 0, 0]]


def test_no_name_leads_out_of_the_output_folder(tmp_path):
    chart = template(
        'kind = "patches"\nid = "../../up"\ncolours = [{ gray = 0 }]', "[frame]\ncode = '/..'\nfile = '../x'", "...toml"
    )
    files = [*chartgen.render(chart, "a/b"), *chartgen.render(chart, "a/b", panel="../../up")]
    assert {file.resolve().parent for file in files} == {tmp_path / "a/b"}
    assert {path.name for path in tmp_path.iterdir()} == {"...toml", "a"}


def test_a_devices_name_is_stored_as_text():
    from press import GRID, printed, save

    corners = GRID[(GRID % 1 == 0).all(axis=1)]
    with pytest.warns(chartgen.ChartgenWarning):
        chartgen.calibrate(save("a\nformat = 2.csv", printed(corners), corners), 'x"\\ = 1.toml')
    assert chartgen.load_device('x"\\ = 1.toml').name == 'x"\\ = 1'
