"""Speed and memory, as ratios to baselines measured in the same run: `python -m benchmarks [GROUP]...`.

Each module in `benchmarks/groups` is a group. It has a one-line docstring and a function `run()` that yields
`benchmarks.timing.Figure`s.
"""
