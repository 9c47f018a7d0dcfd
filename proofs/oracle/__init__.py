"""Reference values, by formulas that production does not use."""
