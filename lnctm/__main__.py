import sys

from lnctm.cli import main

sys.exit(main())
