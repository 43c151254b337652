"""A phone's camera."""

import io

from PIL import Image, ImageFilter

from markings.messages import collect_notices
from support import render
from support.measure import image_of


def photograph(*marks, size=(2000, 1500)):
    """Labels on a table: turned, soft, and a JPEG."""
    table = Image.new("L", size, 120)
    for index, mark in enumerate(marks):
        with collect_notices():
            label = image_of(render(mark), "pdf", 8).convert("L")
        label.thumbnail((900, 1200))
        table.paste(label.rotate(7, Image.Resampling.BICUBIC, expand=True, fillcolor=120), (30 + 980 * index, 100))
    data = io.BytesIO()
    table.filter(ImageFilter.GaussianBlur(0.7)).save(data, "JPEG", quality=70)
    return data.getvalue()
