"""Upper bounds. Nothing here gives a lower bound."""
