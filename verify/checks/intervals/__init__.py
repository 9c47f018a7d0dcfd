"""Production held to Sections 5, 6 and 7.1."""
