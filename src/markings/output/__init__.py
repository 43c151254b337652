"""Pages in, bytes out: SVG, PDF, PNG, DXF or a 1-bit raster. Knows no kind of mark."""
