"""The tables' comparison: to the last digit on known streams, and honestly looser on others."""

from dataclasses import replace

import pytest

from proofs.evidence import Refuted, Undecided
from verify.checks.power.published import TABLE_1, TABLE_2
from verify.checks.power.simulation import replication_count, reproduce, samples, stream_is_known


def first_row(table, **changes):
    return replace(table, rows=(replace(table.rows[0], **changes),))


def test_the_tables_have_66_entries():
    assert (
        sum(len(cell.split("/")) for t in (TABLE_1, TABLE_2) for row in t.rows for cell in row.printed) == 66
    )


@pytest.mark.parametrize("printed", [("0.0280/0.0245", "0.1181/0.1152"), ("0.0279/0.0245", "0.1181/0.1151")])
def test_a_wrong_last_digit_is_refuted(printed):
    table = first_row(TABLE_2, printed=printed)
    if not stream_is_known(table, *next(samples(table))):
        pytest.skip("this NumPy has other streams")
    with pytest.raises(Refuted, match="printed digits"):
        reproduce(table)


@pytest.mark.parametrize("table", [TABLE_1, TABLE_2], ids=lambda table: table.name)
def test_another_stream_is_compared_within_sampling_error_and_says_so(table):
    evidence = reproduce(first_row(table, seed=1))
    assert evidence["changed_streams"] == [table.rows[0].label]
    assert "0 to the printed digit" in evidence["summary"]
    assert "standard errors" in evidence["agreement"]


@pytest.mark.parametrize("table", [TABLE_1, TABLE_2], ids=lambda table: table.name)
def test_another_stream_still_refutes_another_experiment(table):
    reseeded = replace(table, rows=tuple(replace(row, seed=1) for row in table.rows))
    with pytest.raises(Refuted, match="sampling error"):
        reproduce(reseeded, alternative_mean=1.25)


def test_another_stream_leaves_the_replication_count_undecided():
    with pytest.raises(Undecided, match="other numbers"):
        replication_count(rows=1, table=first_row(TABLE_2, seed=1))
