"""What the ends of all ranges share: the optimal plans that are known, and what is proven of all the others."""
