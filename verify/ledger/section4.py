"""Section 4 of the paper."""

from verify.claims import Section

SECTION = Section("4. More inputs, criteria and randomization", ())
