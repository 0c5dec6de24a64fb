"""The routing model, to which customers and streets both compile."""
