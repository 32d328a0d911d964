"""Frames and workbooks hold the tables of the CSV export."""

import math

import openpyxl
import pandas as pd
import pytest

import locroute
from locroute import InputError, InputWarning, Places, export, solve, to_frames
from tests.examples import NAMES, solved


def named(*names):
    return locroute.FacilityLocation(
        demand=[1] * len(names),
        capacity=[math.inf],
        fixed_cost=[1 / 3],
        unit_cost=[[1]] * len(names),
        customers=Places(names=names),
        sites=Places(names=names[:1]),
    )


@pytest.mark.parametrize("name", NAMES)
def test_the_three_forms_agree(name, tmp_path):
    problem, result = solved(name)
    frames, paths = to_frames(problem, result), export(problem, result, tmp_path / "plan.csv")
    sheets = pd.read_excel(export(problem, result, tmp_path / "plan.xlsx")[0], sheet_name=None)
    assert list(sheets) == ["summary", *frames]
    assert pytest.approx(result.objective) in sheets["summary"].iloc[:, 1].tolist()
    for (table, frame), path in zip(frames.items(), paths, strict=True):
        from_csv = pd.read_csv(path, true_values=["yes"], false_values=["no"])
        for other in (from_csv, sheets[table]):
            pd.testing.assert_frame_equal(frame, other, check_dtype=False, check_exact=False)


@pytest.mark.parametrize("name", NAMES)
def test_geodataframes_have_a_geometry_for_each_row(name):
    problem, result = solved(name)
    for table, frame in to_frames(problem, result, geo=True).items():
        assert frame.crs == "EPSG:4326"
        assert frame.geometry.notna().all() == (table != "rules")
        if "lon" in frame:
            assert frame.geometry.x.tolist() == frame.lon.tolist()


def test_a_plane_has_no_crs_and_no_coordinates_are_refused():
    problem = locroute.facility_location.generate(6, 3)
    assert to_frames(problem, solve(problem), geo=True)["flows"].crs is None
    with pytest.raises(InputError, match="a GeoDataFrame needs coordinates"):
        to_frames(named("a"), solve(named("a")), geo=True)


def test_names_stay_text(tmp_path):
    names = ["=1+1", "@home", "#N/A", "007", "</script>", "TRUE"]
    problem = named(*names, "bell\x07")
    [path] = export(problem, solve(problem).solution, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert [cell.value for cell in book["customers"]["A"]] == ["name", *names, "bell\ufffd"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "b"}
    assert all(cell.quotePrefix for cell in cells if cell.value == "=1+1")
    assert [cell.value for cell in book["sites"][2]] == ["=1+1", True, 7, "inf", 1 / 3]
    assert to_frames(problem, solve(problem))["customers"].name[0] == "=1+1"


def test_excels_limits_lose_no_row_and_no_text_unannounced(tmp_path, monkeypatch):
    monkeypatch.setattr("locroute._report.workbook._MOST_ROWS", 3)
    problem = named("a", "b", "c", "d", "e" * 40_000)
    with pytest.warns(InputWarning, match="too long for a cell"):
        [path] = export(problem, solve(problem), tmp_path / "plan.xlsx")
    sheets = pd.read_excel(path, sheet_name=None)
    parts = [sheets[name] for name in ("customers", "customers 2", "customers 3")]
    assert "".join(pd.concat(parts).name.str[0]) == "abcde"
