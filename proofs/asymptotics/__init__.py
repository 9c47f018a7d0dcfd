"""Section 6: the algebra behind the large-sample results."""
