"""The package `mutation` is not installed, so these tests take it from the checkout."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[2]))
