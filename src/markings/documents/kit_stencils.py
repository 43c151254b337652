"""A kit's stencils: SVG and DXF files for a cutter, and PDFs to cut out with a knife."""

from collections.abc import Iterator
from string import digits

from markings.documents import encode
from markings.documents.kit_pages import Document, index_page
from markings.documents.options import Kit
from markings.drawing.parts import ALPHABET, Parts
from markings.drawing.worksite import arrange, id_height
from markings.language.words import words, words_per_language
from markings.layout import nest
from markings.layout.options import Layout
from markings.layout.stencil import make_stencil
from markings.layout.stencil_pages import stencil_pages
from markings.marks.worksite import Worksite
from markings.media.paper import paper_size
from markings.scene.items import BLACK, Page, Scene

_TILE_BORDER = 13.5  # mm, with the widest default bridges
_SAMPLE_ID = "C-5"  # gives the size of the ID and its box to a kit that has no block
_MAX_TILES_WITHOUT_MAP = 4
_MAX_LARGE_WITHOUT_INDEX = 2  # tiled stencils in one file


def cutter_files(kit: Kit) -> Iterator[tuple[str, bytes]]:
    """Yield the path and bytes of each file in cut/: the stencils, the maps of tiled ones, and a list of sizes."""
    layout = Layout(stencil=True, tile=kit.mat, bridge=kit.bridge)
    size_lines = []
    for group, scenes in _parts_of(kit).for_cutter(_all_characters(kit)).items():
        for name, scene in scenes.items():
            for page in stencil_pages(scene, name, kit.language, layout):
                stem = _file_stem(group, name, page)
                if page.cut:
                    yield f"cut/{stem}.svg", encode(page, "svg")
                    yield f"cut/{stem}.dxf", encode(page, "dxf")
                    size_lines.append(f"{stem}: {page.scene.width:.1f} x {page.scene.height:.1f} mm\n")
                else:
                    yield f"cut/{stem}.pdf", encode(page, "pdf")
    yield "cut/sizes.txt", "".join(size_lines).encode()


def _file_stem(group: str, name: str, page: Page) -> str:
    """Return a name such as "victim-V-r1c1". The stencil "L-" is "victim-L"."""
    stem = f"{group}-{name.rstrip('-')}"
    return f"{stem}-{page.part}" if page.part else stem


def knife_documents(kit: Kit) -> Iterator[Document]:
    """Yield a document for each group of stencils that is printed and then cut by hand."""
    captions = words(kit.language)["kit"]
    longest_id = _longest_id(kit)
    worksite = Worksite.model_construct(kind="worksite", id=longest_id, compact=kit.compact)
    box_width = round(arrange(worksite, BLACK).box.width, -1)  # to the nearest cm
    parts = _parts_of(kit)
    characters = _all_characters(kit) if kit.all else _block_characters(kit)
    tile_window = min(paper_size(kit.paper)) - 2 * _TILE_BORDER - 0.5
    for group, scenes in parts.for_knife(characters, tile_window).items():
        title = captions[group].format(width=f"{box_width:.0f}", height=f"{parts.id_height:.0f}")
        pages = _knife_pages(kit, title, scenes)
        pictures = [scene for name, scene in scenes.items() if name != "hyphen"]
        yield Document(f"stencil-{group}.pdf", title, captions["on"]["card"], pages, pictures[0])


def _knife_pages(kit: Kit, title: str, scenes: dict[str, Scene]) -> list[Page]:
    """Return the pages of a group: its large stencils as tiles, then its small ones nested, after any index."""
    layout = Layout(stencil=True, tile=kit.paper, bridge=kit.bridge, outline=not kit.solid)
    paper = paper_size(kit.paper)
    may_nest = (kit.bridge or 0) <= nest.BORDER  # a border must be no narrower than a bridge
    pages_by_names: dict[str, list[Page]] = {}
    small = {}
    for name, scene in scenes.items():
        cut = make_stencil(scene.items, kit.bridge).cut
        if may_nest and nest.fits(cut, paper):
            small[name] = cut
        else:
            pages_by_names[name] = _without_needless_map(stencil_pages(scene, name, kit.language, layout))
    needs_index = len(pages_by_names) > _MAX_LARGE_WITHOUT_INDEX
    if small:
        for page, names in nest.nested_pages(small, paper, layout):
            pages_by_names[" ".join(names)] = [page]

    pages = [index_page(kit, title, pages_by_names)] if needs_index else []
    for stencil in pages_by_names.values():
        pages += stencil
    return pages


def _without_needless_map(pages: list[Page]) -> list[Page]:
    """Return a stencil's pages, without the map if the tiles are so few that they need none."""
    tiles = [page for page in pages if page.cut]
    return tiles if len(tiles) <= _MAX_TILES_WITHOUT_MAP else pages


def _parts_of(kit: Kit) -> Parts:
    """Return the parts of the team's marks, with strips that fit the long side of its paper."""
    strip = max(paper_size(kit.paper)) - 2 * nest.BORDER - 1
    height = id_height(_longest_id(kit), compact=kit.compact)
    return Parts(kit.team, kit.edition, strip, height, words_per_language(kit.language)[0]["hazard_words"])


def _longest_id(kit: Kit) -> str:
    return max(kit.worksite_ids(), key=len, default=_SAMPLE_ID)


def _block_characters(kit: Kit) -> list[str]:
    """Return the characters of the team's worksite IDs, sorted, or the digits and the hyphen if it has no block."""
    characters = "".join(kit.worksite_ids()).replace(" ", "")
    return sorted(set(characters or f"{digits}-"))


def _all_characters(kit: Kit) -> list[str]:
    """Return the whole alphabet, and then any other characters of the team's worksite IDs."""
    others = [character for character in _block_characters(kit) if character not in ALPHABET]
    return [*ALPHABET, *others]
