"""Section 7's tables and quoted figures, against the suite's own runs of the experiments."""
