import sys

from gaffke.cli import main

sys.exit(main())
