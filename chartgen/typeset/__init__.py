"""Text into positioned glyphs."""
