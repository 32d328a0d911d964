"""What locroute is measured against. None of it imports locroute.

- `instances`: seeded generators of each problem's arguments.
- `plain_mip`: the textbook MIP of each problem on HiGHS, the baseline of every speed ratio.
- `referee`: an independent check of a solution's feasibility and objective.

Published figures rest on these instances and models, so they must not change. Some functions are
for problems and side constraints that locroute does not solve.
"""
