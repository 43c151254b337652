"""The register as a file: the whole log for another station, CSV, and a workbook for people."""

from markings.messages import InputError, Message, Problem
from markings.readers.text import decode
from markings.station.register.exports.csv_file import read_csv
from markings.station.register.exports.export import Export
from markings.station.register.exports.log_file import read_log
from markings.station.requests import MAX_EXPORT_BYTES

_WORKBOOK_SIGNATURES = (b"PK", b"\xd0\xcf")  # a CSV file may have been saved again as XLSX or XLS


def read_export(data: bytes, name: str, encoding: str | None) -> list[Export]:
    """Return what a file says, whichever kind of export it is, or raise InputError. `name` is for messages."""
    if len(data) > MAX_EXPORT_BYTES:
        fault = Message(
            "export-too-large",
            "Is over the limit of {max_bytes} MiB. Export it as CSV.",
            max_bytes=MAX_EXPORT_BYTES // 2**20,
        )
        raise InputError(Problem(fault, name))
    may_be_log = b"{" in data[:64] and not data.startswith(_WORKBOOK_SIGNATURES)  # in any encoding
    if may_be_log:
        text = decode(data, name, encoding)
        if text.lstrip().startswith("{"):
            return read_log(text, name)
    return read_csv(data, name, encoding)
