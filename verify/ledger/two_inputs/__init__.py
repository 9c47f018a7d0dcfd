"""Section 3 of the paper: the admissible improvement for two inputs."""

from verify.claims import Section
from verify.ledger.two_inputs import admissibility, construction

SECTION = Section("3. Admissibility with two inputs", (*construction.CLAIMS, *admissibility.CLAIMS))
