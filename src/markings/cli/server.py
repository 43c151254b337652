"""Commands for the print station and its tokens."""

import sys
import threading

import typer

from markings.cli.console import columns, show, table, tell, tell_notices
from markings.cli.options import (
    Text,
    argument,
    flag,
    option,
)
from markings.cli.printing import open_station
from markings.messages import InputError, Message

tokens = typer.Typer()
_NAME = argument("Who or what has it, such as field-app.", "NAME")


def serve(
    host: str = typer.Option("127.0.0.1", metavar="ADDRESS", help="Any address but loopback needs tokens."),
    port: int = typer.Option(8470, min=0, max=65535, metavar="N", help="0 takes a free one."),
    cert: Text = option("A TLS certificate, as PEM.", "FILE"),
    key: Text = option("Its key, as PEM.", "FILE"),
    tokens: bool = flag("Need tokens on loopback too, as behind a proxy or on a shared machine.", "--tokens"),
    open_: bool = flag("Open the page in the browser.", "--open"),
    practice: bool = flag("Use a register of its own, and mark every label as an exercise.", "--practice"),
    max_queue: int | None = typer.Option(None, min=1, metavar="N", help="How many jobs may wait; 10,000 unless given."),
) -> None:
    """Run the print station: a page for the operator, and an HTTP queue for other programs.

    Example: markings serve --port 8470
    """
    import webbrowser

    from markings.web.limits import MAX_QUEUE
    from markings.web.listening import Listening, Tls, running_at
    from markings.web.server import serve

    if bool(cert) != bool(key):
        raise InputError(Message("cert-and-key", "--cert and --key go together. Give both, or neither."))

    def ready(address: str) -> None:
        tell_notices()
        show(Message("station-is-at", "The station is at {address}  (Ctrl+C stops it)", address=address))
        sys.stdout.flush()
        if open_:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    if practice:
        open_station().settings.enter_practice()
    if open_ and (address := running_at()):  # a second double click
        show(Message("station-runs-already", "The station is running already, at {address}", address=address))
        webbrowser.open(address)
        return
    tls = Tls(cert, key) if cert and key else None
    serve(Listening(host, port, tls, tokens, by_double_click=open_), max_queue or MAX_QUEUE, ready)


@tokens.callback(invoke_without_command=True)
def _tokens(context: typer.Context) -> None:
    """Add, list and revoke the station's tokens. Alone, it lists them.

    Example: markings tokens add field-app --role submit
    """
    if not context.invoked_subcommand:
        list_tokens()


@tokens.command("list")
def list_tokens() -> None:
    """List tokens by name.

    Example: markings tokens list
    """
    with open_station() as station:
        table(columns("NAME", "ROLE", "CREATED", "REVOKED"), station.settings.tokens())


@tokens.command()
def add(
    name: str = _NAME,
    role: str = typer.Option(
        "submit", "--role", metavar="ROLE", help="submit; operate, for the page; or admin, for set-up too."
    ),
) -> None:
    """Make a token. It is shown once, and only its hash is kept.

    Example: markings tokens add logistics --role operate
    """
    with open_station() as station:
        print(station.settings.add_token(name, role))
    tell(Message("copy-token", "Copy it now: it cannot be shown again."))


@tokens.command()
def revoke(name: str = _NAME) -> None:
    """Stop a token from working, at once.

    Example: markings tokens revoke field-app
    """
    with open_station() as station:
        station.settings.revoke_token(name)
