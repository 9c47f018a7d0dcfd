"""Section 7.1: each way of computing the interval, against production."""
