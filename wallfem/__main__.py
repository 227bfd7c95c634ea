import sys

from wallfem.cli import main

sys.exit(main())
