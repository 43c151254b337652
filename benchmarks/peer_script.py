"""The peer: a 100 × 62 mm tag for each number in a file, from ReportLab's own barcode widgets."""

import sys
from pathlib import Path

from reportlab.graphics.barcode.code128 import Code128
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.units import mm
from reportlab.pdfgen import canvas


def main(source: str, target: str) -> None:
    document = canvas.Canvas(target, pagesize=(100 * mm, 62 * mm))
    for text in Path(source).read_text().split()[1:]:
        bars = Code128(text, barHeight=20 * mm, barWidth=0.33 * mm)
        square = QrCode(text, qrLevel="Q", width=24 * mm, height=24 * mm)
        for widget, x, y in ((bars, 0, 20), (square, 72, 16)):
            widget.drawOn(document, x * mm, y * mm)
        document.setFont("Helvetica-Bold", 32)
        document.drawString(4 * mm, 48 * mm, text)
        document.showPage()
    document.save()


main(*sys.argv[1:])
