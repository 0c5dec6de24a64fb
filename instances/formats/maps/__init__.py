"""Maps: OpenStreetMap files, GraphML and GeoJSON. Each reader yields roads, and ``town`` makes streets of them."""
