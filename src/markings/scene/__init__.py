"""The one description of ink that every output format is written from. It knows no kind of mark."""
