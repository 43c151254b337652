import inspect

from markings.station.register import event_types, site_events
from markings.station.register.event import Event


def test_each_type_of_event_can_be_read_back_by_its_kind():
    classes = [each for module in (event_types, site_events) for _, each in inspect.getmembers(module, inspect.isclass)]
    defined = {each for each in classes if issubclass(each, Event) and not each.__subclasses__()}
    assert defined == set(event_types.EVENT_TYPES.values()), "list each in EVENT_TYPES, with a kind of its own"
