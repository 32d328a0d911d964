"""Takes every figure of the manual again, in about four hours: python -m bench [--shared FOLDER]

Each script prints every instance, the losses as well as the wins. Run nothing else meanwhile.
"""

import argparse
import subprocess
import sys

from bench.common import DEFAULT_SHARED

SCRIPTS = [
    "obnoxious_median",
    "siting",
    "hazmat_routing",
    "location_routing",
    "location_allocation",
    "profiles",
    "limits",
    "batch",
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", default=DEFAULT_SHARED, help="the folder with data/")
    shared = f"--shared={parser.parse_args().shared}"
    commands = [["pytest", "bench"], *([f"bench.{name}"] for name in SCRIPTS)]
    failed = [c[0] for c in commands if subprocess.call([sys.executable, "-m", *c, shared])]
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)
