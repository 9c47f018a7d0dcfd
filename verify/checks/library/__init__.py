"""The public functions of `gaffke`, held to the oracles at their stated accuracy."""
