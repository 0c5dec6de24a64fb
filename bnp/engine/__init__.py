"""Branch-price-and-cut on a `Master`. Nothing here knows which problem it is solving."""
