import pytest

from app.charts.declared import figure
from app.charts.fit_units import chart_in
from app.charts.sentences import in_units
from engine.estimators.charts import Bars, Chart, Flows, HeatMap, Histogram, Points, fitted_curve


def drawn(*layers, units="metric", **chart):
    return figure(chart_in(Chart(title="Chart", layers=list(layers), **chart), units))


def test_a_band_and_its_line_share_a_colour_and_one_legend_entry():
    points, _, band, line = drawn(*fitted_curve([1], [2], [1, 2], [2, 3], ([1, 2], [3, 4]))).data
    assert band.line.color == line.line.color != points.marker.color
    assert [trace.showlegend for trace in (points, band, line)] == [True, False, True]


def test_axes_in_millimetres_follow_the_readers_units():
    chart = drawn(
        Points(x=[1], y=[254], lower=[127], upper=[None]), y="Length (mm)", x="Age (years)", units="imperial"
    )
    assert (chart.layout.xaxis.title.text, chart.layout.yaxis.title.text) == ("Age (years)", "Length (in)")
    assert (chart.data[0].y[0], chart.data[0].error_y.arrayminus[0]) == pytest.approx((10, 5))


def test_users_text_is_not_markup_and_numbered_labels_stay_labels():
    chart = drawn(Bars(name="<b>", x=["1", "<a href=x>"], y=[1, 2]))
    assert "<" not in chart.data[0].name + chart.data[0].x[1]
    assert chart.layout.xaxis.type == "category"


def test_histograms_maps_and_flows():
    assert drawn(Histogram(edges=[0, 2, 6], heights=[1, 1])).data[0].width == (2, 4)
    regimes = drawn(HeatMap(x=[1, 2], y=[1], z=[[1, None]], categories=["Steady", "Cycles"]))
    assert [trace.name for trace in regimes.data[1:]] == ["Cycles"]
    assert regimes.data[0].text[0][0] == "Cycles"
    assert drawn(Flows(source=["A", "A"], target=["A", "B"], amount=[3, 1])).data[0].link.target == (2, 3)


def test_a_sentence_converts_a_length_with_its_interval_and_nothing_else():
    sentence = "These 254 fish grow towards 1,016 mm (95% interval 254 to 1,270), by age 12."
    assert (
        in_units(sentence, "imperial")
        == "These 254 fish grow towards 40 inches (95% interval 10 to 50), by age 12."
    )
