"""Section 8: what the discussion says of K_n."""
