"""Stamped copies of a user's own form."""

import ast
import io
from pathlib import Path

from pypdf import PdfReader
from reportlab.pdfgen.canvas import Canvas
from support import ROOT
from support.measure import pdf_text


def test_stamping_uses_no_private_member_of_a_library():
    """pypdf is pinned loosely, and may drop a private member in any release."""
    source = ast.parse((ROOT / "src/markings/documents/stamp.py").read_text("utf-8"))
    members = {node.attr for node in ast.walk(source) if isinstance(node, ast.Attribute)}
    assert {name for name in members if name.startswith("_")} <= {"_replace"}  # a NamedTuple's, which is public


def test_the_form_and_each_stamp_are_stored_once(run):
    canvas = Canvas("form.pdf")
    for number in (1, 2):
        canvas.drawString(250, 400, f"Form page {number}")
        canvas.showPage()
    canvas.save()
    assert run("stamp form.pdf PM44-0001-A --count 3 -o out.pdf").status == 0
    data = Path("out.pdf").read_bytes()
    assert len(pdf_text(data)) == 6
    pages = PdfReader(io.BytesIO(data), strict=True).pages
    contents = [[stream.idnum for stream in page["/Contents"]] for page in pages]
    assert contents == contents[:2] * 3
    stamps = [page["/Resources"]["/XObject"].raw_get("/MarkingsStamp").idnum for page in pages]
    assert stamps[::2] == stamps[1::2]
    assert len(set(stamps)) == 3
