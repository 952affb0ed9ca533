"""A reader for each file format. They produce plain data, and know no Force class."""
