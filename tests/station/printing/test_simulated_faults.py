import pytest
from simulations import Violation, printers

from markings.printers.driver import Fate
from markings.printers.zpl.driver import Zpl


@pytest.mark.soak
@pytest.mark.parametrize("make", printers.MAKES)
def test_each_label_comes_out_once(make, length):
    done = printers.until(make, length(short=30, full=50))
    assert min(done["kills"], done["faults"], done["labels"]) > 5


def test_the_simulation_notices_a_driver_that_forgets_a_held_label(monkeypatch):
    judge = Zpl._judge
    monkeypatch.setattr(Zpl, "_judge", lambda *told: Fate("pending", "jam") if told[2].fault else judge(*told))
    with pytest.raises(Violation, match=r"came out twice|out and not claimed"):
        printers.until("zpl", 100)


def test_a_page_sent_ahead_and_lost_in_a_power_cut_is_not_called_sent():
    assert printers.episode("ipp", 737)["labels"]
