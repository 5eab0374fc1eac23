"""Reading idxwatch.toml, and saying what is wrong with it."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from flows.errors import Refusal, system_cause
from flows.home import Home
from flows.settings.sections import Settings
from wording import Message
from wording.catalogue import phrase

Location = tuple[str | int, ...]


def load_settings(home: Home) -> Settings:
    """The home's settings, or the defaults where it has no file."""
    try:
        return Settings.model_validate(tomllib.loads(home.settings_text()))
    except FileNotFoundError:
        return Settings()
    except OSError as error:
        problems = [system_cause(error)]
    except UnicodeDecodeError:
        problems = [Message("settings.not_text")]
    except tomllib.TOMLDecodeError as error:
        problems = [Message("settings.not_toml", cause=error)]
    except ValidationError as error:
        problems = [_explain(problem) for problem in error.errors()]
    lines = [Message("settings.problem", problem=problem) for problem in problems]
    raise Refusal(Message("settings.unusable", file=home.settings, problems=lines))


def section_class(annotation: Any) -> type[BaseModel] | None:
    """The model that a field holds, alone or in a list."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(section_class, get_args(annotation))), None)


def _explain(problem: Mapping[str, Any]) -> Message:
    """Never repeats the value, which could be a secret typed into the wrong place."""
    name, kind, details = _dotted(problem["loc"]), problem["type"], dict(problem.get("ctx", {}))
    if kind == "tuple_type" and isinstance(problem["input"], dict):
        return Message("settings.double_brackets", name=name)
    if kind == "extra_forbidden":
        nearest = _nearest(problem["loc"])
        return Message("settings.misspelt" if nearest else "settings.unknown", name=name, nearest=nearest)
    if kind == "literal_error":
        details["expected"] = re.findall("'.*?'", details["expected"])
    key = f"settings.invalid.{kind}"
    return Message("about", subject=name, message=Message(key, **details) if phrase(key) else problem["msg"])


def _dotted(location: Location) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{ascii(part)[1:-1]}" for part in location)
    return "".join(parts).lstrip(".")


def _nearest(location: Location) -> str | None:
    """The closest name in the same section, else in any, as a setting may stand under the wrong heading."""
    *section, name = (part for part in location if isinstance(part, str))
    everywhere = {path[-1]: path for path in _paths(Settings)}
    beside = {path[-1]: path for path in _paths(Settings) if list(path[:-1]) == section}
    if begun := [path for known, path in beside.items() if known.startswith(name.lower())]:
        return _dotted(begun[0])
    for known, likeness in ((beside, 0.8), (everywhere, 0.8), (beside, 0.4)):
        if found := get_close_matches(name.lower(), known, n=1, cutoff=likeness):
            return _dotted(known[found[0]])
    return None


def _paths(model: type[BaseModel]) -> Iterator[tuple[str, ...]]:
    for name, field in model.model_fields.items():
        yield (name,)
        if section := section_class(field.annotation):
            yield from ((name, *path) for path in _paths(section))
