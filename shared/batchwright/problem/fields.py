"""Strict marshmallow fields whose errors carry a code and a way out."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, ClassVar, Literal

from marshmallow import RAISE, Schema, ValidationError, fields, missing, validate

from batchwright.problem import limits
from batchwright.problem.clock import DAYS, Clock, exact, is_instant, parse_instant
from batchwright.problem.errors import Finding, pointer
from batchwright.problem.hints import NO_SEPARATORS, number_hint
from batchwright.problem.wording import number, shown, suggestion, too_many

# None while the problem's own `time` is at fault, so that one mistake is reported once.
_clock: ContextVar[Clock | None] = ContextVar("clock", default=None)
_NOT_IN_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAME = re.compile("[\t\n\r\x7f-\x9f]")
_WHOLE_DAY = re.compile(r"(\d{4}-\d\d-\d\d)([T ]00:00(:00)?)?")
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

# The safe side for a time between two points. With "either" the step that it falls in takes the
# worse of both sides, and with "exact" it is an error.
Rounding = Literal["up", "down", "either", "exact"]


@contextmanager
def reading_by(clock: Clock | None) -> Iterator[None]:
    token = _clock.set(clock)
    try:
        yield
    finally:
        _clock.reset(token)


class Fault(str):
    """A message that keeps its code on the way through marshmallow."""

    code: str
    known: Collection[str] | None = None  # keys to suggest from, which is slow and so put off


def fault(code: str, message: str) -> ValidationError:
    text = Fault(message)
    text.code = code
    return ValidationError([text])


def findings(messages: Any, path: tuple[object, ...] = ()) -> Iterator[Finding]:
    """Marshmallow's tree of messages as a flat list."""
    if isinstance(messages, Mapping):
        for key, inner in messages.items():
            yield from findings(inner, path if key == "_schema" else (*path, key))
    elif isinstance(messages, list):
        for inner in messages:
            yield from findings(inner, path)
    else:
        text = str(messages)
        if path and getattr(messages, "known", None):
            text += " " + suggestion(str(path[-1]), messages.known, "Or remove it.")
        yield Finding(pointer(*path), getattr(messages, "code", "invalid_value"), text)


class Record(Schema):
    """An object of the document. A null stands for a key that is left out."""

    model: ClassVar[type | None] = None  # the frozen type it becomes

    class Meta:
        unknown = RAISE

    def handle_error(self, error: ValidationError, data: Any, **kwargs: Any) -> None:
        messages: Any = error.messages
        if not isinstance(data, Mapping):
            wrong = fault("wrong_type", f"this must be an object with keys, not {shown(data)}.")
            messages["_schema"] = wrong.messages
            return
        known = [field.data_key or name for name, field in self.fields.items()]
        for key in messages.keys() & data.keys() - set(known):
            # In YAML, {amount: 12,000} is an amount of 12 and a key 000.
            if data[key] is None and str(key).replace(".", "").isdecimal():
                text = Fault(f"a comma cuts {shown(key)} off the number before it. {NO_SEPARATORS}")
            else:
                text = Fault(f"{shown(key)} is not a known key here.")
                text.known = known
            text.code = "unknown_key"
            messages[key] = [text]


class _Strict(fields.Field[Any]):
    """A key of the document. It is required unless it has a default."""

    kind = "other"
    choices: Collection[str] = ()
    refers_to = ""
    rounds: Rounding | Mapping[str, Rounding] | None = None
    record: type[Record] | None = None

    def __init__(self, about: str = "", default: Any = missing, **kwargs: Any) -> None:
        metadata = {**({"description": about} if about else {}), **kwargs.pop("metadata", {})}
        optional = default is not missing
        kwargs.update(required=not optional, allow_none=optional, load_default=default)
        super().__init__(metadata=metadata, **kwargs)

    def deserialize(self, value: Any, attr: Any = None, data: Any = None, **kwargs: Any) -> Any:
        if value is not missing and value is not None:
            return super().deserialize(value, attr, data, **kwargs)
        if self.required:
            what = shown(attr) if attr else "a value"
            about = self.metadata.get("description", "")
            raise fault("missing", f"{what} is missing; add it. {about}".strip())
        return self.load_default() if callable(self.load_default) else self.load_default


def _finite(value: Any, kind: str = "a number") -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        advice = f" {number_hint(value)}" if isinstance(value, str) else ""
        raise fault("wrong_type", f"this must be {kind}, not {shown(value)}.{advice}")
    if isinstance(value, float) and not math.isfinite(value):
        raise fault("not_finite", f"{shown(value)} is not a finite number. Give one, or omit it.")
    if abs(value) > limits.NUMBER:
        message = f"{shown(value)} is past the limit of {limits.NUMBER:g}. Use a larger unit."
        raise fault("limit", message)
    return value


def _range(least: float | None, most: float | None, above: bool = False) -> list[Any]:
    if least is None:
        return []
    words = f"{'above' if above else 'at least'} {number(least)}"
    words += "" if most is None else f" and at most {number(most)}"
    error = f"this must be {words}, not {{input}}."
    return [validate.Range(least, most, min_inclusive=not above, error=error)]


class Number(_Strict, fields.Float):
    """A finite number, not negative unless `least` says so."""

    kind = "number"

    def __init__(
        self,
        about: str,
        default: Any = missing,
        *,
        least: float | None = 0,
        most: float | None = None,
        positive: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(about, default, validate=_range(least, most, positive), **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> float:
        return _finite(value)


class Whole(_Strict, fields.Integer):
    """A whole number within limits."""

    kind = "whole"

    def __init__(self, about: str, default: Any = missing, *, least: int = 1, most: int) -> None:
        super().__init__(about, default, validate=_range(least, most))

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> int:
        if _finite(value, "a whole number") != int(value):
            raise fault("wrong_type", f"this must be a whole number, not {shown(value)}.")
        return int(value)


class WholeByCopy(_Strict):
    """A count for every copy of a unit, or a list with one for each."""

    kind = "whole"

    def __init__(self, about: str, default: int, *, most: int) -> None:
        self._each = Whole(about, least=0, most=most)
        self._list = Items(self._each, about, most=limits.COUNT)
        whole = {"type": "integer", "minimum": 0}
        super().__init__(
            about, default, metadata={"anyOf": [whole, {"type": "array", "items": whole}]}
        )

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> int | tuple[int, ...]:
        if not isinstance(value, list):
            return int(self._each.deserialize(value))
        try:
            return tuple(self._list.deserialize(value))
        except ValidationError as error:
            raise ValidationError(error.messages) from None


class Flag(_Strict, fields.Boolean):
    """True or false."""

    kind = "flag"

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise fault("wrong_type", f"this must be true or false, not {shown(value)}.")
        return value


class Text(_Strict, fields.String):
    """Free text."""

    kind = "text"

    def __init__(
        self, about: str = "", default: Any = missing, *, longest: int = limits.TEXT, **kwargs: Any
    ) -> None:
        error = f"this is longer than the limit of {longest:,} characters. Shorten it."
        kwargs.setdefault("validate", validate.Length(max=longest, error=error))
        super().__init__(about, default, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str):
            advice = " Put it in quotes." if isinstance(value, int | float) else ""
            raise fault("wrong_type", f"this must be text, not {shown(value)}.{advice}")
        if _NOT_IN_TEXT.search(value):
            raise fault("invalid_value", f"{shown(value)} holds a control character. Remove it.")
        return value


class Name(Text):
    """Text on one line. With `of`, it must be the name of a thing of that kind in the problem."""

    kind = "name"

    def __init__(
        self, about: str = "", default: Any = missing, *, of: str = "", **kwargs: Any
    ) -> None:
        self.refers_to = of
        super().__init__(about, default, longest=limits.NAME, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        name = super()._deserialize(value)
        if not name.strip() or _NOT_IN_NAME.search(name):
            raise fault("invalid_value", f"{shown(name)} is no name. Give some text, on one line.")
        return name


class Choice(Text):
    """One of a few words."""

    kind = "choice"

    def __init__(self, about: str, choices: Collection[str], default: Any = missing) -> None:
        self.choices = choices
        super().__init__(about, default, validate=validate.OneOf(list(choices)))

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or value not in self.choices:
            way_out = suggestion(value if isinstance(value, str) else "", self.choices)
            raise fault("unknown_choice", f"{shown(value)} is not a choice here. {way_out}")
        return value


class Weekdays(Text):
    """A day of the week, or a run of them such as "Mon-Fri". It loads as a tuple of days."""

    kind = "name"
    choices = DAYS

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        ends = re.split(r"-|–|\.\.+| to ", super()._deserialize(value), maxsplit=1)
        first, last = self._day(ends[0]), self._day(ends[-1])
        return tuple(DAYS[(first + n) % 7] for n in range((last - first) % 7 + 1))

    @staticmethod
    def _day(text: str) -> int:
        word = text.strip().rstrip(".").casefold()
        for index, name in enumerate(_DAY_NAMES):
            if len(word) > 1 and name.startswith(word):
                return index
        way_out = f'Choose from {", ".join(DAYS)}, or give a run such as "Mon-Fri".'
        raise fault("unknown_choice", f"{shown(text.strip())} is no day of the week. {way_out}")


class Duration(_Strict):
    """A number in the time unit, or an ISO 8601 duration.

    With `rounds`, the automatic grid tries to fit it, and a warning says when it does not.
    """

    kind = "duration"
    instants = False

    def __init__(
        self,
        about: str,
        default: Any = missing,
        *,
        positive: bool = False,
        signed: bool = False,
        rounds: Rounding | Mapping[str, Rounding] | None = None,
        **kwargs: Any,
    ) -> None:
        self.positive, self.signed, self.rounds = positive, signed, rounds
        forms = {"anyOf": [{"type": "number"}, {"type": "string"}]}
        super().__init__(about, default, metadata=forms, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        time = self._read(value.strip()) if isinstance(value, str) else exact(_finite(value))
        if time is None:
            return missing
        if not self.signed and (time < 0 or (self.positive and time == 0)):
            least = "above 0" if self.positive else "at least 0"
            raise fault("invalid_value", f"this must be {least}, not {number(time)}.")
        return time

    def _read(self, text: str) -> Fraction | None:
        clock = _clock.get()
        try:
            if self.instants and is_instant(text):
                return clock.read_instant(text) if clock else None
            length = (clock or Clock()).read_duration(text[: limits.NAME], or_instant=self.instants)
        except ValueError as error:
            raise fault("invalid_time", str(error)) from None
        return length if clock else None


class Moment(Duration):
    """A point in time: a duration since time 0, or an ISO 8601 instant."""

    kind = "time"
    instants = True


class Colour(Text):
    """A colour as #rrggbb."""

    PATTERN = r"^#[0-9a-fA-F]{6}$"

    def __init__(self, about: str) -> None:
        super().__init__(about, None, metadata={"pattern": self.PATTERN})

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or not re.fullmatch(self.PATTERN, value):
            message = f'{shown(value)} is not a colour. Write it like "#1f77b4", in quotes.'
            raise fault("invalid_value", message)
        return value


class TimeOfDay(Text):
    """What the plant's clock shows, such as "06:00"."""

    kind = "time_of_day"
    PATTERN = r"^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$"

    def __init__(self, about: str, default: Any = missing, **kwargs: Any) -> None:
        super().__init__(about, default, metadata={"pattern": self.PATTERN}, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or not re.fullmatch(self.PATTERN, value):
            message = f'{shown(value)} is not a time of day. Write it like "16:00" or "24:00".'
            raise fault("invalid_time", message)
        return value


class Pairs(_Strict, fields.Dict):
    """An object whose keys are the user's own names, or some of `known`."""

    kind = "pairs"

    def __init__(self, entry: fields.Field[Any], about: str, known: Collection[str] = ()) -> None:
        self.entry, self.known = entry, known
        # apispec passes on allOf, but not propertyNames itself.
        names = {"allOf": [{"propertyNames": {"enum": list(known)}}]} if known else {}
        super().__init__(about, dict, values=entry, metadata=names)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise fault("wrong_type", f"this must be an object with keys, not {shown(value)}.")
        if len(value) > limits.PAIRS:
            raise fault("limit", too_many(len(value), limits.PAIRS))
        pairs, errors = {}, dict[str, Any]()
        for key, entry in value.items():
            try:
                if self.known and key not in self.known:
                    way_out = suggestion(key, self.known)
                    raise fault("unknown_key", f"{shown(key)} is not a known key here. {way_out}")
                pairs[_KEY.deserialize(key)] = self.entry.deserialize(entry)
            except ValidationError as error:
                errors[key] = error.messages
        if errors:
            raise ValidationError(errors)
        return pairs


_KEY = Name()


class Part(_Strict, fields.Nested):
    """An object with keys of its own."""

    kind = "part"

    def __init__(self, schema: type[Record], about: str = "", default: Any = missing) -> None:
        self.record = schema
        super().__init__(about, default, nested=schema)


class PartInForms(_Strict):
    """An object that may be written in several forms. One schema reads them all."""

    kind = "part"

    def __init__(self, schema: type[Record], *forms: type[Record], **kwargs: Any) -> None:
        self.record, self.schema, self.forms = schema, schema(), forms
        super().__init__(**kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return self.schema.load(value)


def describe_forms(self: Any, field: object, **kwargs: Any) -> dict[str, Any]:
    """For apispec's converter, as an attribute function: each form is a schema of its own."""
    if isinstance(field, PartInForms) and field.forms:
        return {"anyOf": [self.resolve_nested_schema(form) for form in field.forms]}
    return {}


class DayOrInterval(PartInForms):
    """An object with `from` and `to`, or a date. A date, alone or as `from`, is that whole day."""

    def __init__(self, schema: type[Record]) -> None:
        times = {key: {"type": ["number", "string"]} for key in ("from", "to")}
        interval = {"type": "object", "properties": times, "required": ["from"]}
        super().__init__(schema, metadata={"anyOf": [{"type": "string"}, interval]})

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        interval = value if isinstance(value, Mapping) else {"from": value}
        if interval.get("from") is not None and interval.get("to") is None:
            day = self._day(interval["from"])
            interval = {**interval, "from": str(day), "to": str(day + timedelta(days=1))}
        return self.schema.load(interval)

    @staticmethod
    def _day(value: Any) -> date:
        if isinstance(value, str) and (match := _WHOLE_DAY.fullmatch(value.strip())):
            with suppress(ValueError):
                return parse_instant(match[1]).date()
        message = (
            f'{shown(value)} is not a date. Write a whole day like "2027-12-24", '
            "and anything else with from and to."
        )
        raise fault("invalid_time", message)


class Items(_Strict, fields.List[Any]):
    """A list. A faulty entry keeps its place, so that cross-checks can read the others."""

    def __init__(
        self,
        entry: type[Record] | fields.Field[Any],
        about: str,
        default: Any = list,
        *,
        most: int = limits.INNER_ENTRIES,
    ) -> None:
        self.most = most
        inner = Part(entry) if isinstance(entry, type) else entry
        self._of_parts = isinstance(inner, Part | PartInForms)
        super().__init__(about, default, cls_or_instance=inner, metadata={"maxItems": most})

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list | tuple):
            raise fault("wrong_type", f"this must be a list, not {shown(value)}. Put it in [ ].")
        if len(value) > self.most:
            raise fault("limit", too_many(len(value), self.most))
        entries, errors = [], dict[Any, Any]()
        for index, entry in enumerate(value):
            try:
                entries.append(self.inner.deserialize(entry))
            except ValidationError as error:
                entries.append(error.valid_data or ({} if self._of_parts else None))
                errors[index] = error.messages
                if len(errors) > limits.ERRORS:
                    break
        if errors:
            raise ValidationError(errors, valid_data=entries)
        return entries
