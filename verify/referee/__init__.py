"""Referee other people's e-to-p rules and their implementations of K_n and the interval."""

from verify.referee.numerics import check_numerics
from verify.referee.numerics.report import NumericsReport
from verify.referee.numerics.vectors import export_vectors
from verify.referee.rule import check_rule
from verify.referee.rule.report import RuleReport

__all__ = ["NumericsReport", "RuleReport", "check_numerics", "check_rule", "export_vectors"]
