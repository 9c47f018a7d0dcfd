"""Referee other people's e-to-p rules, their implementations of K_n, and the coverage of their intervals."""

from verify.referee.coverage import check_coverage
from verify.referee.coverage.report import CoverageReport
from verify.referee.numerics import check_numerics
from verify.referee.numerics.report import NumericsReport
from verify.referee.numerics.vectors import export_vectors
from verify.referee.rule import check_rule
from verify.referee.rule.report import RuleReport

__all__ = [
    "CoverageReport",
    "NumericsReport",
    "RuleReport",
    "check_coverage",
    "check_numerics",
    "check_rule",
    "export_vectors",
]
