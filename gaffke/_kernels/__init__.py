"""The numerical kernels, which `gaffke._engine` runs. Their theory is in docs/reference/methods.md.

All but a few compute the law of W = sum(D a), the average of knots a under Dirichlet(c) weights D:

    P(W <= t) = 1 / (2 pi i) * integral of M(z) / z dz,      M(z) = product of (1 + z (a - t))^-c,

upward through a real point z0 between 0 and the first pole, 1 / (t - least).

Call map
--------
Python calls the functions at the left margin.

    law.solve                               p-values, tests, tails, densities and quantiles
      race.race                             the recurrence, for a few knots
      knots.lay_edge                        pads the last set of lanes
      knots.survey                          one pass: range, count, sum, and whether the values are valid
      quantile.lower_quantile               Newton's method on `race` or `lower_tail`
      contour.lower_tail                    the integral, for any knots
        knots.power_sums                    one pass: eight power sums, and the near knots
        saddle.shift_powers                 moves the power sums from the centre to t
        saddle.find_saddle                  chooses z0
        saddle.expand_series                log M about z0, from the power sums
        saddle.measure                      log M(z0), from the knots
        saddle.log_peak_by_product          the same, faster, for unit counts
        descent.descend                     integrates M(z) / M(z0), panel by panel
    batch.pvalues_abreast                   the recurrence, for sixteen samples at once
    bulk.sift                               one pass over a large sample, for `gaffke._condense`
    enclosure.race                          the recurrence, for `gaffke.certified`
    betting.klinf                           the best constant bet
    betting.products                        the product rule
    symmetric.symmetric_means               the means behind SymPol

Key to the symbols
------------------
    a, x            a knot: an observation, or the bound that is appended to the sample
    c, count        its Dirichlet parameter: how often it was observed
    total           the sum of the counts, n + 1
    t               the point at which the law is evaluated
    q               the level of a quantile
    sign            1, or -1 if the knots are negated so that an upper tail becomes a lower one
    least, most     the smallest and the largest knot
    depth           t - least
    height          1 / z0
    gap             height - depth, which is 0 when z0 is at the first pole
    w               z0 (a - t)
    b, ratio        w / (1 + w), the knot tilted to z0
    delta           z / z0 - 1, written x + iy in `descent`. M(z) / M(z0) = product of (1 + b delta)^-c
    near            the number of knots that keep their own factor. The others enter through a series
    order           the number of terms of that series
    reach           the largest |b| in the series
    log_peak        log M(z0)
    mass            P(W <= t) / M(z0)
    flux            the density, divided by z0 M(z0) in `descent` and by M(z0) / depth elsewhere
    excess          log(P(W <= t) / q)
    lean, rise      the real and imaginary parts of the path's direction
    folds           the natural logarithm of the factor by which the integrand has yet to fall
    clearance       the distance that a panel must keep from a pole, in lengths of the panel
    lanes           sixteen doubles that are handled as one value
    head, rest      a sum in double length: the nearest double, and what that leaves over
    work            the scratch array, whose sections `workspace` names in capitals
"""
