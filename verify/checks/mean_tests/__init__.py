"""Section 2, at concrete points and against the library."""
