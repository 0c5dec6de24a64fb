"""What the rows of a table of streets say about directions."""
