"""What pricers are asked: which pricers, on which networks, under which relaxation."""
