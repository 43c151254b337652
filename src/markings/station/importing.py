"""Importing other stations' exports and backups, all or none; or telling what that would do."""

from collections.abc import Iterable
from pathlib import Path

from markings.messages import Conflict
from markings.readers import load
from markings.station.backup_file import SIGNATURE, read_backup
from markings.station.printing.upkeep import Upkeep
from markings.station.register.exports import read_export
from markings.station.register.exports.export import Export
from markings.station.register.merge import merge
from markings.station.register.numbers import Register
from markings.station.register.same_incident import IncidentCheck, remember_as_same
from markings.station.requests import MAX_EXPORT_BYTES, ImportOptions
from markings.station.results import Merged
from markings.station.session import Session


class _DryRunOver(Exception):
    """Raised to undo the transaction of a dry run."""


def import_files(session: Session, files: Iterable[tuple[str, Path | bytes]], options: ImportOptions) -> Merged:
    """Merge files, each a name with its path or bytes, and return what they brought. Raise InputError if refused."""
    exports = [export for name, file in files for export in _read(file, name, options.encoding)]
    try:
        with session.changing_register() as register:
            register.log.require_not_closed()
            if options.same_incident:
                remember_as_same(register.log, exports)
            check = None if options.same_incident else IncidentCheck(register.log, exports)
            merged = _merge_and_mend_queue(register, exports)
            refusals = check.refusals() if check else []
            if options.dry_run:
                raise _DryRunOver
            if refusals:
                raise Conflict(*refusals)
    except _DryRunOver:
        return merged._replace(refusals=tuple(problem.located for problem in refusals))
    return merged._replace(recalled_jobs=tuple(session.get_recalled_back()))


def _read(file: Path | bytes, name: str, encoding: str | None) -> list[Export]:
    data = load(file, MAX_EXPORT_BYTES) if isinstance(file, Path) else file
    if data.startswith(SIGNATURE):
        return [read_backup(file, name)]  # by its path if it has one, as a journal may lie beside it
    return read_export(data, name, encoding)


def _merge_and_mend_queue(register: Register, exports: list[Export]) -> Merged:
    """Merge, withdraw the waiting labels that the news bars, and stop a job that would tag a number now in a clash."""
    upkeep = Upkeep(register)
    in_clash_before = upkeep.waiting_tags_in_clash()  # a person may have chosen to print these even so
    merged = merge(register, [event for export in exports for event in export.events])
    news = [*merged.news, *upkeep.withdraw_barred()]
    for job, number in sorted(upkeep.waiting_tags_in_clash() - in_clash_before):
        news.append(upkeep.stop_for_clash(job, number))
    return merged._replace(news=news)
