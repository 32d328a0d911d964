"""Damaged files for every reader: python -m tests.trust.reader_fuzz [COUNT [FIRST]]

Any bytes must give a problem, a result, a network or an InputError, soon and with no warning but
an InputWarning.
"""

import gzip
import io
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path
from unittest import mock

import locroute
from locroute._files.read import FORMAT_NAMES
from locroute._tables import delimited
from tests.examples import FOLDER
from tests.trust.unraisable import unraisable_exceptions

STORED = Path(__file__).parents[1] / "files" / "stored"
TEXTS = {
    "table": "type=table\nn=2 m=3 p=1\nfacilities={x,y,z}\ntable={{1,2},{3,4},{5,6}}",
    "euclidean": "type=euclidean\nn=2 m=1 p=1 dim=2\nclients={a{0,1},b{2,3}}\nfacilities={x{4,5}}",
    "orlib": "2 2\n9 5\n9 6\n3\n1 2\n4\n3 4\n",
    "holmberg": "2 4\n9 5\n9 6\n1 2 3 4\n1 2 3 4\n4 3 2 1\n",
    "akca": "2 1 9 0 0\n0 7 0\n1 1 1 3\n2 2 2 4\n3 0 0 5 9 1\n",
    "avella": "3 2\n1 2 3\n9 9\n5 6\n1 2 3\n4 5 6\n",
    "two-stage": "1 2 2\n3 4\n9 5\n1 2\n9 1\n9 2\n1 2\n3 4\n",
    "klose": "[DEPOTS]\ncapacity fixcost varcost xcoord ycoord name\n9 5 0 1 1 D\n"
    "[CUSTOMERS]\ndemand xcoord ycoord name\n3 2 2 C\n[MATRIX]\nDim 1 1\n7\n",
    "prodhon": "2\n1\n0 0\n1 1\n2 2\n9\n9\n3 4\n5\n1\n0\n",
    "schneider": '{"customers": [{"x": 1, "y": 2, "demand": 3}], "depots": [{"x": 0, "y": 0, '
    '"capacity": 9, "costs": 5}], "vehicle_capacity": 9, "vehicle_costs": 1}',
    "tsplib": "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n",
    "pmed": "3 2 1\n1 2 4\n3 2 5\n",
    "mclp": "EDGE_WEIGHT_TYPE: COORD\nDIMENSION: 2\nNODE_COORD_SECTION\n40 -74\n41 -73\n"
    "DEMAND_SECTION\n5\n6\nEOF\n",
    "a_net.tntp": "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n~ from to\n1 2 9 4 ;\n",
    "a_node.tntp": "node x y ;\n1 0 0 ;\n2 3 4 ;\n",
}
_CLASSIC = [
    {"problem": "p-median", "p": 1},
    {"problem": "p-center", "p": 1},
    {"problem": "max-cover", "p": 1, "radius": 4},
    {"problem": "set-cover", "radius": 4},
    {"problem": "p-dispersion", "p": 2},
]
OPTIONS = {
    "tsplib": [{"facilities": 1}, *_CLASSIC],
    "pmed": [{}, *_CLASSIC],
    "mclp": [{"p": 1, "radius": 400}],
}
WORDS = [
    *[
        "0",
        "-1",
        "1.5",
        "1e-320",
        "1e30",
        "1e308",
        "1e999",
        "nan",
        "NaN",
        "inf",
        "Infinity",
        "99999999999999999",
        "null",
        "true",
    ],
    *[
        "[]",
        "{}",
        "[[1]]",
        '[1,"a"]',
        '{"sparse":1}',
        "{table=1}",
        '"inf"',
        '""',
        '"."',
        '"\\u0000"',
        '"',
        ",",
        ";",
        "=",
        "2020-01-01",
    ],
    *["", "\n", "\0", "٣", "²", "9" * 5000, "[" * 5000, "\n" * 5000, " " * 5000, "\n " * 40_000],
]
LONGEST_SECONDS = 5


def samples(folder):
    """Fills the folder. Lists each file to damage, and the one to read then."""
    pairs = []
    for name, text in TEXTS.items():
        (folder / name).write_text(text)
        pairs += [(folder / name, folder / name.replace("_node", "_net"))]
    pairs += [(Path(shutil.copy(path, folder)),) * 2 for path in sorted(STORED.glob("*.json"))]
    for scenario in sorted(FOLDER.glob("*/scenario.toml")):
        own = shutil.copytree(scenario.parent, folder / scenario.parent.name)
        pairs += [
            (path, path if path.suffix == ".toml" else own / scenario.name)
            for path in sorted(own.iterdir())
        ]
    return pairs


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        with (
            zipfile.ZipFile(io.BytesIO(data)) as old,
            zipfile.ZipFile(out := io.BytesIO(), "w") as new,
        ):
            victim = rng.choice(
                [name for name in old.namelist() if "sheet" in name or "book" in name]
            )
            for name in old.namelist():
                new.writestr(
                    name, damaged(old.read(name), rng) if name == victim else old.read(name)
                )
        return out.getvalue()
    for _ in range(rng.choice([1, 1, 2, 4])):
        pattern = rng.choice([rb"[\w.]+", rb"[\d.]+", rb'"[^"]*"|\[[^][]*\]', rb".*\n", rb"(?s)."])
        spans = [match.span() for match in re.finditer(pattern, data[: rng.choice([200, 10**6])])]
        (start, end), (one, other) = rng.choices(spans or [(0, 0)], k=2)
        words = [rng.choice(WORDS).encode()] * 5 + [data[one:other], 2 * data[start:end]]
        middle = rng.choice([*words, rng.randbytes(rng.randrange(4))])
        data = data[:start] + middle + (data[end:] if rng.random() < 0.93 else b"")
    if rng.random() < 0.03:
        data = gzip.compress(data)[: rng.choice([None, -9])]
    return data


def faults(seeds):
    with tempfile.TemporaryDirectory() as folder:
        pairs = samples(Path(folder))
        for seed in seeds:
            rng, start = random.Random(seed), time.perf_counter()
            victim, entry = rng.choice(pairs)
            original = victim.read_bytes()
            victim.write_bytes(damaged(original, rng))
            options = {"format": rng.choice(FORMAT_NAMES)} if rng.random() < 0.1 else {}
            options |= rng.choice(OPTIONS.get(entry.name, [{}]))
            large = rng.choice([0, 1 << 30])  # half of the CSV files go to Polars
            try:
                with (
                    unraisable_exceptions() as errors,
                    warnings.catch_warnings(action="ignore", category=locroute.InputWarning),
                    mock.patch.object(delimited, "LARGE_BYTES", large),
                ):
                    str(locroute.read(entry, **options))
            except locroute.InputError as error:
                if not str(error).startswith((folder, "/")):
                    yield f"{seed}, {victim.name}: the error names no file: {str(error)[:200]}"
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                yield f"{seed}, {victim.name}: {repr(error)[:200]} in {place}"
            for description in dict.fromkeys(errors):
                yield f"{seed}, {victim.name}: {description}"
            if time.perf_counter() - start > LONGEST_SECONDS:
                yield f"{seed}, {victim.name}: took {time.perf_counter() - start:.0f} s"
            victim.write_bytes(original)


def main(count=100_000, first=0):
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", locroute.InputWarning)  # legal input that is only doubtful
    failures = 0
    for fault in faults(range(int(first), int(first) + int(count))):
        print(fault, flush=True)
        failures += 1
    print(f"{failures} of {count} files had a fault")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
