"""The rules that limit a route, one in each file."""
