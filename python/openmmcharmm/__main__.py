import sys

from openmmcharmm.commands.cli import main

sys.exit(main())
