"""A log that was edited by hand is used or refused, and never gives a traceback."""

import hashlib
import json
import random
from copy import deepcopy
from functools import reduce
from operator import getitem

import pytest
from typer.testing import CliRunner

from trolleywire.cli.app import app
from trolleywire.schemas.envelope import model_for
from trolleywire.simulation import InputError, load, run

VALUES = [None, "", "nothing", "\ud800", -1, 0, 1e300, 10**400, [], {}, ["nothing"], True]


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    log = tmp_path_factory.mktemp("log") / "run.jsonl"
    run(load("outage"), log=log)
    return log.read_text(encoding="utf-8").splitlines()


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def paths(data, path=()):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield (*path, key)
        yield from paths(data[key], (*path, key))


def edited(lines, seed):
    """The lines with one value changed or removed, or one line removed."""
    chance, lines = random.Random(seed), list(lines)
    number = chance.choice([0, chance.randrange(len(lines))])
    record = json.loads(lines[number])
    *above, key = chance.choice(list(paths(record)))
    if chance.random() < 0.3:
        del reduce(getitem, above, record)[key]
    else:
        reduce(getitem, above, record)[key] = deepcopy(chance.choice(VALUES))
    lines[number : number + 1] = [json.dumps(record)] * (not number or chance.random() > 0.2)
    return "\n".join(lines).encode()


@pytest.mark.parametrize("options", [["report"], ["replay", "--check"]], ids=" ".join)
def test_log_with_any_one_edit_is_used_or_refused_by_name(lines, write, options):
    refused = 0
    for seed in range(30):
        log = write(edited(lines, seed), "run.jsonl")
        try:
            invoke(*options, log)
        except InputError as error:
            assert error.file == str(log), seed
            refused += 1
    assert 5 < refused < 30


def test_message_that_names_something_unknown_is_refused_with_its_line(lines, write):
    number = next(n for n, line in enumerate(lines) if '"state":"started"' in line)
    record = json.loads(lines[number])
    record["payload"]["trip"] = "nothing"
    log = write("\n".join([*lines[:number], json.dumps(record)]), "run.jsonl")
    with pytest.raises(InputError, match=rf"run\.jsonl:{number + 1}: its messages name 'nothing'"):
        invoke("report", log)


def test_lines_out_of_order_make_no_report_and_fail_the_check(lines, write):
    log = write("\n".join([lines[0], lines[-1], lines[1]]), "run.jsonl")
    with pytest.raises(InputError, match=r"run\.jsonl:3: this message is out of order"):
        invoke("report", log)
    assert "they part after 0 messages" in invoke("replay", log, "--check").stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_log_that_was_saved_again_on_windows_has_the_same_digest(lines, write, encoding):
    log = write("\r\n".join(lines).encode(encoding), "run.jsonl")
    digest = run(load("outage")).summary["digest"]
    assert invoke("replay", log, "--check").stdout.endswith(f"messages: {digest}\n")


def without_defaults(line):
    """A line as it would have been written before its message had any field with a default."""
    record = json.loads(line)
    for name, field in model_for(record["topic"]).model_fields.items():
        if name in record["payload"] and record["payload"][name] == field.default:
            del record["payload"][name]
    return json.dumps(record, separators=(",", ":"))


def test_log_from_before_a_field_was_added_is_known_by_its_own_digest(lines, write):
    body = "".join(f"{line}\n" for line in lines[1:])
    older = "".join(f"{without_defaults(line)}\n" for line in lines[1:])
    assert len(older) < len(body)
    done = invoke("replay", write(f"{lines[0]}\n{older}", "run.jsonl"), "--check")
    logged, replayed = (hashlib.sha256(text.encode()).hexdigest() for text in (older, body))
    assert done.exit_code == 1
    assert done.stdout.splitlines() == [
        f"the digests differ: {logged} logged, {replayed} replayed",
        f"all {len(lines) - 1} messages mean the same, but are not written the same",
    ]
