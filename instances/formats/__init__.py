"""One reader for each file format. ``bnp.instances.read`` chooses among them."""
