"""A field's schema for pydantic 2. Its core schemas are dictionaries, so nothing is imported."""

from typing import Any


def schema(cls: type[Any], source: Any, handler: Any) -> Any:
    """Lets a pydantic model validate a field of this class, and keep it as a JSON list."""

    def validate(value: object, as_list: Any) -> object:
        return value if isinstance(value, cls) else cls(as_list(value))

    def serialize(value: Any, as_list: Any, info: Any) -> object:
        if not isinstance(value, cls):
            return as_list(value)  # This refuses it, so that a union tries its next type.
        return value.tolist() if info.mode_is_json() else value

    members = {"type": "list", "items_schema": {"type": "int", "ge": -(2**63), "le": 2**63 - 1}}
    wrap = {"type": "function-wrap", "schema": members}
    lax = {**wrap, "function": {"type": "no-info", "function": validate}}
    instance = {"type": "is-instance", "cls": cls}
    return {
        "type": "lax-or-strict",
        "lax_schema": lax,
        "strict_schema": {"type": "json-or-python", "json_schema": lax, "python_schema": instance},
        "serialization": {**wrap, "function": serialize, "info_arg": True},
    }
