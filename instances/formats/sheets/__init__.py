"""Tables of any meaning, from CSV files, workbooks and data frames: their cells, headings, times and units."""
