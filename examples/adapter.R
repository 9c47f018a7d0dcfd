# An implementation in R, and the JSON Lines loop that lets `gaffke-verify numerics` test it:
#   gaffke-verify numerics --command 'Rscript examples/adapter.R' --kind upper
# To test your own code, replace `pvalue`, `lower` and `upper`. It needs no package.

# P(sum of gap * weight <= 0) for flat Dirichlet weights, by a recurrence that subtracts nothing.
# The cells of one antidiagonal of its table do not depend on each other, so each step is one vector operation.
at_most_zero <- function(gaps) {
  above <- gaps[gaps > 0]
  below <- -gaps[gaps < 0]
  if (!length(above) || !length(below)) return(as.numeric(!length(above)))
  race <- c(1, numeric(length(above)))
  for (step in 2:(length(above) + length(below))) {
    k <- max(1, step - length(below)):min(length(above), step - 1)
    gain <- above[k]
    loss <- below[step - k]
    race[k + 1] <- gain / (gain + loss) * race[k + 1] + loss / (gain + loss) * race[k]
  }
  min(1, race[length(race)])
}

# The point where the lower tail of the knots' average is alpha. The tiny `tol` leaves only a relative tolerance.
quantile_of <- function(knots, alpha) {
  if (min(knots) == max(knots)) return(knots[1])
  uniroot(function(t) at_most_zero(knots - t) - alpha, range(knots), tol = 1e-320, maxiter = 5000)$root
}

pvalue <- function(e) at_most_zero(c(0, e) - 1)
lower <- function(x, alpha) quantile_of(c(0, x), alpha)
upper <- function(x, alpha) -quantile_of(-c(1, x), alpha)

# A request is flat, and its strings hold no quotes, so a pattern can read it. An absent field is NULL.
field <- function(line, name) {
  found <- regmatches(line, regexec(sprintf('"%s": *(?:"([^"]*)"|\\[([^]]*)\\]|([^,}]*))', name), line, perl = TRUE))
  if (length(found[[1]])) paste(found[[1]][-1], collapse = "")
}
numbers <- function(line, name) as.numeric(unlist(strsplit(c(field(line, name), character()), ",")))

reply <- function(line) {
  kind <- field(line, "kind")
  if (kind == "pvalue") return(c(pvalue = pvalue(numbers(line, "e"))))
  x <- numbers(line, "x")
  counts <- numbers(line, "counts")
  if (sum(counts) > 30000) stop("too many observations to list")
  if (length(counts)) x <- rep(x, counts)
  bounds <- c(numbers(line, "bounds"), 0, 1)[1:2]
  # Halving first keeps the widest range from overflowing.
  unit <- (x / 2 - bounds[1] / 2) / diff(bounds / 2)
  alpha <- (1 - numbers(line, "confidence_level")) / if (kind == "interval") 2 else 1
  ends <- c(low = if (kind != "upper") lower(unit, alpha), high = if (kind != "lower") upper(unit, alpha))
  bounds[1] * (1 - ends) + bounds[2] * ends
}

# Seventeen digits identify a double. R's usual seven, or fifteen, do not.
as_json <- function(values) {
  text <- sub("Inf", "Infinity", ifelse(is.na(values), "NaN", sprintf("%.17g", values)))
  paste(sprintf('"%s": %s', names(values), text), collapse = ", ")
}

input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1))) {
  answer <- tryCatch(
    as_json(reply(line)),
    error = function(problem) sprintf('"error": "%s"', gsub('["\\\\[:cntrl:]]', " ", conditionMessage(problem)))
  )
  cat(sprintf('{"id": "%s", %s}\n', field(line, "id"), answer))
  flush(stdout())
}
