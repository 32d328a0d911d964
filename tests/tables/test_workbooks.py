"""What only workbooks have: formulas, merged cells, error values and hidden sheets."""

import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from locroute import InputError, InputWarning

SITES = [["name", "capacity", "fixed cost"], ["North", 9, 5], ["South", 9, 6]]
FORMULAS = [SITES[0], ["North", 9, "=2+3"], ["South", 9, "=2*3"]]


@pytest.fixture
def save(tmp_path):
    def save(merged=(), hidden=(), patches=(), **sheets):
        """`patches` are replacements in the XML, which make it what another program writes."""
        book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for row in rows:
                sheet.append(row)
            for cells in merged:
                sheet.merge_cells(cells)
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, text in parts.items():
                text = text.replace("<v />", "<v></v>").replace("<v/>", "<v></v>")
                for old, new in patches:
                    text = text.replace(old, new)
                archive.writestr(name, text)
        return path

    return save


def results(first, second):
    return [("2+3</f><v>", f"2+3</f><v>{first}"), ("2*3</f><v>", f"2*3</f><v>{second}")]


@pytest.mark.parametrize("stored", ["", 0], ids=["openpyxl", "XlsxWriter"])
def test_a_formula_that_was_never_calculated_is_refused_until_it_is(plan, save, stored):
    with pytest.raises(InputError, match=r"row 2, column 'fixed cost': the formula in C2 .* save"):
        plan(sites=save(Sheet=FORMULAS, patches=results(stored, stored)))
    assert plan(sites=save(Sheet=FORMULAS, patches=results(5, 6))) == plan()


def test_a_calculated_zero_counts(plan, save):
    patches = [*results(0, 0), ('fullCalcOnLoad="1"', "")]
    assert plan(sites=save(Sheet=FORMULAS, patches=patches)).fixed_cost.tolist() == [0, 0]
    with pytest.warns(InputWarning, match="C3 .* may never have been calculated"):
        plan(sites=save(Sheet=FORMULAS, patches=results(5, 0)))


def test_an_uncalculated_formula_matters_only_where_it_is_read(plan, save):
    assert plan(sites=save(Sheet=[[*row, "=1+1"] for row in SITES])) == plan()
    km = [[None, "North", "South"], ["Alder", 1, "=4*2"], ["Birch", 2, 7], ["Cedar", 9, 1]]
    with pytest.raises(InputError, match="the formula in C2"):
        plan(distances={"table": save(Sheet=km), "missing": float("inf")})


def test_merged_cells_repeat_their_value(plan, save):
    rows = [["from", "to", "km"], ["North", "Alder", 1], [None, "Birch", 2], [None, "Cedar", 9]]
    rows += [["South", "Alder", 8], [None, "Birch", 7], [None, "Cedar", 1]]
    assert plan(distances=save(["A2:A4", "A5:A7"], Sheet=rows)) == plan()
    km = [[None, "North", "South"], ["Alder", 1, None], ["Birch", 2, 7], ["Cedar", 9, 1]]
    problem = plan(distances={"table": save(["B2:C2"], Sheet=km), "missing": 99})
    assert problem.unit_cost[0].tolist() == [1, 1]
    two_rows = [["name", "Figures"], [None, "capacity", "fixed cost"], *SITES[1:]]
    assert plan(sites=save(["A1:A2", "B1:C1"], Sheet=two_rows)) == plan()


def test_a_merged_capacity_may_be_shared_and_is_refused(plan, save):
    with pytest.raises(InputError, match="row 3, column 'capacity': the cell is merged"):
        plan(sites=save(["B2:B3"], Sheet=SITES))
    assert plan(sites=save(Sheet=SITES)) == plan()


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#NAME?"])
def test_an_error_value_is_no_name(plan, save, error):
    rows = [*SITES, [error, 9, 1]]
    for table in [save(Sheet=rows), "\n".join(",".join(map(str, row)) for row in rows)]:
        with pytest.raises(InputError, match=r"4, column 'name': #.* a spreadsheet's error value"):
            plan(sites=table)


def test_an_escaped_carriage_return_is_no_part_of_a_name(plan, save):
    path = save(Sheet=[SITES[0], ["North_x000D_\n", "9_x000D_", 5], ["South_x000D_", 9, 6]])
    assert plan(sites=path) == plan()
    assert plan(sites=pd.read_excel(path).assign(capacity=9)) == plan()


def test_a_hidden_sheet_is_read_only_with_a_warning_or_on_request(plan, save):
    old = [SITES[0], ["North", 1, 1], ["South", 1, 1]]
    assert plan(sites=save(hidden=["Old"], Plan=SITES, Old=old)) == plan()
    path = save(hidden=["sites"], Plan=SITES, sites=old)
    with pytest.warns(InputWarning, match=r'is hidden; if it is meant, say .*"sheet": "sites"'):
        assert plan(sites=path) == plan(sites={"table": path, "sheet": "sites"}) != plan()


def test_the_advice_to_choose_a_sheet_works(plan, save):
    path = save(One=[["notes"]], Two=SITES)
    with pytest.raises(InputError, match=r'choose one, as in sites=.*"sheet": "its title"'):
        plan(sites=path)
    assert plan(sites={"table": path, "sheet": "Two"}) == plan()


def test_a_workbook_that_is_calculated_by_hand_may_hold_no_results(plan, save):
    patches = [*results(0, 0), ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"')]
    with pytest.raises(InputError, match=r"the formula in C2 .* never calculated"):
        plan(sites=save(Sheet=FORMULAS, patches=patches))


def test_each_cell_of_an_array_formula_awaits_calculation(plan, save):
    formula = ArrayFormula("C2:D3", "=F2:G3")
    rows = [
        ["name", "capacity", "area", "fixed cost"],
        ["North", 9, formula, 0],
        ["South", 9, 0, 0],
    ]
    with pytest.raises(InputError, match="column 'fixed cost': the formula in C2"):
        plan(sites=save(Sheet=rows))


def test_pairs_that_are_all_formulas_are_refused_as_such(plan, save):
    names = ["Alder", "Birch", "Cedar"]
    matrix = [[None, "North", "South"], *([name, "=1", "=2"] for name in names)]
    with pytest.raises(InputError, match="the formula in B2"):
        plan(distances=save(Sheet=matrix))
    pairs = [[name, site, "=1", 2] for name in names for site in ("North", "South")]
    with pytest.raises(InputError, match="needs a column value"):
        plan(distances=save(Sheet=[["Kunde", "Werk", "Weg", "Spuren"], *pairs]))
