"""Production held to Section 5."""
