from dataclasses import asdict

import pytest

from app.charts.surveys import overview_figure
from app.intake.overview import overview
from tests.support.intake import reading


def test_the_plots_count_every_fish_and_follow_the_readers_units():
    table = reading("species,count,length_mm,weight_g\nBLTR,3,254,170\nBLTR,1,508,1361\n").checked()
    lengths, weights = (asdict(plot) for plot in overview("fish", table))
    assert sum(overview_figure(lengths).data[0].y) == 4
    figure = overview_figure(weights, "imperial")
    assert (figure.layout.xaxis.title.text, figure.data[0].x) == ("Length (in)", pytest.approx((10, 20)))
    assert figure.data[0].y[1] == pytest.approx(3, abs=0.001)
