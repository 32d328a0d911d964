"""`python -m locroute` is the command `locroute`."""

import sys

from ._cli import main

sys.exit(main())
