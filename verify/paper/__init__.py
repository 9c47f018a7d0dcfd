"""Reading the paper's LaTeX source: which passages are confirmed, which are false and which have changed."""

from verify.paper.latex.source import BadSource
from verify.paper.reading import read_paper

__all__ = ["BadSource", "read_paper"]
