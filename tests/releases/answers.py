"""What a release answered, as a flat table of facts, and the differences between two such tables."""

import hashlib
import io
import json
import re
import tomllib
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

import pypdfium2
from PIL import Image
from support.measure import scan, svg_image, svg_size

MEANT = tomllib.loads(Path(__file__).with_name("meant.toml").read_text("utf-8")).get("meant", [])
WORDING = "wording "  # begins the name of a fact that is for people, and so may change
ABSENT = "(absent)"
_PROSE = {"message", "detail", "where", "notices", "news", "clashes", "clash", "said", "question", "text", "svg"}
_MOST_ITEMS = 20  # of one list that are compared one by one; the rest are compared by their hash
_MOST_PIXELS = 1500  # along a page's longer side
_DIFFERS_EACH_RUN = [
    (r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?Z| UTC[-+]\d\d:\d\d)", "TIME"),
    (r"\bs?[0-9a-f]{18,}\b", "ORIGIN"),
    (r"\b[0-9a-f]{8}\b", "STATION"),
    (r"\bmk_[\w-]{43}", "TOKEN"),
    (r"127\.0\.0\.1:\d+ *", "LOOPBACK "),
    (r"/dev/pts/\d+ *", "DEVICE "),
    (r"(?m)^markings \d+\.\d+\.\d+", "markings VERSION"),
    (r"  +", "  "),  # a table's columns are as wide as the ports and times in them
]


def steady(text):
    """Return the text with times, random IDs and ports replaced by fixed words."""
    text = text.replace("\r\n", "\n").replace("\\", "/")
    for pattern, word in _DIFFERS_EACH_RUN:
        text = re.sub(pattern, word, text)
    return text


def facts_of_json(value, name, *, shape_only=False):
    """Yield each leaf of a JSON value as a name and a fact. Of prose, only the type is a promise."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if key in _PROSE:
                yield f"{name}.{key}", type(inner).__name__
                yield f"{WORDING}{name}.{key}", steady(json.dumps(inner, ensure_ascii=False))
            elif not (shape_only and key in ("counts", "held")):  # whose shape follows the job's state
                yield from facts_of_json(inner, f"{name}.{key}", shape_only=shape_only)
    elif isinstance(value, list):
        yield f"{name} length", len(value)
        for index, inner in enumerate(value[:_MOST_ITEMS]):
            yield from facts_of_json(inner, f"{name}[{index}]", shape_only=shape_only)
        if len(value) > _MOST_ITEMS:
            rest = steady(json.dumps(value[_MOST_ITEMS:], sort_keys=True))
            yield f"{name} rest", hashlib.sha256(rest.encode()).hexdigest()[:12]
    elif shape_only:
        yield name, "a value"
    else:
        yield name, steady(value) if isinstance(value, str) else value


def facts_of_output(text):
    """Yield the facts of standard output: JSON Lines leaf by leaf, and anything else as text."""
    try:
        values = [json.loads(line) for line in text.splitlines()]
    except ValueError:
        values = []
    if values and all(isinstance(value, dict) for value in values):
        yield from facts_of_json(values, "stdout")
    else:
        yield "stdout", steady(text)


def facts_of_file(name, data):
    """Yield how many pages a file has, and the size and barcodes of its first two and its last."""
    if data.startswith(b"%PDF"):
        document = pypdfium2.PdfDocument(data)
        yield f"{name} pages", len(document)
        for index in sorted({0, min(1, len(document) - 1), len(document) - 1}):
            page = document[index]
            size = [points * 25.4 / 72 for points in page.get_size()]
            image = page.render(scale=_pixels_per_mm(size) * 25.4 / 72).to_pil()
            yield f"{name} page {index + 1}", _described(size, image)
    elif data.startswith(b"\x89PNG"):
        image = Image.open(io.BytesIO(data))
        yield name, _described(image.size, image)
    elif b"<svg" in data[:200]:
        size = svg_size(data)
        yield name, _described(size, svg_image(data, _pixels_per_mm(size)))
    elif name.endswith(".zip"):
        yield name, zipfile.ZipFile(io.BytesIO(data)).namelist()
    else:
        yield name, "written"


def _pixels_per_mm(size):
    return min(12, _MOST_PIXELS / max(size))


def _described(size, image):
    codes = [f"{symbology} {text}" for symbology, text in scan(image)]
    return f"{size[0]:.1f} x {size[1]:.1f}, scans as {', '.join(codes) or 'nothing'}"


class Difference(NamedTuple):
    """One fact on which two releases disagree. `step` is the scenario's name and the step's text."""

    step: str
    fact: str
    before: object
    now: object

    @property
    def is_addition(self):
        """Whether it is a new field of a JSON object, which breaks no program."""
        return self.before == ABSENT and not self.fact.startswith(("file ", WORDING))

    def upgrade_step(self, release):
        """Return the words of the docs' upgrade steps that announce this difference, if it is meant."""
        for meant in MEANT:
            lists = [f"lists*: markings check lists/{name}*" for name in meant.get("lists", ())]
            is_step = any(fnmatchcase(self.step, step) for step in (*meant.get("steps", ()), *lists))
            matches = is_step and any(fnmatchcase(self.fact, fact) for fact in meant.get("facts", ["*"]))
            matches = matches and any(fnmatchcase(str(self.before), was) for was in meant.get("before", ["*"]))
            if matches and release in meant["releases"]:
                return meant["docs"]
        return None


def differences(scenario, before, now):
    """Yield each fact that differs between two releases' answers to a scenario's steps."""
    for step, old, new in zip(scenario.steps, before, now, strict=True):
        outcome = [fact for fact in ("exit", "status", "raised") if old.get(fact) != new.get(fact)]
        # When one release refuses and the other does not, every other fact differs too, and says nothing more.
        for fact in outcome or old | new:
            if old.get(fact, ABSENT) != new.get(fact, ABSENT):
                title = f"{scenario.name}: {step.splitlines()[0]}"
                yield Difference(title, fact, old.get(fact, ABSENT), new.get(fact, ABSENT))
