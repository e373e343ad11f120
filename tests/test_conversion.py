import pytest

from tests.vle_support import checked, result


def points(header, table):
    return result(f"{header}\n\n{table}\n")["points"]


@pytest.mark.parametrize(
    ("header", "t68", "t90", "assumed"),
    [
        ("year: 1935", 323.140, 323.127, 1),
        ("year: 1960", 323.140, 323.127, 1),
        ("year: 1975", 323.150, 323.137, 1),
        ("year: 2005", 323.163, 323.150, 1),
        ("year: 1910", 323.150, 323.150, 1),
        ("year: 2005\ntemperature scale: IPTS-48", 323.140, 323.127, 0),
    ],
)
def test_50_degc_reaches_both_scales(header, t68, t90, assumed):
    found = result(f"components: water\n{header}\n\nT/degC,P/kPa\n50,12.3\n")
    assert [found["points"][0][name] for name in ("t68_k", "t_k")] == pytest.approx(
        [t68, t90], abs=2e-3
    )
    assert found["scale_assumed"] == assumed


def test_an_older_ice_point_is_taken_off():
    (point,) = points("components: water\nice point: 273.16 K", "T/K,P/kPa\n323.16,12.3")
    assert point["t_k"] == pytest.approx(323.15)


def test_mass_fractions_and_second_components_become_x1():
    header = "components: ethanol + water\nT: 298.15 K"
    assert points(header, "w1,HE/(cal/mol)\n0.5,-100")[0]["x1"] == pytest.approx(
        18.015 / (18.015 + 46.068), abs=1e-5
    )
    (point,) = points(header, "x2,HE/(cal/mol)\n0.3,-100")
    assert (point["x1"], point["value"]) == (0.7, pytest.approx(-418.4))


def test_a_dataframe_takes_pint_conditions():
    import pandas as pd
    import pint

    import databank

    frame = pd.DataFrame({"x1": [0.2, 0.4, 0.6, 0.8], "P/kPa": [60.1, 66.3, 70.1, 72.4]})
    found = databank.check(frame, components=("ethanol", "water"), T=pint.Quantity(70, "degC"))
    assert found.sets[["t_k", "status"]].to_numpy().tolist() == [[pytest.approx(343.15), "rated"]]
    with pytest.raises(databank.InputError, match="not a unit of temperature"):
        databank.check(frame, components=("ethanol", "water"), T=pint.Quantity(70, "kPa"))


def test_show_names_the_assumed_scale():
    assert "assumed to be IPTS-68" in str(
        checked("components: water\nyear: 1975\n\nT/K,P/kPa\n323,12.3\n")
    )
