from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from databank.publish.drawing import N_SYMBOLS
from databank.publish.figures.pure import residual_figures
from databank.publish.report_data import load_compound


def set_id(bank, file):
    return int(bank.sql(f"SELECT set_id FROM v_sets WHERE file LIKE '{file}%'").set_id[0])


def panels(bank, file, **options):
    with bank._edition(set_id(bank, file), **options) as edition:
        (figure,) = edition.figures(one_set=True)
    return {each.name: each for each in figure.panels}


def test_a_vle_figure_shows_the_measured_points_and_a_curve_through_them(starter):
    found = panels(starter, "pemberton", units="mmHg")
    assert list(found) == ["phases", "activity", "area", "direct", "point", "misfit"]
    liquid, _, bubble, _ = found["phases"].series
    assert str(found["phases"].y_label) == "P/mmHg"
    assert (liquid.x[0], liquid.y[0]) == pytest.approx((0.00435, 4413 / 133.3224))
    np.testing.assert_allclose(np.interp(liquid.x, bubble.x, bubble.y), liquid.y, rtol=0.01)


def test_the_shaded_areas_are_those_of_the_area_test(starter):
    area = panels(starter, "kamihama")["area"].series[-1]
    d = 100 * abs(np.trapezoid(area.y, area.x)) / np.trapezoid(abs(area.y), area.x)
    query = f"SELECT * FROM v_tests WHERE test = 'area' AND set_id = {set_id(starter, 'kamihama')}"
    assert d == pytest.approx(starter.sql(query).statistic[0], abs=0.1)


@pytest.mark.parametrize("file", ["ott", "nagamachi", "behbehani", "pecar"])
def test_an_excess_curve_is_the_stored_fit(starter, file):
    found = panels(starter, file)
    (points, curve), (deviations,) = found["excess"].series, found["deviations"].series
    drawn = np.interp(points.x, curve.x, curve.y)
    np.testing.assert_allclose(drawn, points.y - deviations.y, atol=0.005 * abs(curve.y).max())


def test_sets_are_compared_in_the_report_s_order_of_components(starter):
    def first_set(*system):
        with starter._edition(system=system, kind="ve") as edition:
            return edition.figures()[0].panels[0].series[0]

    one, other = first_set("ethanol", "water"), first_set("water", "ethanol")
    assert one.x[0] == pytest.approx(0.0161)  # Ott et al. give x of ethanol
    np.testing.assert_allclose(other.x, 1 - one.x)
    np.testing.assert_array_equal(other.y, one.y)


def test_each_mrl_number_has_its_own_symbol_however_many_there_are(starter):
    with starter._edition(compound="acetone", kind="psat") as edition:
        subject = load_compound(edition.connection, edition.chosen, edition.chosen.subject)
    file, mrls = subject.sets[0], range(1, N_SYMBOLS + 7)
    copies = [replace(file, entry=replace(file.entry, mrl=mrl)) for mrl in (*mrls, *mrls)]
    documents = {mrl: replace(subject.documents[file.entry.mrl], mrl=mrl) for mrl in mrls}
    shown = []
    for figure in residual_figures(
        replace(subject, sets=copies, documents=documents), edition.shown
    ):
        pairs = {(each.mrl, each.symbol) for panel in figure.panels for each in panel.series}
        assert len(pairs) == len(dict(pairs)) == len({symbol % N_SYMBOLS for _, symbol in pairs})
        assert len(pairs) == len(mrls) / 2  # no figure of a few papers left over
        shown += dict(pairs)
    assert sorted(shown) == list(mrls)


@pytest.mark.parametrize(
    ("subject", "name", "start"),
    [
        (("1",), "set.svg", b"<?xml"),
        (("--system", "acetone", "chloroform"), "binary.pdf", b"%PDF"),
        (("--compound", "acetone"), "compound.png", b"\x89PNG"),
    ],
)
def test_plot_writes_an_image(cli, starter, subject, name, start):
    assert cli("plot", *subject, "--out", name).code == 0
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (("--out", "a.png"), 2, "name one thing"),
        (("1", "--out", "a.gif"), 2, ".png, .svg or .pdf"),
        (("999", "--out", "a.png"), 1, "no set 999"),
        (("--compound", "chloroform", "--out", "a.png"), 1, "nothing to plot"),
    ],
)
def test_plot_names_what_is_wrong(cli, starter, arguments, code, cause):
    result = cli("plot", *arguments)
    assert (result.code, cause in result.err) == (code, True)
