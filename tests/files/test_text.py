from pathlib import Path

import pytest

import chartgen

pytestmark = pytest.mark.filterwarnings("ignore::chartgen.ChartgenWarning")


def test_a_windows_file_keeps_the_characters_that_latin_1_lacks():
    name = "Œil – 5 €"
    Path("table.csv").write_text(f"id,L,a,b\n{name},50,0,0\n", encoding="cp1252")
    assert [row["id"] for row in chartgen.inspect("table.csv")["rows"]] == [name]


def test_a_list_of_colours_tells_that_its_encoding_was_guessed():
    Path("brand.csv").write_text("name,hex\nНебо,#6fa8dc\n", encoding="cp1251")
    with pytest.warns(chartgen.ChartgenWarning, match="read as Windows-1252"):
        chartgen.patches("brand.csv")


def test_a_target_tells_that_the_encoding_of_its_list_was_guessed():
    Path("inks.csv").write_text("name,R,G,B\nНебо,20,200,40\nМел,255,255,255\n", encoding="cp1251")
    with pytest.warns(chartgen.ChartgenWarning, match="read as Windows-1252"):
        chartgen.target("inks.csv")
