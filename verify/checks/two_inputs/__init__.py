"""Section 3, at concrete points and against the library."""
