"""This project's own library, named so that the commands can referee it."""

import gaffke

pvalue = gaffke.combine_evalues
interval = gaffke.mean_interval


def lower(x, confidence_level, **keywords):
    return gaffke.mean_interval(x, confidence_level, alternative="greater", **keywords).low


def upper(x, confidence_level, **keywords):
    return gaffke.mean_interval(x, confidence_level, alternative="less", **keywords).high


def pvalues(rows):
    return gaffke.combine_evalues(rows, axis=1)
