"""The `gaffke` command."""
