"""What a subclass adds to a pickle. `object.__getstate__` is new in Python 3.11."""

from types import MemberDescriptorType


def added_attributes(instance: object) -> object:
    """The instance's `__dict__` and slots, in the form that `pickle` and `copy` restore."""
    slots = {
        name: getattr(instance, name)
        for cls in type(instance).__mro__
        for name, slot in vars(cls).items()
        if isinstance(slot, MemberDescriptorType) and hasattr(instance, name)
    }
    attributes = getattr(instance, "__dict__", None) or None
    return (attributes, slots) if slots else attributes
