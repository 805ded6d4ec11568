"""Every built-in chart against its committed PDF. `make reference` renews them."""

import pytest
from support import CHARTS, ROOT

import chartgen


@pytest.mark.parametrize("chart", CHARTS)
def test_the_chart_is_as_committed(chart, chart_baseline):
    (pdf,) = chartgen.render(chart, formats="pdf")
    chart_baseline(pdf, pdf.name)


def test_no_baseline_is_left_over():
    assert {path.stem for path in (ROOT / "output/reference").iterdir()} <= set(CHARTS)
