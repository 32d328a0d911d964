"""Takes every figure of the manual again, and prints the papers' tables.

It ends within two hours, during which nothing else should run. The parts that compare times run
first, one at a time. The others then run two at a time, on a sample of the longest lists of
instances. Each script prints every instance, the losses as well as the wins. The exit status is 1
if an answer was wrong or a part broke down; the other parts run all the same.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from bench.common import new_parser, options_of

SCRIPTS = [
    "location_routing_proofs",
    "large_problems",
    "location_routing",
    "p_median",
    "obnoxious_median_tables",
    "obnoxious_median",
    "limits",
    "location_allocation",
    "covering",
    "hazmat_routing_tables",
    "rules",
    "location_allocation_tables",
    "waste_disposal_tables",
    "location_routing_tables",
    "hazmat_routing",
    "siting",
    "dispersion",
    "profiles",
    "against_spopt",
    "batch",
    "reading",
]
"""The longest come first, so that both cores finish together."""


def run(command: list[str]) -> bool:
    """Run a module in a process of its own, since some report their peak memory."""
    start = time.perf_counter()
    ended = subprocess.run(
        [sys.executable, "-m", *command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if ended.stdout or ended.returncode:
        minutes = (time.perf_counter() - start) / 60
        print(
            f"\n==== python -m {' '.join(command)} ({minutes:.1f} min)\n{ended.stdout}", flush=True
        )
    return ended.returncode == 0


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--all", action="store_true", help="take no samples, which takes longer")
    arguments = parser.parse_args()
    options, start = options_of(parser, arguments), time.perf_counter()
    flags = [f"--data={options.data}" if arguments.data else f"--shared={arguments.shared}"]
    flags += ["--quick"] * options.quick
    kernels = ["pytest", "bench", *flags]
    flags += ["--sample"] * (not arguments.all)
    flags += [f"--time-limit={options.time_limit}"] * bool(options.time_limit)
    alone, others = (
        [[f"bench.{name}", f"--only={kind}", *flags] for name in SCRIPTS]
        for kind in ("ratios", "others")
    )
    failed = [command for command in [kernels, *alone] if not run(command)]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 2)) as pool:
        passed = pool.map(run, others)
    failed += [command for command, is_sound in zip(others, passed, strict=True) if not is_sound]
    print(f"\nIt took {(time.perf_counter() - start) / 60:.0f} minutes.")
    if failed:
        sys.exit(f"failed: {', '.join(command[0] for command in failed)}")
    print("No part failed.")


if __name__ == "__main__":
    main()
