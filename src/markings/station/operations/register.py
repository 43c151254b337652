"""`station.register`: the register as a whole. Its state and block, exchanges with other stations, and backups."""

from collections.abc import Iterable
from pathlib import Path

from markings.messages import Conflict, FieldError, InputError, Message, Problem
from markings.station import restoring
from markings.station.db import identity
from markings.station.db.backup import back_up
from markings.station.db.database import Damaged
from markings.station.opening import open_store
from markings.station.printing.upkeep import Upkeep
from markings.station.ranges import Range
from markings.station.register import blocks, index
from markings.station.register.clashes import describe_clash, entries_in_clash
from markings.station.register.event import Event
from markings.station.register.exports import read_export
from markings.station.register.exports.csv_file import write_csv
from markings.station.register.exports.log_file import write_log
from markings.station.register.exports.workbook import write_workbook
from markings.station.register.listing import list_people
from markings.station.register.merge import merge
from markings.station.register.numbering import parse_block
from markings.station.requests import ExportFormat
from markings.station.results import Hold, Merged, OpenClash, OtherBlock, RegisterStatus
from markings.station.session import Session
from markings.storage.home import is_practice


class RegisterOperations:
    """A block is given and returned as text, such as 500-999."""

    def __init__(self, session: Session) -> None:
        self._session = session

    # Looking

    def status(self) -> RegisterStatus:
        """Return which station this is, its block and those of the others, and whether all is well."""
        register = self._session.read_register()
        own = identity.read(self._session.db)
        others = blocks.others_claims(register.log)
        return RegisterStatus(
            station=own.station,
            name=register.names.station,
            operator=register.names.operator,
            block=self.block(),
            other_blocks=[OtherBlock(str(claim.serials), claim.station_in_words) for claim in others],
            numbers_in_clash=index.count_in_clash(self._session.db),
            backed_up=own.backed_up,
            hold=self.hold(),
        )

    def station_id(self) -> str:
        """Return the ID by which other stations know this one."""
        return identity.read(self._session.db).station

    def hold(self) -> Hold | None:
        """Return why the station issues and prints nothing, or None if it is not on hold."""
        return self._session.hold()

    def block(self) -> str | None:
        """Return the station's block, or None if it may issue any serial."""
        block = self._session.read_register().own_block
        return str(block) if block else None

    def count_numbers(self) -> int:
        """Return how many numbers the register has."""
        return index.count(self._session.db)

    def clashes(self) -> list[OpenClash]:
        """Return, in order, the numbers that may be on two bodies."""
        self._session.note_any_hold()
        entries = entries_in_clash(self._session.read_register().log)
        return [OpenClash(str(entry.numbers[0]), describe_clash(entry)) for entry in entries]

    # Other stations

    def take_block(self, block: str, where: str) -> None:
        """Keep the station to a block. One on hold goes on under a new identity. `where` is the block's option."""
        serials = _parse_block(block, where)
        restoring.take_block(self._session.db, serials, self._session.who)

    def export(self, format: ExportFormat, language: str) -> bytes:
        """Return the register as a file. Only "xlsx", the list for people, has a language."""
        self._session.note_any_hold()
        if format == "csv" and is_practice():
            fault = Message("practice-csv", "A CSV file cannot show that it is from an exercise. Export it as .jsonl.")
            raise Conflict(fault)
        with self._session.changing_register() as register:
            register.claim_if_free()
        log = self._session.read_register().log
        if format == "xlsx":
            return write_workbook(list_people(log), language)
        if format == "csv":
            return write_csv(log)
        return write_log(log.db)

    def merge(self, files: Iterable[tuple[str, bytes]], encoding: str | None = None) -> Merged:
        """Import other stations' exports, each a name and its bytes, all or none. Return what they brought.

        Waiting labels that the news bars are withdrawn, and a job that would tag a number now in a clash is stopped.
        """
        incoming: list[Event] = []
        for name, data in files:
            incoming += read_export(data, name, encoding)
        with self._session.changing_register() as register:
            upkeep = Upkeep(register)
            in_clash_before = upkeep.waiting_tags_in_clash()  # a person may have chosen to print these even so
            merged = merge(register, incoming)
            news = [*merged.news, *upkeep.withdraw_barred()]
            for job, number in sorted(upkeep.waiting_tags_in_clash() - in_clash_before):
                news.append(upkeep.stop_for_clash(job, number))
        return merged._replace(news=news, recalled_jobs=tuple(self._session.get_recalled_back()))

    # Loss

    def back_up(self, target: Path) -> None:
        """Write the register, the queue, the settings and the user's templates to a new file."""
        back_up(self._session.db, target)

    def restore(self, backup: Path, block: str, where: str, name: str | None = None) -> str:
        """Make a working station from a backup, on a block that no station has used, and return that block.

        It works with a damaged database too. `where` is the block's option, and `name` the backup's, for messages.
        """
        serials = _parse_block(block, where)
        restoring.restore(backup, name or str(backup), serials, self._session.who)
        return str(serials)

    def confirm_move(self) -> None:
        """Take a person's word that the folder was moved, and that no other copy of it will ever be used."""
        restoring.confirm_move(self._session.db)

    def set_aside_if_damaged(self) -> None:
        """Rename a database that cannot be opened. The station then opens on hold, and can offer a restore."""
        try:
            open_store().close()
        except Damaged:
            restoring.set_damaged_aside()


def _parse_block(text: str, where: str) -> Range:
    try:
        return parse_block(text)
    except FieldError as error:
        raise InputError(Problem(error.message, where, "/block")) from None
