import sys

from openmmcharmm.cli import main

sys.exit(main())
