"""A PNG or JPEG file, checked, and made fit for a label.

Every scene imports this module and few have a picture, so Pillow is imported only in the functions that use it.
"""

import io
from functools import lru_cache
from typing import Any, NamedTuple

from markings.messages import FieldError, Message

_MEBIBYTE = 2**20
MAX_BYTES = 4 * _MEBIBYTE

# Lengths of a side, in pixels.
_MIN_SIDE = 32
_MAX_SIDE = 4000
_MAX_KEPT_SIDE = 600  # a label can use no more

# Greys, from 0 for black to 255 for white.
_BLANK_FROM = 245  # an edge this light is cropped
_BLACK_UP_TO = 100  # only the greys between this and the next are dithered
_WHITE_FROM = 230


class Bitmap(NamedTuple):
    """A picture on white, with no transparency."""

    width: int
    height: int
    pixels: bytes  # red, green and blue for each pixel, row by row from the top

    def image(self) -> Any:
        """Return the picture as a Pillow image."""
        from PIL import Image

        return Image.frombytes("RGB", (self.width, self.height), self.pixels)

    def png(self) -> bytes:
        """Return the picture as a PNG file."""
        file = io.BytesIO()
        self.image().save(file, "PNG")
        return file.getvalue()


@lru_cache(8)
def bitmap_of(data: bytes) -> Bitmap:
    """Return the picture in a PNG or JPEG file, without its blank edges, and no larger than a label can use.

    Raise FieldError if the file is neither, or is damaged, blank, too large or too small.
    """
    from PIL import Image

    if len(data) > MAX_BYTES:
        fault = Message("picture-too-large", "Is over {limit} MiB. Save it smaller.", limit=MAX_BYTES // _MEBIBYTE)
        raise FieldError(fault)
    image = _decode(data)
    paper = Image.new("RGBA", image.size, "white")
    on_paper = Image.alpha_composite(paper, image).convert("RGB")

    ink_mask = on_paper.convert("L").point(lambda grey: 255 if grey < _BLANK_FROM else 0)
    ink_box = ink_mask.getbbox()
    if not ink_box:
        fault = Message("picture-blank", "Shows nothing on white. Use one that is made for white paper.")
        raise FieldError(fault)
    cropped = on_paper.crop(ink_box)
    cropped.thumbnail((_MAX_KEPT_SIDE, _MAX_KEPT_SIDE), Image.Resampling.LANCZOS)
    return Bitmap(cropped.width, cropped.height, cropped.tobytes())


def _decode(data: bytes) -> Any:
    """Return the file as an RGBA Pillow image, turned the way that its EXIF data asks, or raise FieldError."""
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(data), formats=["PNG", "JPEG"]) as opened:
            _check_size(opened.width, opened.height)
            image: Image.Image = opened
            if image.mode.startswith("I"):  # 16 bits of grey, which a plain conversion would clip to white
                image = image.point(lambda grey: grey / 256)
            return ImageOps.exif_transpose(image).convert("RGBA")
    except FieldError:  # it is a ValueError too, and must keep its own message
        raise
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        fault = Message("not-picture", "Is not a PNG or JPEG picture, or is damaged. Save it again as one.")
        raise FieldError(fault) from None


def _check_size(width: int, height: int) -> None:
    if min(width, height) < _MIN_SIDE or max(width, height) > _MAX_SIDE:
        fault = Message(
            "picture-size",
            "Is {width} × {height} pixels. Give one with {least} to {most} on each side.",
            width=width,
            height=height,
            least=_MIN_SIDE,
            most=_MAX_SIDE,
        )
        raise FieldError(fault)


@lru_cache(32)
def in_one_bit(bitmap: Bitmap, width: int, height: int) -> Bitmap:
    """Return the picture in pure black and white, at `width` by `height` of a printer's dots.

    Its darkest colour becomes black, so that a pale logo is not lost. The middle greys are dithered.
    """
    from PIL import Image

    greys = bitmap.image().convert("L").resize((width, height), Image.Resampling.BOX)
    darkest, _ = greys.getextrema()
    darkest = min(darkest, 254)  # or a picture that is all white would divide by zero
    darkened = greys.point(lambda grey: 255 * (grey - darkest) / (255 - darkest))
    contrasted = darkened.point(lambda grey: 255 * (grey - _BLACK_UP_TO) / (_WHITE_FROM - _BLACK_UP_TO))
    dithered = contrasted.convert("1")
    return Bitmap(width, height, dithered.convert("RGB").tobytes())
