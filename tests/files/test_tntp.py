"""TNTP road networks."""

import pytest

from locroute import InputError, read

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
