"""The known formats, and how a file is recognised as one."""

import re

from sunplane.errors import did_you_mean
from sunplane.readers.description import TABLE, Format
from sunplane.readers.formats import loggers, national, networks, pvgis, services, typical_years
from sunplane.readers.headers import plain_line
from sunplane.readers.log import Log
from sunplane.readers.text import Text

_KNOWN = [
    form
    for family in (typical_years, pvgis, services, networks, national, loggers)
    for form in family.FORMATS
]
FORMATS = {form.name: form for form in (TABLE, *_KNOWN)}


def recognise(text: Text, name: str | None, log: Log) -> Format:
    """The format that the user names, else the one whose mark fits, else the ordinary table."""
    if name not in (None, "auto"):
        if name not in FORMATS:
            raise log.error(f"{name!r} is not a format. {did_you_mean(str(name), FORMATS)}")
        return FORMATS[name]
    opening = _opening(text)
    return next((form for form in _KNOWN if re.match(form.mark, opening)), TABLE)


def _opening(text: Text) -> str:
    """The plain form of the lines down to the first few rows of data."""
    lines, rows = [], 0
    for line in text.lines[:150]:
        plain = plain_line(line)
        if plain and not re.fullmatch("sep=.?|```.*", plain):
            lines.append(plain)
            rows += plain[0].isdigit()
        if rows == 3:
            break
    return "\n".join(lines) + "\n"
