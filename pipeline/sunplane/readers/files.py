"""A file's bytes to Readings: what it is packed in, then what kind of table it holds."""

from dataclasses import replace

from sunplane import limits
from sunplane.errors import Finding
from sunplane.readers import archives, workbooks
from sunplane.readers.description import TABLE, merged
from sunplane.readers.formats import recognise
from sunplane.readers.frames import read_parquet
from sunplane.readers.general import read_table
from sunplane.readers.headers import find_table
from sunplane.readers.json_files import is_json, read_json
from sunplane.readers.log import Log, NoDataError
from sunplane.readers.reading import Reading, ReadOptions
from sunplane.readers.sites import declared_missing, labelled_site
from sunplane.readers.text import Text, check_line_length, open_text

_MOST_LAYERS = 3
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def read_bytes(data: bytes, options: ReadOptions, log: Log, layers: int = 0) -> list[Reading]:
    if len(data) > limits.FILE_BYTES:
        raise log.too_large()
    if layers > _MOST_LAYERS:
        raise log.error("it is packed in too many layers of archives. Unpack it first.")
    if not data or data.isspace():
        raise log.error("the file is empty. Export or download it again.", kind=NoDataError)
    if (content := archives.decompress(data, log)) is not None:
        return read_bytes(content, options, log, layers + 1)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_zip(data, options, log, layers)
    if data.startswith(_OLD_WORKBOOK):
        return [_read_workbook(data, options, log)]
    if data.startswith(b"PAR1"):
        return [read_parquet(data, options, log)]
    text = open_text(data, options, log)
    return [read_json(text, options, log) if is_json(text) else _read_text(text, options, log)]


def _read_text(text: Text, options: ReadOptions, log: Log) -> Reading:
    check_line_length(text, log)
    form, text = recognise(text, options.format, log)
    if form.adapt:
        form = form.adapt(form, text, log)
    if form.rewrite:
        text = replace(text, data=form.rewrite(text.data))
    table, title = find_table(text, form, options, log)
    if form.name == TABLE.name and title:
        form = replace(form.stating(labelled_site(title)), missing=declared_missing(title))
    return read_table(table, form, options, log)


def _read_workbook(data: bytes, options: ReadOptions, log: Log) -> Reading:
    return workbooks.read_workbook(
        data, options, log, lambda text, sheet_log: _read_text(text, options, sheet_log)
    )


def _read_zip(data: bytes, options: ReadOptions, log: Log, layers: int) -> list[Reading]:
    archive = archives.open_zip(data, log)
    if workbooks.is_workbook(archive):
        with archives.damage_reported(log):
            workbooks.check_sheet_sizes(archive, log)
        return [_read_workbook(data, options, log)]
    readings, refusals = [], []
    for member in archives.data_members(archive):
        member_log = Log(f"{log.file}/{member.filename}")
        content = archives.unpack(archive, member, member_log)
        try:
            readings += read_bytes(content, options, member_log, layers + 1)
        except NoDataError as refusal:
            refusals.append((len(content), refusal))
    if not readings:
        nothing = (0, log.error("the archive holds no data files.", kind=NoDataError))
        raise max(refusals, key=lambda refusal: refusal[0], default=nothing)[1]
    skipped = [Finding("skipped_member", f"Skipped {refusal}") for _, refusal in refusals]
    readings[0] = replace(readings[0], findings=(*readings[0].findings, *skipped))
    site = archives.site_in_notes(archive, log)
    return [replace(reading, stated=merged(site, reading.stated)) for reading in readings]
