"""From the LaTeX of a formula to its tree, and to digests that do not depend on how it is written."""
