"""`python -m locroute` is the command `locroute`."""

import sys

from ._cli.main import main

sys.exit(main())
