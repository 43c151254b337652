"""How often a tag's codes are read rightly, and wrongly, in small pictures such as a phone takes from afar."""

import random
import re
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import pypdfium2
import zxingcpp
from PIL import Image

import markings
from benchmarks import table, verdict

DPI = 300
TAGS = 600
PICTURES_OF_EACH = 6
MANY_TAGS, MANY_OF_EACH = 2000, 50  # for the 100,000
WELL_FORMED = re.compile(r"[PA]M[0-9]{1,3}[A-Z]?-[0-9]{4,}(-.+)?")


def readings(number: str, count: int, formats: list[zxingcpp.BarcodeFormat]) -> Counter[str]:
    """Count the pictures of one body tag that are read rightly, wrongly, and as another well-formed number."""
    with warnings.catch_warnings(action="ignore", category=markings.MarkingsWarning):
        page = pypdfium2.PdfDocument(markings.render({"kind": "tag", "id": number}))[0]
    printed = page.render(scale=DPI / 72, grayscale=True).to_pil().point(lambda grey: 255 * (grey > 127))
    chance = random.Random(number)
    counts: Counter[str] = Counter()
    for _ in range(count):
        scale = chance.uniform(2.8, 7) * 25.4 / DPI
        small = printed.resize((round(printed.width * scale), round(printed.height * scale)), Image.Resampling.LANCZOS)
        turned = small.rotate(chance.uniform(-4, 4), Image.Resampling.BILINEAR, expand=True, fillcolor=255)
        texts = {code.text for code in zxingcpp.read_barcodes(turned, formats)}
        counts["pictures"] += 1
        counts["right"] += number in texts
        counts["wrong"] += bool(texts - {number})
        counts["well-formed"] += any(WELL_FORMED.fullmatch(text) for text in texts - {number})
    return counts


def total(numbers: list[str], count: int, formats: list[zxingcpp.BarcodeFormat]) -> Counter[str]:
    with ProcessPoolExecutor(2) as pool:
        return sum(
            pool.map(readings, numbers, [count] * len(numbers), [formats] * len(numbers), chunksize=20), Counter()
        )


def run() -> None:
    rows = []
    for scene, least in (("", 0.95), ("-A", 0.85)):
        counts = total(
            [f"PM34-{serial:04}{scene}" for serial in range(1, TAGS + 1)], PICTURES_OF_EACH, [zxingcpp.Code128]
        )
        right, wrong = counts["right"] / counts["pictures"], counts["wrong"] / counts["pictures"]
        result = f"{right:.1%} right, {wrong:.2%} wrong"
        target = f"{least:.0%}, 0.3%"
        met = verdict(right >= least and wrong <= 0.003)
        rows.append([f"Code 128 of PM34-0001{scene}", f"{counts['pictures']:,}", result, target, met])

    chance = random.Random(1)
    countries, scenes = ("34", "44", "90", "351", "1"), ("", "", "-A", "-B")
    numbers = [f"PM{chance.choice(countries)}-{serial:04}{chance.choice(scenes)}" for serial in range(1, MANY_TAGS + 1)]
    counts = total(numbers, MANY_OF_EACH, [zxingcpp.Code128, zxingcpp.QRCode])
    result = f"{counts['wrong']} wrong, {counts['well-formed']} of them another well-formed number"
    rows.append(
        ["Every code", f"{counts['pictures']:,}", result, "None well-formed", verdict(not counts["well-formed"])]
    )
    table(["Codes", "Pictures", "Result", "Target", ""], rows)
