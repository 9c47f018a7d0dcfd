"""Results of this project, not of the paper's authors."""

from verify.claims import Section

SECTION = Section("Beyond the paper", (), of_paper=False)
