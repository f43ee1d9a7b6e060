"""Every config key, with its default."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from sunplane import limits
from sunplane.config import values
from sunplane.config.values import between, by_month, choice
from sunplane.errors import ConfigError, did_you_mean
from sunplane.physics.correlations import MONTHLY_SPLITS
from sunplane.physics.hourly_split import HOURLY_SPLITS
from sunplane.physics.month_days import MONTHLY_DAYS
from sunplane.physics.profiles import DAILY_SPLITS
from sunplane.physics.reflection import IAM_MODELS
from sunplane.physics.sky import SKIES

DEFAULT_ALBEDO = 0.2
DEFAULT_ALTITUDE = 0.0
DEFAULT_OUTPUT = "out"
CLEAR_SKY = "clear_sky"
BY_DAILY_MODEL = "daily"
LABELS = ("start", "middle", "end", "instant")
MOUNT_KEYS = {
    "fixed": ("tilt", "azimuth"),
    "single_axis": ("axis_tilt", "axis_azimuth", "max_angle", "backtrack", "gcr"),
    "polar": (),
    "dual_axis": (),
}


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, coerce_numbers_to_str=True
    )


class Site(Section):
    """A place. Degrees north and east, metres, and hours by which standard time leads UTC.

    `horizon` is a list of (azimuth, elevation) in degrees, or the path of a horizon file.
    """

    latitude: values.Latitude
    longitude: values.Longitude
    altitude: values.Altitude = DEFAULT_ALTITUDE
    utc_offset: values.UtcOffset | None = None
    horizon: values.Horizon | None = None


class Array(Section):
    """A plane and its mount. Degrees; azimuth is clockwise from north, by default the equator."""

    name: values.Name
    mount: Annotated[str, choice(MOUNT_KEYS)] = "fixed"
    tilt: Annotated[float | tuple[float, ...], by_month(0, 180)] | None = None
    azimuth: values.Azimuth | None = None
    axis_tilt: Annotated[float, between(0, 90)] = 0.0
    axis_azimuth: values.Azimuth | None = None
    max_angle: Annotated[float, between(0, 180)] = 60.0
    backtrack: bool = True
    gcr: Annotated[float, between(0.01, 1)] = 0.35
    albedo: values.Albedo | None = None
    iam: Annotated[str, choice(IAM_MODELS)] | None = None
    soiling: Annotated[float | tuple[float, ...], by_month(0, 0.9)] | None = None

    @model_validator(mode="after")
    def _keys_fit_the_mount(self) -> Self:
        for mount, keys in MOUNT_KEYS.items():
            for key in keys:
                stated = key in self.model_fields_set and getattr(self, key) is not None
                if stated and mount != self.mount:
                    raise ValueError(f"{key} belongs to mount: {mount}, not {self.mount}.")
        if self.mount == "fixed" and self.tilt is None:
            raise ValueError("A fixed array needs a tilt. Add for example tilt: 30.")
        return self


@dataclass(frozen=True)
class Method:
    """A preset with its overrides applied."""

    preset: str
    orbit: str
    sky: str
    hourly_split: str
    daily_split: str
    monthly_split: str
    monthly_days: str
    max_beam_zenith: float  # degrees; beam from a lower sun counts as diffuse


PRESETS = {
    "accurate": Method(
        preset="accurate",
        orbit="meeus",
        sky="perez",
        hourly_split="fitted",
        daily_split="fitted",
        monthly_split=BY_DAILY_MODEL,
        monthly_days="fitted",
        max_beam_zenith=87.0,
    ),
    "textbook": Method(
        preset="textbook",
        orbit="textbook",
        sky="isotropic",
        hourly_split="page",
        daily_split="collares_pereira_rabl",
        monthly_split="page",
        monthly_days="identical",
        max_beam_zenith=90.0,
    ),
}


class Models(Section):
    """A preset, and the models that override it."""

    preset: Annotated[str, choice(PRESETS)] = "accurate"
    sky: Annotated[str, choice(SKIES)] | None = None
    hourly_split: Annotated[str, choice(HOURLY_SPLITS)] | None = None
    daily_split: Annotated[str, choice(DAILY_SPLITS)] | None = None
    monthly_split: Annotated[str, choice([*MONTHLY_SPLITS, BY_DAILY_MODEL])] | None = None
    monthly_days: Annotated[str, choice(MONTHLY_DAYS)] | None = None

    def method(self) -> Method:
        return replace(PRESETS[self.preset], **self.model_dump(exclude_none=True))


class Gaps(Section):
    min_coverage: Annotated[float, between(0, 1)] = 0.9


class Columns(Section):
    """The file's own names for the quantities."""

    time: values.Texts | None = None
    ghi: str | None = None
    dhi: str | None = None
    dni: str | None = None
    temp_air: str | None = None
    temp_min: str | None = None
    temp_max: str | None = None
    wind_speed: str | None = None
    albedo: str | None = None


class ClockShift(Section):
    """The stamps from `start` to `end`, both included, are `minutes` ahead of their zone."""

    minutes: Annotated[float, between(-1440, 1440)]
    start: values.From | None = None
    end: values.Until | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("end lies before start.")
        return self


def _format_names() -> list[str]:
    from sunplane.readers import format_names  # brings pandas, which an idle rerun does without

    return ["auto", CLEAR_SKY, *format_names()]


class Station(Section):
    """One record and its site. A key left at None is taken from the file, if that states it."""

    id: values.StationId
    path: values.Texts = ()
    latitude: values.Latitude | None = None
    longitude: values.Longitude | None = None
    altitude: values.Altitude | None = None
    timezone: values.Timezone | None = None
    label: Annotated[str, choice(LABELS)] | None = None
    unit: values.UnitName | None = None
    step: values.Step | None = None
    utc_offset: values.UtcOffset | None = None
    clock_shifts: tuple[ClockShift, ...] = ()
    sun_check: bool = True
    ghi_only: bool = False
    horizon: values.Horizon | None = None
    format: Annotated[str, choice(_format_names)] = "auto"
    columns: Columns = Field(default_factory=Columns)
    date_order: Annotated[Literal["dmy", "mdy", "ymd"], choice(("dmy", "mdy", "ymd"))] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: values.Encoding | None = None
    sheet: str | None = None
    missing_values: values.Texts = ()
    arrays: tuple[Array, ...] = ()

    @field_validator("arrays")
    @classmethod
    def _arrays_are_distinct(cls, arrays: tuple[Array, ...]) -> tuple[Array, ...]:
        if len(arrays) > limits.ARRAYS_PER_STATION:
            raise ValueError(f"{len(arrays)} arrays; the limit is {limits.ARRAYS_PER_STATION}.")
        names = [array.name for array in arrays]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"Two arrays are named {twice[0]!r}. Rename one.")
        return arrays


KeyPath = tuple[str | int, ...]
SectionT = TypeVar("SectionT", bound=Section)

_NESTED: dict[str | int, type[Section]] = {
    "arrays": Array,
    "columns": Columns,
    "clock_shifts": ClockShift,
}
_WANTED = {
    "model_type": "Give keys and values here.",
    "tuple_type": "Give a list here.",
    "string_type": "Give one value here, not a list or keys.",
    "bool_parsing": "Write true or false.",
    "bool_type": "Write true or false.",
}


def problems(error: ValidationError, model: type[Section]) -> Iterator[tuple[KeyPath, str]]:
    """Each fault that pydantic found, as the key's path and a sentence."""
    for fault in error.errors():
        path, kind = fault["loc"], fault["type"]
        if kind == "extra_forbidden":
            section = next((_NESTED[key] for key in path[-2::-1] if key in _NESTED), model)
            yield path, f"Unknown key. {did_you_mean(str(path[-1]), section.model_fields)}"
        elif kind == "missing":
            yield path, "This key is missing. Add it."
        else:
            yield path, _WANTED.get(kind, fault["msg"].removeprefix("Value error, "))


def key_text(path: KeyPath) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path).lstrip(".")


def validated(model: type[SectionT], given: SectionT | Mapping[str, Any]) -> SectionT:
    """`given` as a `model`, or a ConfigError that lists every fault."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        faults = (f"{key_text(path)}: {text}" for path, text in problems(error, model))
        raise ConfigError("\n".join(fault.removeprefix(": ") for fault in faults)) from None
