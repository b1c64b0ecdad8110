import pytest
from pydantic import TypeAdapter

from trolleywire.schemas import units
from trolleywire.schemas.units import Moment, parse_time_of_day

WHEN = TypeAdapter(units.When)


@pytest.mark.parametrize(
    ("measure", "text", "value"),
    [
        (units.LENGTH, "600 m", 600),
        (units.LENGTH, " 600M ", 600),
        (units.LENGTH, "600\N{NO-BREAK SPACE}metres", 600),
        (units.LENGTH, "0,6 km", 600),
        (units.LENGTH, "0,600 km", 600),
        (units.LENGTH, "1.200 km", 1200),
        (units.LENGTH, "1 200 m", 1200),
        (units.LENGTH, "1,200.5 m", 1200.5),
        (units.LENGTH, "1.200,5 m", 1200.5),
        (units.LENGTH, "201.168 m", 201.168),
        (units.LENGTH, "6E+02 m", 600),
        (units.LENGTH, "660 yd", 603.504),
        (units.LENGTH, "660 yds.", 603.504),
        (units.LENGTH, "1980 ft", 603.504),
        (units.LENGTH, "30 Chains", 603.504),
        (units.LENGTH, "3 furlongs", 603.504),
        (units.LENGTH, "3/8 mile", 603.504),
        (units.LENGTH, "1½ miles", 2414.016),
        (units.LENGTH, "1 mi 40 ch", 2414.016),
        (units.LENGTH, "1 mile, 40 chains", 2414.016),
        (units.LENGTH, "3 ft 6 in", 1.0668),
        (units.LENGTH, "-12 m", -12),
        (units.SPEED, "36 km/h", 10),
        (units.SPEED, "36 KM / H", 10),
        (units.SPEED, "22,5 kph", 6.25),
        (units.SPEED, "15 mph", 6.7056),
        (units.SPEED, "15 m.p.h.", 6.7056),
        (units.SPEED, "15 miles per hour", 6.7056),
        (units.ACCELERATION, "1,2 m/s²", 1.2),
        (units.ACCELERATION, "1 m/s^2", 1),
        (units.SPAN, "1h30min", 5400),
        (units.SPAN, "1min20s", 80),
        (units.SPAN, "2 min 2 s", 122),
        (units.SPAN, "0", 0),
        (units.RESISTANCE, "1,5 kΩ", 1500),
        (units.CURRENT, "250 mA", 0.25),
        (units.VOLTAGE, "1.5 kV", 1500),
    ],
)
def test_quantity_is_read_as_people_write_it(measure, text, value):
    assert measure.parse(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("measure", "text", "words"),
    [
        (units.LENGTH, "600", "its unit"),
        (units.LENGTH, "1,200 m", "1200 or 1.2"),
        (units.LENGTH, "1.200 m", "1200 or 1.2"),
        (units.LENGTH, "2m 15ch", "For miles write mi"),
        (units.LENGTH, "600 m 600 m", "not a length"),
        (units.LENGTH, "1.2.3 m", "not a length"),
        (units.LENGTH, "1/0 mile", "not a length"),
        (units.LENGTH, "1e999 m", "not a length"),
        (units.LENGTH, 10**400, "not a length"),
        (units.LENGTH, "25 km/h", "not a length"),
        (units.SPAN, "5 m", "5 min"),
        (units.SPAN, "1:30", "not a span"),
        (units.SPAN, "1 min -30 s", "not a span"),
        (units.SPAN, True, "not a span"),
    ],
    ids=lambda value: str(value)[:12] if isinstance(value, str | int) else "",
)
def test_doubtful_quantity_is_refused(measure, text, words):
    with pytest.raises(ValueError, match=words):
        measure.parse(text)


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("8:05", "08:05:00"),
        ("8.05", "08:05:00"),
        ("8,05", "08:05:00"),
        ("0805", "08:05:00"),
        ("8.05.30", "08:05:30"),
        ("8:05:30.25", "08:05:30.250"),
        ("8:05 pm", "20:05:00"),
        ("8.05PM", "20:05:00"),
        ("8:05:00\N{NARROW NO-BREAK SPACE}p.m.", "20:05:00"),
        ("8 am", "08:00:00"),
        ("12:10 am", "00:10:00"),
        ("12:10 pm", "12:10:00"),
        ("Noon", "12:00:00"),
        ("“08:05”", "08:05:00"),
        ("25:23:00", "25:23:00"),
    ],
)
def test_time_of_day_is_read_as_people_write_it(text, clock):
    assert units.write_time_of_day(parse_time_of_day(text)) == clock
    assert WHEN.validate_python(text) == Moment(parse_time_of_day(text), of_day=True)


@pytest.mark.parametrize(
    "text", ["8", "8.5", "8:5", "8:60", "13:05 pm", "", "soon", "1h30", "1200"]
)
def test_doubtful_moment_is_refused(text):
    with pytest.raises(ValueError, match=r"time|ambiguous"):
        WHEN.validate_python(text)


def test_moment_with_a_unit_is_a_span_since_the_start():
    assert WHEN.validate_python("8.05 s") == Moment(8.05, of_day=False)


def test_units_are_written_in_their_proper_case():
    assert [units.VOLTAGE.write(600.0), units.CURRENT.write(0.25)] == ["600 V", "0.25 A"]
