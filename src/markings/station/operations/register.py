"""`station.register`: the register as a whole. Its state and block, exchanges with other stations, and backups."""

from collections.abc import Iterable
from pathlib import Path

from markings.messages import Conflict, FieldError, InputError, Message, Problem, notify
from markings.station import restoring
from markings.station.db import identity, incident
from markings.station.db.backup import back_up, backup_bytes
from markings.station.db.database import Damaged
from markings.station.db.disk import disk_fault, recent_disk_fault
from markings.station.db.location import open_folder
from markings.station.importing import import_files
from markings.station.opening import open_at_least_to_read
from markings.station.register import blocks, index
from markings.station.register.blocks import NO_BLOCK, WantedBlock
from markings.station.register.clashes import describe_clash, entries_in_clash
from markings.station.register.clock import clock_fault
from markings.station.register.exports.csv_file import write_csv
from markings.station.register.exports.log_file import write_log
from markings.station.register.exports.workbook import write_workbook
from markings.station.register.listing import list_people
from markings.station.register.numbering import parse_block
from markings.station.register.sites.site import all_sites
from markings.station.requests import BlockRequest, ExportFormat, ImportOptions
from markings.station.results import Hold, Merged, OpenClash, OtherBlock, RegisterStatus
from markings.station.session import Session, tidy_reason
from markings.storage.home import is_practice

_PLAIN_IMPORT = ImportOptions()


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
        warnings = [clock_fault(self._session.db), None if register.own_block else NO_BLOCK]
        return RegisterStatus(
            station=own.station,
            name=register.names.station,
            operator=register.names.operator,
            block=self.block(),
            other_blocks=[OtherBlock(str(claim.serials), claim.station_in_words) for claim in others],
            numbers_in_clash=index.count_in_clash(self._session.db),
            backed_up=own.backed_up,
            hold=self.hold(),
            incident=incident.current(self._session.db).name or None,
            disk_fault=disk_fault(),
            warnings=[warning for warning in warnings if warning],
        )

    def disk_fault(self) -> Message | None:
        """Return why nothing can be stored, and what to do; or None if the disk was well a second ago."""
        return recent_disk_fault()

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

    def take_block(self, request: BlockRequest) -> None:
        """Keep the station to a block. One on hold goes on under a new identity."""
        restoring.take_block(self._session.db, _wanted_block(request), self._session.who)

    def export(self, format: ExportFormat, language: str) -> bytes:
        """Return the register as a file, which names its incident. Only "xlsx", the list for people, has a language."""
        self._session.note_any_hold()
        if format == "csv" and is_practice():
            fault = Message("practice-csv", "A CSV file cannot show that it is from an exercise. Export it as .jsonl.")
            raise Conflict(fault)
        if not disk_fault():  # an export is most needed when the disk is ill
            with self._session.changing_register() as register:
                register.claim_if_free()
        register = self._session.read_register()
        log, own = register.log, incident.current(self._session.db)
        if format != "jsonl" and any(all_sites(log)):
            notify(Message("sites-not-exported", "This file does not have the log of sites. A .jsonl export has."))
        if format == "xlsx":
            return write_workbook(list_people(log), own.name, language)
        if format == "csv":
            return write_csv(log, own.name)
        if not register.own_block:  # this file is for another station, so there is one
            notify(NO_BLOCK)
        return write_log(log.db, own.own_names)

    def merge(self, files: Iterable[tuple[str, Path | bytes]], options: ImportOptions = _PLAIN_IMPORT) -> Merged:
        """Import other stations' exports or backups, each a name with its path or bytes. Return what they brought.

        Waiting labels that the news bars are withdrawn, and a job that would tag a number now in a clash is stopped.
        """
        return import_files(self._session, files, options)

    # Loss

    def back_up(self, target: Path) -> None:
        """Write the register, the queue, the settings and the user's templates to a new file."""
        back_up(self._session.db, target)

    def backup_bytes(self) -> bytes:
        """Return a backup. It needs no room on the disk."""
        return backup_bytes(self._session.db)

    def restore(
        self, backup: Path, request: BlockRequest, name: str | None = None, *, same_incident: bool = False
    ) -> str:
        """Make a working station from a backup, on a block that no station has used, and return that block.

        It works with a damaged database too. `name` is the backup's, for messages.
        """
        wanted = _wanted_block(request)
        restoring.restore(backup, name or str(backup), wanted, self._session.who, same_incident=same_incident)
        return str(wanted.serials)

    def confirm_move(self) -> None:
        """Take a person's word that the folder was moved, and that no other copy of it will ever be used."""
        restoring.confirm_move(self._session.db)

    def set_aside_if_damaged(self) -> None:
        """Rename a database that cannot be opened. The station then opens on hold, and can offer a restore."""
        try:
            open_at_least_to_read(open_folder()).close()
        except Damaged:
            restoring.set_damaged_aside()


def _wanted_block(request: BlockRequest) -> WantedBlock:
    try:
        serials = parse_block(request.block)
    except FieldError as error:
        raise InputError(Problem(error.message, request.where, "/block")) from None
    return WantedBlock(serials, None if request.overrule is None else tidy_reason(request.overrule, "overrule"))
