"""Two files into a list of differences, and that into a report."""
