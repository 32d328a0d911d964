"""Takes every figure of the manual again, and prints the papers' tables.

The figures take about six hours, during which nothing else should run. Each script prints every
instance, the losses as well as the wins. The exit status is 1 if an answer was wrong or a part
broke down; the other parts run all the same.
"""

import subprocess
import sys

from bench.common import new_parser, options_of

SCRIPTS = [
    "obnoxious_median",
    "siting",
    "rules",
    "hazmat_routing",
    "location_routing",
    "location_routing_proofs",
    "location_allocation",
    "large_problems",
    "p_median",
    "covering",
    "dispersion",
    "against_spopt",
    "profiles",
    "limits",
    "batch",
    "reading",
    "obnoxious_median_tables",
    "waste_disposal_tables",
    "hazmat_routing_tables",
    "location_routing_tables",
    "location_allocation_tables",
]


def main() -> None:
    parser = new_parser(__doc__)
    arguments = parser.parse_args()
    options = options_of(parser, arguments)
    flags = [f"--data={options.data}" if arguments.data else f"--shared={arguments.shared}"]
    flags += ["--quick"] if options.quick else []
    failed = []
    # Each script has a process of its own, because some report their peak memory.
    limit = f" --time-limit={options.time_limit}" if options.time_limit else ""
    for command in ["pytest bench", *(f"bench.{name}{limit}" for name in SCRIPTS)]:
        print(f"\n==== python -m {command}", flush=True)
        if subprocess.call([sys.executable, "-m", *command.split(), *flags]):
            failed.append(command)
    if failed:
        sys.exit(f"\nfailed: {', '.join(failed)}")
    print("\nNo part failed.")


if __name__ == "__main__":
    main()
