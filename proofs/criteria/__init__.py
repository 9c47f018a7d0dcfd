"""Section 4: neutral faces, the criteria for admissibility, and randomization."""
