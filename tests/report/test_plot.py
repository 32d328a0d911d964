"""The map, and the history."""

import io

import pytest
from matplotlib.figure import Figure

from locroute import InputError, ObnoxiousMedian, Places, plot, plot_history, solve
from locroute.obnoxious_median import generate
from tests.examples import solved


def test_open_sites_are_drawn_where_they_are_under_their_plain_names():
    clients = Places(lat=[59, 61], lon=[10, 10])
    sites = Places(names=["near", r"$\far$"], lat=[60, 60], lon=[11, 20])
    problem = ObnoxiousMedian(
        distance=clients.distance_to(sites), p=1, clients=clients, sites=sites
    )
    ax = plot(problem, solve(problem), Figure().subplots())
    drawn = {layer.get_label(): layer.get_offsets().tolist() for layer in ax.collections}
    assert (drawn["open sites"], drawn["closed sites"]) == ([[20, 60]], [[11, 60]])
    assert [text.get_text() for text in ax.texts] == [r"$\far$"]
    assert ax.get_aspect() == pytest.approx(2)
    ax.figure.savefig(io.BytesIO())


def test_another_problems_result_is_refused():
    with pytest.raises(InputError, match="does not solve this problem"):
        plot(generate(5, 5, 2), solve(generate(5, 5, 3)))


@pytest.mark.parametrize(
    ("name", "entries"),
    [
        ("warehouses", {"open sites", "closed sites", "customers", "flows"}),
        ("paper-mills", {"open plants", "open disposal sites", "product flows", "waste flows"}),
        ("incinerators", {"sources", "roads", "roads with waste", "towns at a limit"}),
        ("bakery", {"open depots", "closed depots", "routes"}),
        ("parcel-hubs", {"facilities", "customers", "flows"}),
    ],
)
def test_each_problem_has_its_legend(name, entries):
    ax = plot(*solved(name), Figure().subplots())
    assert entries <= {text.get_text() for text in ax.get_legend().texts}


def test_the_history_ends_at_the_result():
    result = solved("warehouses")[1]
    objective, bound = plot_history(result, Figure().subplots()).lines
    assert objective.get_xydata()[-1].tolist() == [result.seconds, result.objective]
    assert bound.get_ydata()[-1] == result.bound
