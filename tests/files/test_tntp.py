"""TNTP road networks."""

import pytest

from locroute import HazmatRouting, InputError, InputWarning, read, solve
from locroute._disk.text import TextFile
from locroute._files.read import read_problem

NET = """<NUMBER OF ZONES> 1
<NUMBER OF NODES> 3\t
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 2
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;
\t1\t3\t900\t0.5\t1\t;
\t3\t2\t900\t2\t1;
"""
NODES = "Node\tX\tY\t;\n2\t20\t21\t;\n1\t10\t11\t;\n3\t-30\t31\t;\n"


@pytest.fixture
def load(tmp_path):
    def load(net=NET, nodes=NODES, **options):
        (tmp_path / "Town_net.tntp").write_text(net)
        (tmp_path / "Town_node.tntp").write_text(nodes)
        return read(tmp_path / "Town_net.tntp", **options)

    return load


def test_links_are_one_way_and_the_nodes_are_found_beside_them(load):
    network = load()
    assert (network.roads.tolist(), network.length.tolist()) == ([[0, 2], [2, 1]], [0.5, 2])
    assert network.one_way.all()
    assert (network.nodes.names, network.nodes.x.tolist()) == (("1", "2", "3"), [10, 20, -30])
    assert load(geographic=True).nodes.lat.tolist() == [11, 21, 31]


def test_a_file_of_another_name_needs_the_option_nodes(load, tmp_path):
    expected, links = load(), (tmp_path / "Town_net.tntp").rename(tmp_path / "links.tntp")
    with pytest.raises(InputError, match="as the option nodes"):
        read(links)
    assert read(links, nodes=tmp_path / "Town_node.tntp") == expected


def test_zones_closed_to_through_traffic_are_not_opened_silently(load):
    net = NET.replace("THRU NODE> 1", "THRU NODE> 2")
    with pytest.raises(InputError, match="through_zones=True"):
        load(net)
    assert load(net, through_zones=True) == load()


@pytest.mark.parametrize(
    ("net", "nodes", "message"),
    [
        (NET.replace("3\t2", "4\t2"), NODES, "Town_net.tntp, line 9: 4 cannot be a node"),
        (NET.replace("0.5", "-1"), NODES, "line 8: -1 cannot be a length"),
        (NET[:-9], NODES, "line 9: expected numbers for node, node, capacity, length"),
        (NET.replace("LINKS> 2", "LINKS> 3"), NODES, "lists 2 lines of data, and 3 are stated"),
        (NET, NODES.replace("\n1", "\n2"), "Town_node.tntp: node 1 is missing"),
    ],
)
def test_faults_are_located(load, net, nodes, message):
    with pytest.raises(InputError, match=message):
        load(net, nodes)


@pytest.mark.data("hazmat_routing")
def test_chicago(data):
    network = read(data / "hazmat_routing" / "ChicagoSketch_net.tntp")
    assert (len(network.nodes), len(network.roads)) == (933, 2950)


VALE = "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n{0} {1} 9 {2} ;\n{1} {0} 9 {2} ;\n"
DEGREES = "Node X Y ;\n{0} -95.1 42.1 ;\n{1} -95.1 42.2 ;\n"


@pytest.mark.parametrize("length", [11, 6.9, 11_500, 36_500])
def test_degrees_are_known_by_the_lengths_in_any_unit(load, length):
    texts = VALE.format(1, 2, length), DEGREES.format(1, 2)
    with pytest.warns(InputWarning, match="are degrees.*geographic=True.*geographic=False"):
        network = load(*texts)
    assert network == load(*texts, geographic=True)
    assert load(*texts, geographic=False).nodes.x.tolist() == [-95.1, -95.1]
    problem = HazmatRouting.from_network(
        network, town_nodes=[0], waste=[1], site_nodes=[1], capacity=9, fixed_cost=0, reach=1
    )
    assert solve(problem).solution.site_exposure.tolist() == [0]


@pytest.mark.parametrize("length", [0, 0.1, 1])
def test_what_only_looks_like_degrees_stays_a_plane_with_a_warning(load, length):
    with pytest.warns(InputWarning, match="read as a plane, and may be degrees"):
        assert load(VALE.format(1, 2, length), DEGREES.format(1, 2)).nodes.lat is None


def test_a_header_can_put_the_latitude_first(load):
    net, nodes = VALE.format(1, 2, 11), "node x y\n1 42.1 -95.1\n2 42.2 -95.1\n"
    with pytest.raises(InputError, match="head the columns node, lat, lon"):
        load(net, nodes, geographic=True)
    assert load(net, nodes.replace("x y", "lat lon")).nodes.lat.tolist() == [42.1, 42.2]


@pytest.mark.parametrize("numbers", [(777, 501), (1, 0)])
def test_node_numbers_need_not_run_from_one(load, numbers):
    network = load(VALE.format(*numbers, 11), DEGREES.format(*numbers), geographic=True)
    assert network.nodes.names == tuple(map(str, sorted(numbers)))
    assert (network.roads.tolist(), network.nodes.lat.tolist()) == ([[1, 0], [0, 1]], [42.2, 42.1])


@pytest.mark.parametrize("name", ["vale_network.tntp", "vale_net.tntp", "my_net_1_network.tntp"])
def test_a_missing_file_of_nodes_is_asked_for(tmp_path, name):
    (links := tmp_path / name).write_text(NET)
    (nodes := tmp_path / "vale_nodes.tntp").write_text(NODES)
    with pytest.raises(InputError, match="as the option nodes") as caught:
        read(links)
    assert "nodework" not in str(caught.value)
    assert len(read(links, nodes=nodes).nodes) == 3
    with pytest.raises(InputError, match="this is a road network"):  # as for the command line
        read_problem(TextFile.load(links), None, {})
