"""Marks in, pages out: at true size, on a label, fitted, on sticker sheets, as tiles or as stencils."""
