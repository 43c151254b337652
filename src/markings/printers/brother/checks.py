"""Refusals of a Brother's settings, which the QL and the P-touch share."""

from collections.abc import Iterable

from markings.messages import FieldError, Message, write_one_of
from markings.printers.faults import Blocked
from markings.printers.settings import Printer


def model_name(printer: Printer) -> str:
    """Return the model in the settings as the tables of models spell it, or "" if none is given."""
    # Cases now say QL-820NWBc, for the same printer as the QL-820NWB.
    return (printer.model or "").upper().removesuffix("C")


def unknown_model(printer: Printer, models: Iterable[str]) -> FieldError:
    """Return the error for a model that is missing, or is not one of `models`."""
    if printer.model:
        fault = Message("not-model", "{model!q} is not a known model.", model=printer.model)
    else:
        fault = Message("model-needed", "The model is needed.")
    return FieldError(fault.then(write_one_of(models)), "model")


def unknown_roll(printer: Printer, model: str, rolls: Iterable[str]) -> FieldError:
    """Return the error for media that is missing, or is not one of the model's `rolls`."""
    if printer.media:
        fault = Message(
            "not-roll", "{media!q} is not a roll for the {identifier}.", media=printer.media, identifier=model
        )
    else:
        fault = Message("roll-needed", "The roll is needed.")
    return FieldError(fault.then(write_one_of(rolls)), "media")


def check_dpi(printer: Printer, model_dpi: int) -> None:
    """Raise FieldError if the settings give a resolution that is not the model's."""
    if printer.dpi not in (None, model_dpi):
        fault = Message(
            "not-resolution",
            "{dpi!q} is not this printer's resolution. Write {own}, or leave it out.",
            dpi=printer.dpi,
            own=model_dpi,
        )
        raise FieldError(fault, "dpi")


def other_roll(loaded: str, in_settings: str) -> Blocked:
    """Return the fault for a printer that has one roll in, when its settings name another."""
    detail = Message(
        "other-roll",
        '{loaded} is in, {named} is set; load {named}, or set media = "{loaded}"',
        loaded=loaded,
        named=in_settings,
    )
    return Blocked("wrong-media", detail)
