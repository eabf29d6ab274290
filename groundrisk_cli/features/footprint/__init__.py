"""`footprint`: where one failure lands, and how hard."""
