"""Settings are checked at start, listed once, and kept out of the logs."""

import json
import logging
import re
from dataclasses import fields

import pytest

from batchwright_server.jobs.broker import broker_url
from batchwright_server.keys import KeyRing
from batchwright_server.logs import JsonFormatter
from batchwright_server.settings import (
    Settings,
    StartError,
    misspelt_variables,
    read_settings,
    variable,
    variables,
)
from tests.support import ROOT


def test_the_manual_lists_every_setting_once():
    manual = (ROOT / "docs" / "operations.md").read_text()
    listed = re.findall(r"^\| `(BATCHWRIGHT_\w+)` \|", manual, re.MULTILINE)
    assert sorted(listed) == sorted(variable(each.name) for each in fields(Settings))


def test_every_bad_setting_is_named_and_no_value_repeated():
    bad = {"port": "eighty", "redis_url": "http://:hunter2@store", "webhook_secret": "hunter2"}
    with pytest.raises(StartError) as error:
        read_settings(variables(**bad, lease_seconds="nan"))
    named = [line.partition(":")[0] for line in str(error.value).splitlines()]
    assert sorted(named) == sorted(map(variable, [*bad, "lease_seconds"]))
    assert "hunter2" not in str(error.value)


def test_settings_are_read_as_people_type_them():
    typed = variables(port=" 81 ", allow_anonymous="Yes", allowed_hosts="A.example, b", threads="")
    assert read_settings(typed) == Settings(
        port=81, allow_anonymous=True, allowed_hosts=("a.example", "b")
    )


def test_a_misspelt_variable_gets_a_warning():
    (warning,) = misspelt_variables(variables(retention_day=1, port=1, url="x"))
    assert warning.endswith("Did you mean BATCHWRIGHT_RETENTION_DAYS?")


def test_a_key_pasted_in_place_of_its_hash_is_refused_unrepeated():
    with pytest.raises(StartError, match="entry 1") as error:
        KeyRing(Settings(api_keys="erp:write:bw_hunter2"))
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize(
    ("url", "password", "expected"),
    [
        ("redis://store:6379/2", "a/b@c", "redis://:a%2Fb%40c@store:6379/2"),
        ("rediss://me:x@store/0", None, "rediss://me:x@store/0"),
        ("unix:///run/store.sock?db=3", None, "redis+socket:///run/store.sock?virtual_host=3"),
        ("redis://store?db=2&health_check_interval=30", None, "redis://store/2"),
        ("redis://store/0?password=a%2Fb", "other", "redis://:a%2Fb@store/0"),
        ("rediss://store?ssl_cert_reqs=none", None, "rediss://store/0?ssl_cert_reqs=none"),
    ],
)
def test_celery_is_sent_to_the_same_store(url, password, expected):
    assert broker_url(read_settings(variables(redis_url=url, redis_password=password))) == expected


@pytest.mark.parametrize("url", ["redis://store/jobs", "redis://store?tls=1", "unix:///s?db=one"])
def test_a_store_url_that_would_fail_later_is_refused_at_start(url):
    with pytest.raises(StartError, match="BATCHWRIGHT_REDIS_URL"):
        read_settings(variables(redis_url=url))


def test_a_log_line_has_no_secret_and_no_traceback():
    try:
        raise OSError("redis://:other@store refused hunter2")
    except OSError as error:
        record = logging.makeLogRecord({"msg": "hunter2", "exc_info": (OSError, error, None)})
    line = json.loads(JsonFormatter(Settings(redis_password="hunter2").secrets).format(record))
    assert line["message"] == "***"
    assert line["error"].startswith("OSError: redis://:***@store refused *** (test_settings.py:")
