"""The [network] table of markings.toml: who, beyond this laptop's own browser, may reach the station."""

import ipaddress
import re
from typing import Annotated

from pydantic import AfterValidator, Field

from markings.messages import FieldError, Message
from markings.validation.model import Flag, Model, NotBoolean, Typed, Words

_ORIGIN = re.compile(r"(?P<scheme>https?)://(?P<host>[a-z0-9.-]+|\[[0-9a-f:]+\])(?::(?P<port>[0-9]{1,5}))?/?")
_USUAL_PORTS = {"http": "80", "https": "443"}


def _tidy_origin(text: str) -> str:
    """Return an origin as a browser writes it (RFC 6454, 6.2). There is none that stands for all."""
    parts = _ORIGIN.fullmatch(text.strip().lower())
    if not parts:
        fault = Message(
            "not-origin",
            "{text!q} is not the start of a web address. Write one such as https://tool.example, with no path.",
            text=text,
        )
        raise FieldError(fault)
    has_port = parts["port"] not in (None, _USUAL_PORTS[parts["scheme"]])
    return f"{parts['scheme']}://{parts['host']}" + (f":{parts['port']}" if has_port else "")


def _check_host(text: str) -> str:
    try:
        return str(ipaddress.IPv4Address(text))
    except ValueError:
        fault = Message(
            "not-own-address", "{text!q} is not an address such as 192.0.2.5. Give one of this computer's.", text=text
        )
        raise FieldError(fault) from None


Origins = Annotated[tuple[Annotated[Typed, AfterValidator(_tidy_origin)], ...], Field(max_length=50)]


class NetworkSettings(Model):
    """With `open`, the station serves the local network too. `origins` are the web tools that may call it."""

    open: Flag = False
    host: Annotated[Typed, AfterValidator(_check_host)] = "0.0.0.0"  # which is every address of this computer
    port: Annotated[int, Field(ge=0, le=65535), NotBoolean] = 8471
    origins: Origins = ()


class NetworkChange(Model):
    """Whether to serve the local network, and which web tools may call the API. What is left out stays."""

    open: Flag = False
    origins: Origins = ()


class Invitee(Model):
    """A device that is to be let in. Its name is recorded with all that it does."""

    name: Words
