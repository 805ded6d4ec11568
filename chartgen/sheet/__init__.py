"""From a template to pages: loading, the grid, and the frame."""
