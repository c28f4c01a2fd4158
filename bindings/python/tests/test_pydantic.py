"""Fields of pydantic models."""

from typing import Annotated

import pytest
from libintset import FrozenIntSet, IntSet
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

pytestmark = pytest.mark.filterwarnings("error")


class Tags(IntSet):
    pass


KINDS = [IntSet, FrozenIntSet, Tags]


@pytest.mark.parametrize("kind", KINDS)
def test_a_field_goes_to_and_from_json(kind):
    class Model(BaseModel):
        ids: kind[int]
        more: kind | str | None = kind([7])

    model = Model.model_validate_json('{"ids": [9, 1, 9]}')
    assert (type(model.ids), model.ids) == (kind, {1, 9})
    assert model.model_dump_json() == '{"ids":[1,9],"more":[7]}'
    assert Model.model_validate_json(model.model_dump_json(), strict=True) == model
    assert type(model.model_dump()["ids"]) is kind
    assert Model(ids=[], more="a").model_dump(mode="json") == {"ids": [], "more": "a"}
    for mode in ["validation", "serialization"]:
        schema = Model.model_json_schema(mode=mode)["properties"]["ids"]
        assert (schema["type"], schema["items"]["type"]) == ("array", "integer")


@pytest.mark.parametrize("kind", KINDS)
def test_validation(kind):
    validate, ours = TypeAdapter(kind).validate_python, kind([1, 2])
    assert validate(ours) is validate(ours, strict=True) is ours
    for values in [[2, "1"], {1, 2}, range(1, 3), IntSet([1, 2]), FrozenIntSet([1, 2])]:
        assert (type(validate(values)), validate(values)) == (kind, ours)
    for attempt, cause in [
        (lambda: validate([2**63]), "less_than_equal"),
        (lambda: validate([1.5]), "int_from_float"),
        (lambda: validate(b"12"), "list_type"),
        (lambda: validate([1], strict=True), "is_instance_of"),
        (lambda: TypeAdapter(Annotated[kind, Field(min_length=3)]).validate_python(ours), "short"),
    ]:
        with pytest.raises(ValidationError, match=cause):
            attempt()


def test_pydantic_is_not_imported(run):
    assert run("import sys; print([name for name in sys.modules if 'pydantic' == name[:8]])") == [
        "[]"
    ]
