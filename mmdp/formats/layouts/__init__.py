"""The ways of arranging distances in rows and cells, one module a layout."""
