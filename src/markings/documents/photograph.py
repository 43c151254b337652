"""Read the code of one label from a photograph."""

import io

import zxingcpp
from PIL import Image

from markings.messages import InputError, Message, quote, some

_MAX_PIXELS = 40_000_000  # once decoded. A larger JPEG is decoded at a half of its size, or less
_USEFUL_SIDE = 3000  # pixels, of the longer one
_SHRINKS = (1, 2, 3)  # grain and shake hide a code at one size, and not at another
_OURS = (zxingcpp.BarcodeFormat.QRCode, zxingcpp.BarcodeFormat.DataMatrix, zxingcpp.BarcodeFormat.Code128)
_TEXTS_SHOWN = 4


def code_in(data: bytes) -> str:
    """Return what the codes in a JPEG or PNG say. Raise InputError unless there is one, and they all say the same.

    The picture is read at every size even after a code is found, since a second tag may show at only one.
    """
    picture = _decode(data)
    texts: dict[str, None] = {}  # an ordered set
    for shrink in _SHRINKS:
        for code in zxingcpp.read_barcodes(picture.reduce(shrink), formats=zxingcpp.BarcodeFormats(list(_OURS))):
            texts[code.text] = None
    if not texts:
        fault = Message("no-code-seen", "No code can be read in this picture. Go closer, hold still, and try again.")
        raise InputError(fault)
    if len(texts) > 1:  # two tags, or a misread code: either way, choosing one would be a guess
        fault = Message(
            "codes-disagree",
            "The codes in this picture differ, so none is taken: {texts}. Photograph one label alone.",
            texts=some([quote(text) for text in texts], _TEXTS_SHOWN),
        )
        raise InputError(fault)
    return next(iter(texts))


def _decode(data: bytes) -> Image.Image:
    try:
        with Image.open(io.BytesIO(data), formats=["JPEG", "PNG"]) as opened:
            shrink = max(1, max(opened.size) // _USEFUL_SIDE)
            opened.draft("L", (opened.width // shrink or 1, opened.height // shrink or 1))
            if opened.width * opened.height <= _MAX_PIXELS:
                return opened.convert("L")
    except Image.DecompressionBombError:
        pass
    except (OSError, ValueError, SyntaxError):
        raise InputError(
            Message("not-photograph", "This is no JPEG or PNG picture, or is damaged. Take it again.")
        ) from None
    raise InputError(Message("photograph-too-large", "This picture is too large. Set the camera to fewer pixels."))
