"""The one description of ink that every format is written from. It knows no kind of mark."""
