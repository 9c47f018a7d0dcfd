"""This project's own library, named so that the commands can referee it."""

import gaffke

pvalue = gaffke.combine_evalues
interval = gaffke.mean_interval


def pvalues(rows):
    return gaffke.combine_evalues(rows, axis=1)
