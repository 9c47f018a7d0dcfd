"""Section 6: the large-sample results, observed with production."""
