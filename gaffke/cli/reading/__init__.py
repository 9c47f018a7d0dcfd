"""Reading numbers from files as people save them. Whatever is ambiguous is refused, with the way to settle it."""
