"""The base of every validated group of settings."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from ns3_peco.errors import InputError, suggest

Model = TypeVar("Model", bound=BaseModel)

THOUSAND_OR_ONE = re.compile(r"[1-9]\d{0,2}\.000")


class Settings(BaseModel):
    """Immutable settings that refuse unknown names, NaN and infinity."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _tidy(cls, value: Any, info: ValidationInfo) -> Any:
        kind = cls.model_fields[str(info.field_name)].annotation
        choices = get_args(kind)
        if isinstance(value, bool) and {int, float} & {kind, *choices}:
            raise ValueError("should be a number")
        if isinstance(value, str):
            if int in (kind, *choices) and THOUSAND_OR_ONE.fullmatch(value.strip()):
                raise ValueError("should be a whole number with no separator")
            # A fixed choice may come in any letter case, and a numbered one as text.
            for choice in choices:
                if isinstance(choice, str | int) and str(choice) == value.strip().lower():
                    return choice
        return value


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    """The model, or an InputError about the first value that is wrong."""
    try:
        return model(**values)
    except ValidationError as error:
        raise explain(error, model) from None


def explain(error: ValidationError, model: type[BaseModel]) -> InputError:
    problems = error.errors()
    # A misspelt key also shows as a missing one, and the misspelling is the cause.
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    name = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in problem["loc"]).lstrip(".")
    if problem["type"] == "extra_forbidden":
        hint = suggest(str(problem["loc"][-1]), _all_keys(model))
        return InputError(f"Unknown setting '{name:.80}'.{hint}")
    if problem["type"] == "missing":
        return InputError(f"The setting '{name}' is missing.")
    reason = problem["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
    if not name:
        return InputError(f"{reason}.")
    value = problem["input"]
    if problem["type"] == "float_parsing" and "," in str(value):
        reason = "should be a number with a decimal point, not a comma"
    if problem["type"] == "literal_error":
        reason += "." + suggest(str(value), re.findall(r"'(.*?)'", reason))
    if problem["type"] == "less_than_equal":
        reason = f"the limit is {problem['ctx']['le']:,}"
    return InputError(
        f"Bad setting {name} = {value!r:.80}: {reason.rstrip('.')}.".replace("?.", "?")
    )


def _all_keys(kind: Any) -> list[str]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        fields = kind.model_fields
        return [*fields, *(key for f in fields.values() for key in _all_keys(f.annotation))]
    return [key for part in get_args(kind) for key in _all_keys(part)]
