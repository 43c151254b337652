"""Labels that a printer has been given, and may still hold. None is sent again, anywhere, while it is in custody."""

import json
import sqlite3
from typing import Literal, NamedTuple

from markings.messages import Message
from markings.printers.driver import Receipt
from markings.printers.settings import Printer
from markings.station.db.database import Database

RecallReason = Literal["cancelled", "voided", "renumbered", "elsewhere", "moved"]


class Custody(NamedTuple):
    """One label in custody."""

    job: int
    position: int
    printer: Printer  # the settings that it was sent with, which may have been changed since
    receipt: Receipt
    recall: RecallReason | None  # why the printer should drop it
    lost: bool  # it can no longer be followed: only a person at the printer can say that it holds nothing


def _from_row(row: sqlite3.Row) -> Custody:
    printer = Printer.model_validate_json(row["printer"])
    return Custody(row["job"], row["position"], printer, json.loads(row["receipt"]), row["recall"], bool(row["lost"]))


def add(db: Database, job: int, position: int, printer: Printer, receipt: Receipt) -> None:
    """Take a label into custody. This must be on disk before its first byte leaves."""
    sql = "INSERT INTO custody (job, position, address, printer, receipt) VALUES (?, ?, ?, ?, ?)"
    db.execute(sql, job, position, printer.address, printer.model_dump_json(exclude_defaults=True), json.dumps(receipt))


def at_printer(db: Database, name: str, address: str | None) -> list[Custody]:
    """Return, oldest first, the labels to follow at a printer: its jobs', and its device's under another name."""
    sql = """SELECT c.* FROM custody c CROSS JOIN jobs j ON j.id = c.job
        WHERE NOT lost AND (j.printer = ? OR address = ?) ORDER BY c.rowid"""  # CROSS: custody is the small table
    return [_from_row(row) for row in db.rows(sql, name, address)]


def of_job(db: Database, job: int) -> list[Custody]:
    """Return, oldest first, a job's labels in custody, lost ones too."""
    return [_from_row(row) for row in db.rows("SELECT * FROM custody WHERE job = ? ORDER BY rowid", job)]


def positions(db: Database, job: int) -> list[int]:
    """Return, in order, the positions of a job's labels in custody, lost ones too."""
    return db.column("SELECT position FROM custody WHERE job = ? ORDER BY position", job)


def jobs_followed(db: Database) -> list[int]:
    """Return, in order, the jobs that have a label to follow."""
    return db.column("SELECT DISTINCT job FROM custody WHERE NOT lost ORDER BY job")


def jobs_recalled(db: Database) -> list[int]:
    """Return, in order, the jobs that have a label which its printer is to drop."""
    return db.column("SELECT DISTINCT job FROM custody WHERE NOT lost AND recall IS NOT NULL ORDER BY job")


def update_receipt(db: Database, job: int, position: int, receipt: Receipt) -> None:
    """Store what the driver has learnt of a label, so that another process can go on following it."""
    db.execute("UPDATE custody SET receipt = ? WHERE job = ? AND position = ?", json.dumps(receipt), job, position)


def recall(db: Database, job: int, reason: RecallReason, position: int | None = None) -> None:
    """Mark one label of a job, or all, to be dropped by the printer.

    A move yields to any other reason, as the label must then not be printed at all.
    """
    sql = """UPDATE custody SET recall = ? WHERE job = ? AND position = coalesce(?, position)
        AND NOT lost AND (recall IS NULL OR recall = 'moved')"""
    db.execute(sql, reason, job, position)


def give_up_move(db: Database, job: int) -> None:
    """Stop recalling the labels that were wanted back only to move their job."""
    db.execute("UPDATE custody SET recall = NULL WHERE job = ? AND recall = 'moved'", job)


def mark_lost(db: Database, job: int, position: int) -> None:
    """Stop following a label, and keep it in custody until a person has emptied the printer."""
    db.execute("UPDATE custody SET lost = 1 WHERE job = ? AND position = ?", job, position)


def mark_all_lost(db: Database) -> None:
    """Stop following every label."""
    db.execute("UPDATE custody SET lost = 1")


def release(db: Database, job: int, position: int) -> None:
    """End a label's custody: its printer is known not to hold it."""
    db.execute("DELETE FROM custody WHERE job = ? AND position = ?", job, position)


def how_to_empty(job: int, position: int) -> Message:
    """Return what a person must do about a label that we cannot get back."""
    return Message(
        "how-to-empty",
        "Mend the printer, and let it finish. Or else empty it: switch it off and on, and delete the job in "
        "its queue if it has one; look for the label; and then resolve the job as emptied[[: markings jobs "
        "resolve {job} --emptied --came-out {position}, or --emptied --again {position}]].",
        job=job,
        position=position,
    )
