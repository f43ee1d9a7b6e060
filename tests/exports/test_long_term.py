"""Long-term figures, against values worked by hand and sums of the input files."""

import json

import numpy as np
import pandas as pd
import pytest

import sunplane
from exports.project import Project
from reference import REFERENCE, ROOT, needs_reference

# A level plane gets the GHI, so its totals follow from the input alone.
LEVEL = [{"name": "level", "tilt": 0}]
FACTORS = [0.90, 0.96, 0.84, 0.93, 0.87, 0.87, 0.93, 0.84, 0.96, 0.90]
SAMPLE_WH_M2 = 1_566_203


def scaled_years(factors, first=2001):
    """The sample's days, each year scaled by its factor; 29 February gets next to nothing."""
    sample = pd.read_csv(ROOT / "data/greensboro_daily.csv")["ghi"].to_numpy()
    dates = pd.date_range(str(first), f"{first + len(factors) - 1}-12-31", name="date")
    common = dates[~((dates.month == 2) & (dates.day == 29))]
    ghi = pd.Series(np.outer(factors, sample).ravel(), common, name="ghi")
    return ghi.reindex(dates, fill_value=200.0).to_frame()


def with_model_error(out, error):
    run = json.loads((out / "run.json").read_text())
    run["stations"][0]["arrays"][0]["annual_model_error"] = error
    (out / "run.json").write_text(json.dumps(run))


def test_figures_worked_by_hand(tmp_path):
    days = scaled_years([*FACTORS, 0.5])
    days.loc["2011-06", "ghi"] = np.nan  # so the dark year does not count
    out = Project(tmp_path, arrays=LEVEL).add("g", days).run().out
    with_model_error(out, 0.02)
    figures = sunplane.long_term(out, "g", "level")
    # Deviations from 0.9: 0, ±0.03 and ±0.06, twice each. Their squares sum to 0.018, so
    # s = √(0.018 / 9) = 0.044721 and s / 0.9 = 4.969 %. √(0.04969² × 1.1 + 0.02²) = 5.582 %.
    assert figures.annual_wh_m2.index.tolist() == list(range(2001, 2011))
    assert figures.p50_wh_m2 == pytest.approx(0.9 * SAMPLE_WH_M2, rel=1e-4)
    assert figures.variability == pytest.approx(0.04969, abs=5e-5)
    assert figures.p90_wh_m2 / figures.p50_wh_m2 == pytest.approx(1 - 1.2816 * 0.05582, abs=1e-4)
    assert figures.p99_wh_m2 / figures.p50_wh_m2 == pytest.approx(1 - 2.3263 * 0.05582, abs=1e-4)
    assert figures.monthly_wh_m2[1] == pytest.approx(0.9 * 2414.5 * 31, rel=1e-4)
    assert figures.monthly_wh_m2.sum() == pytest.approx(figures.p50_wh_m2)
    assert figures.findings == []

    with_model_error(out, None)
    with pytest.warns(sunplane.SunplaneWarning, match="P90 and P99 leave it out"):
        assert sunplane.long_term(out, "g", "level").uncertainty == pytest.approx(0.05212, abs=1e-4)


def test_a_trend_is_pointed_out(tmp_path):
    days = scaled_years(0.9 * (1 + 0.005 * np.arange(-4.5, 5)))
    out = Project(tmp_path, arrays=LEVEL).add("g", days).run().out
    with_model_error(out, 0.02)
    with pytest.warns(sunplane.SunplaneWarning, match=r"\+5.0% a decade"):
        sunplane.long_term(out, "g", "level")


def test_too_short_a_record_gets_a_message(tmp_path):
    project = Project(tmp_path, arrays=LEVEL).add("nine", scaled_years(FACTORS[:9]))
    project.add("clear", format="clear_sky").run()
    with pytest.raises(sunplane.OutputError, match=r"nine: .* 10 complete years.* has 9"):
        sunplane.long_term(project.out, "nine", "level")
    with pytest.raises(sunplane.OutputError, match="clear: a typical or clear-sky year"):
        sunplane.long_term(project.out, "clear", "level")


@needs_reference
@pytest.mark.filterwarnings("ignore::sunplane.SunplaneWarning")
@pytest.mark.parametrize(
    ("name", "latitude", "longitude"),
    [("dwd_mannheim", 49.506, 8.558), ("knmi_cabauw", 51.97, 4.926)],
)
def test_measured_records(tmp_path, name, latitude, longitude):
    path = REFERENCE / "measured" / "daily" / f"{name}.csv"
    project = Project(tmp_path, arrays=LEVEL, gaps={"min_coverage": 1})
    keys = {"latitude": latitude, "longitude": longitude, "unit": "Wh/m2"}
    project.add(name, path=str(path), columns={"ghi": "ghi_wh_m2"}, **keys).run()
    figures = sunplane.long_term(project.out, name, "level")

    ghi = pd.read_csv(path, index_col="date", parse_dates=True)["ghi_wh_m2"].dropna()
    years = ghi.groupby(ghi.index.year).agg(["sum", "count"])
    whole = years["sum"][years["count"] == 365 + (years.index % 4 == 0)]
    assert len(whole) - 2 <= len(figures.annual_wh_m2) <= len(whole)  # quality control takes some
    whole = whole[figures.annual_wh_m2.index]
    assert figures.p50_wh_m2 == pytest.approx(whole.mean())
    assert figures.variability == pytest.approx(whole.std() / whole.mean())
    assert (whole < figures.p90_wh_m2).mean() < 0.2
