"""Properties of the rules and intervals, as check functions that Hypothesis tries to refute."""
