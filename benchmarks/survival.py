"""The share of tags that zxing-cpp still reads after seeded damage. Each rival gets the very same damage."""

import random
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pypdfium2
import segno
import zxingcpp
from PIL import Image, ImageDraw, ImageFilter, ImageOps

import markings
from benchmarks import PEER, table, verdict
from markings.scene.codes import code128, qr

TAGS = 400
DPI = 300
MM = DPI / 25.4
Damage = Callable[[Image.Image, float, random.Random], Image.Image]


def blur(image: Image.Image, sigma: float, chance: random.Random) -> Image.Image:
    return image.filter(ImageFilter.GaussianBlur(sigma * MM * chance.uniform(0.9, 1.1)))


def coarsen(image: Image.Image, dpi: float, chance: random.Random) -> Image.Image:
    scale = dpi / DPI * chance.uniform(0.95, 1.05)
    turned = image.rotate(chance.uniform(-2, 2), Image.Resampling.BILINEAR, fillcolor=255)
    return turned.resize((round(image.width * scale), round(image.height * scale)), Image.Resampling.BOX)


def fade(image: Image.Image, percent: float, chance: random.Random) -> Image.Image:
    noise = np.random.default_rng(chance.getrandbits(32)).normal(0, 6, (image.height, image.width))
    grey = 230 - (255 - np.asarray(image, float)) * percent / 100 + noise
    return Image.fromarray(grey.clip(0, 255).astype("uint8")).filter(ImageFilter.GaussianBlur(1))


def skew(image: Image.Image, degrees: float, chance: random.Random) -> Image.Image:
    """Leaning left or right before a camera 250 mm away, and turned any way."""
    lean, distance = np.radians(degrees) * chance.choice((-1, 1)), 250 * MM
    size = (round(1.3 * image.width), round(1.3 * image.height))
    camera = np.array([[np.cos(lean), 0, 0], [0, 1, 0], [np.sin(lean) / distance, 0, 1]])
    tag, frame = (np.array([[1, 0, w / 2], [0, 1, h / 2], [0, 0, 1]]) for w, h in (image.size, size))
    back = tag @ np.linalg.inv(frame @ camera)
    terms = tuple((back / back[2, 2]).flat[:8])
    seen = image.transform(size, Image.Transform.PERSPECTIVE, terms, Image.Resampling.BILINEAR, fillcolor=255)
    return seen.rotate(chance.uniform(0, 360), Image.Resampling.BILINEAR, expand=True, fillcolor=255)


def scratch(image: Image.Image, count: float, chance: random.Random) -> Image.Image:
    pen = ImageDraw.Draw(image := image.copy())
    for _ in range(int(count)):
        ends = [(chance.uniform(0, image.width), chance.uniform(0, image.height)) for _ in range(2)]
        pen.line(ends, 255, round(chance.uniform(0.2, 0.7) * MM))
    return image


def blot(image: Image.Image, count: float, chance: random.Random) -> Image.Image:
    pen = ImageDraw.Draw(image := image.copy())
    for _ in range(int(count)):
        pen.circle((chance.uniform(0, image.width), chance.uniform(0, image.height)), chance.uniform(1, 4) * MM, 40)
    return image


DAMAGES: dict[str, tuple[Damage, tuple[float, ...]]] = {
    "Blur, σ in mm": (blur, (0.2, 0.3, 0.35, 0.4)),
    "Resolution, dpi": (coarsen, (75, 60, 50, 45)),
    "Fading, % of contrast left": (fade, (30, 15, 10, 6)),
    "Skew, degrees": (skew, (50, 60, 65, 70)),
    "Scratches": (scratch, (10, 25, 50, 80)),
    "Blots": (blot, (10, 20, 40, 60)),
}


def printed(pdf: bytes) -> list[Image.Image]:
    pages = (page.render(scale=DPI / 72, grayscale=True).to_pil() for page in pypdfium2.PdfDocument(pdf))
    return [ImageOps.expand(page.convert("1", dither=Image.Dither.NONE).convert("L"), 40, 255) for page in pages]


def shares(images: list[Image.Image], numbers: list[str], name: str) -> tuple[list[int], int]:
    """How many are read at each strength, and how many readings were of a wrong number."""
    damage, strengths = DAMAGES[name]
    found = [
        [
            {
                code.text
                for code in zxingcpp.read_barcodes(
                    damage(image, strength, random.Random(f"{name}{strength}{n}")), [zxingcpp.QRCode, zxingcpp.Code128]
                )
            }
            for n, image in enumerate(images)
        ]
        for strength in strengths
    ]
    right = [sum(n in texts for n, texts in zip(numbers, row, strict=False)) for row in found]
    return right, sum(bool(texts - {n}) for row in found for n, texts in zip(numbers, row, strict=False))


def alone(rows: Iterable[Iterable[object]], across: int, down: int) -> Image.Image:
    """One code on a blank tag, with modules of so many dots."""
    modules = np.array([[255 - 255 * int(module) for module in row] for row in rows], "uint8")
    page = Image.new("L", (1261, 812), 255)
    page.paste(Image.fromarray(modules.repeat(down, 0).repeat(across, 1)), (200, 300))
    return page


def joined(values: Iterable[float]) -> str:
    return " / ".join(f"{value:g}" for value in values)


def run() -> None:
    numbers = [f"PM44-{serial:04}-A" for serial in random.Random(1).sample(range(1, 10_000), TAGS)]
    Path("numbers.csv").write_text("\n".join(["number", *numbers]))
    subprocess.run([*PEER, "numbers.csv", "peer.pdf"], check=True)
    ours = printed(markings.render([{"kind": "tag", "id": number} for number in numbers]))
    theirs = printed(Path("peer.pdf").read_bytes())
    rows, wrong = [], [0, 0]
    for name, (_, strengths) in DAMAGES.items():
        (own, ours_wrong), (other, theirs_wrong) = shares(ours, numbers, name), shares(theirs, numbers, name)
        wrong = [wrong[0] + ours_wrong, wrong[1] + theirs_wrong]
        rows.append(
            [
                f"{name}: {joined(strengths)}",
                joined(own),
                joined(other),
                verdict(all(a >= b for a, b in zip(own, other, strict=True))),
            ]
        )
    table(["Damage", f"Ours, of {TAGS}", f"Script, of {TAGS}", ""], [*rows, ["Wrong readings", *map(str, wrong), ""]])

    module = 10
    choices: dict[str, Callable[[str], Image.Image]] = {
        "QR level Q, least-penalty mask (ours)": lambda n: alone(qr(n), module, module),
        "QR level Q, mask 0": lambda n: alone(segno.make_qr(n, error="Q", mask=0).matrix, module, module),
        "QR level H, in the same space": lambda n: alone(
            segno.make_qr(n, error="H").matrix, *[round(module * 21 / 25)] * 2
        ),
        **{
            f"Bars of {dots / MM:.2f} mm": lambda n, dots=dots: alone([code128(n, set_b=True)], dots, 106)
            for dots in (4, 5, 6)
        },
    }
    rows = []
    for choice, make in choices.items():
        images = [make(number) for number in numbers[:50]]
        rows.append(
            [choice, *(f"{100 * np.mean(shares(images, numbers, name)[0]) / len(images):.0f}" for name in DAMAGES)]
        )
    table(["One code alone, mean % read", *(name.partition(",")[0] for name in DAMAGES)], rows)
