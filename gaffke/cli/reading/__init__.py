"""Reading numbers from files as people save them. What is ambiguous is refused, with the remedy."""
