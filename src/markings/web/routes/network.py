"""Routes that let phones, other tables and web tools in."""

from typing import Any

import segno
from fastapi import APIRouter, Request, Response

from markings.documents.photograph import code_in
from markings.messages import Conflict, Message
from markings.station.requests.network import Invitee, NetworkChange
from markings.web import invitations, shapes
from markings.web.actions import Answer, as_json, perform
from markings.web.bodies import Body
from markings.web.context import Client, caller_of, server_of
from markings.web.local_network import LocalNetwork
from markings.web.openapi import takes, takes_file

router = APIRouter(prefix="/v1")


@router.get("/network")
async def get_network(request: Request) -> Response:
    """Whether the local network is served, at which `addresses`, and the `origins` let in. Needs the role admin."""
    network = server_of(request).network
    return await perform(request, "admin", lambda client, _: as_json(_state(client, network)))


def _state(client: Client, network: LocalNetwork) -> dict[str, Any]:
    return {
        "open": network.fingerprint is not None,
        "addresses": network.addresses(),
        "fingerprint": network.fingerprint,
        "fault": network.fault,
        "awaited": network.invitations.awaited(),
        "origins": list(client.station.settings.network().origins),
    }


@router.patch("/network", openapi_extra=takes("NetworkChange"))
async def change_network(request: Request) -> Response:
    """Switch the local network on or off, or list the origins of web tools. Needs the role admin."""
    network = server_of(request).network

    def change(client: Client, body: Body) -> Answer:
        wanted = body.checked(NetworkChange)
        if wanted.open:
            network.open(client.station.settings.network())
        elif "open" in wanted.model_fields_set:
            network.close()  # first, so that a disk which cannot be written never keeps it open
        client.station.settings.change_network(wanted)
        return as_json(_state(client, network))

    return await perform(request, "admin", change)


@router.post("/network/invitation", status_code=201, openapi_extra=takes("Invitee"))
async def invite_device(request: Request) -> Response:
    """A `code` that signs one device in, once, and its `links`, each with its QR code. Needs the role admin."""
    network = server_of(request).network

    def invite(client: Client, body: Body) -> Answer:
        name = body.checked(Invitee).name
        client.station.settings.require_free_token_name(name)
        addresses = network.addresses()
        if not addresses:
            fault = Message(
                "no-network", "No device could reach this station. Join a network, and switch the local network on."
            )
            raise Conflict(fault)
        code = network.invitations.invite(name)
        # A browser sends nothing that follows the #, so an app that only shows a link's preview does not use it up.
        links = [{"address": address, "picture": _qr_code(f"{address}/#join={code}")} for address in addresses]
        return as_json({"code": code, "minutes": invitations.MINUTES, "links": links}, 201)

    return await perform(request, "admin", invite)


def _qr_code(link: str) -> str:
    return segno.make_qr(link, error="m").svg_data_uri(scale=8, light="#fff")


@router.delete("/network/invitation", response_model=shapes.Done)
def withdraw_invitation(request: Request) -> Any:
    """The code that was last shown signs nobody in. Needs the role admin."""
    caller_of(request, "admin")
    server_of(request).network.invitations.withdraw()
    return {"notices": []}


@router.post("/photograph", openapi_extra=takes_file())
async def read_photograph(request: Request) -> Response:
    """The `text` of the codes in a JPEG or PNG, if they all agree. The picture is not kept. Needs the role operate."""
    return await perform(request, "operate", _read_photograph, light=False)


def _read_photograph(_: Client, body: Body) -> Answer:
    return as_json({"text": code_in(body.data)})
