"""pyusb itself is replaced here: no USB stack is run."""

import errno
import time
from types import SimpleNamespace

import pytest
import usb.core
from support.emulators import Brother
from support.station import numbers, set_printers


@pytest.fixture
def device(monkeypatch):
    printer = Brother("usb")

    def write(data, _):
        printer.feed(data[:1000])
        return len(data[:1000])

    def read(*_):
        time.sleep(0.001)
        return printer.answers()

    ends = [SimpleNamespace(bEndpointAddress=2, write=write), SimpleNamespace(bEndpointAddress=0x81, read=read)]
    interface = type("Interface", (list,), {"bInterfaceClass": 7, "bInterfaceNumber": 0})(ends)
    device = SimpleNamespace(printer=printer, out=ends[0], kernel=[], get_active_configuration=lambda: [interface])
    device.is_kernel_driver_active = lambda _: True
    device.detach_kernel_driver = lambda _: device.kernel.append("taken")
    device.attach_kernel_driver = lambda _: device.kernel.append("given back")
    monkeypatch.setattr("usb.core.find", lambda **asked: [device] * (asked["idProduct"] == 0x209D))
    monkeypatch.setattr("usb.util.dispose_resources", lambda _: None)
    set_printers(tags=printer.settings(address="usb://04f9:209d"), other=printer.settings(address="usb://04f9:0001"))
    return device


def test_it_prints_and_gives_the_device_back(run, states, device):
    assert run("tag PM44-0001-A --count 2 --printer tags").status == 0
    assert (device.printer.scanned(), states()) == (numbers(1, 2), ["printed"] * 2)
    assert device.kernel == ["taken", "given back"]
    assert "not plugged in; a Brother switches itself off" in run("printers status other").out


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (NotImplementedError(), "system://NAME"),
        (usb.core.USBError("denied", errno=errno.EACCES), "group lp"),
        (usb.core.USBError("busy", errno=errno.EBUSY), "ipp-usb"),
    ],
)
def test_a_device_that_is_held_by_another_says_who(run, device, error, advice):
    def refuse(*_):
        raise error

    device.out.write = refuse
    out = run("printers status tags").out
    assert "no-access" in out
    assert advice in out
    assert device.kernel[-1] == "given back"
