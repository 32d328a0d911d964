"""TSPLIB's files of coordinates."""

import numpy as np
import pytest

from locroute import InputError, LocationAllocation

TEXT = """NAME : three
DIMENSION: 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 -1.5
2 1e3 2
3 4 5
EOF
"""


@pytest.mark.parametrize("text", [TEXT, TEXT.replace("EOF", ""), TEXT.replace("\n", "\r\n")])
def test_points_have_unit_demands_and_unlimited_supplies(load, text):
    assert load(text, facilities=2) == LocationAllocation(
        points=[[0, -1.5], [1000, 2], [4, 5]], demand=[1, 1, 1], supply=[np.inf, np.inf]
    )


@pytest.mark.parametrize(
    ("old", "new", "facilities", "message"),
    [
        ("", "", None, "give the option facilities"),
        ("", "", 4, "facilities must be from 1 to 3"),
        ("EUC_2D", "GEO", 2, "EDGE_WEIGHT_TYPE must be one of"),
        ("DIMENSION: 3", "", 2, "DIMENSION is missing"),
        (": 3", ": 4", 2, "cut short"),
        (": 3", ": 2", 2, "line 7: expected 'EOF'"),
        ("1e3", "east", 2, "line 6: 'east'"),
    ],
)
def test_faults_are_named(load, old, new, facilities, message):
    with pytest.raises(InputError, match=message):
        load(TEXT.replace(old, new), facilities=facilities)
