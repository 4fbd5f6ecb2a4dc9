"""Schemathesis finds no server error, and no answer that differs from our OpenAPI schema.

The suite draws a few requests for each operation. For a longer run:

    FUZZ_EXAMPLES=100 FUZZ_SEED=2 pytest tests/resurs/test_schema.py
"""

import itertools
import os
import re
from collections import Counter

import hypothesis
import pytest
import schemathesis
import werkzeug
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import strategies
from schemathesis import checks
from schemathesis.core.failures import FailureGroup

from resurs.services import accounts
from tests.furnished import TODAY, furnish
from tests.records import day

SCHEMA = "/api/v1/schema/?format=json"
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 2))
SEED = int(os.environ.get("FUZZ_SEED", 1))
MODES = list(schemathesis.GenerationMode)[
    : 1 if EXAMPLES < 5 else 2
]  # invalid data is slow to draw
PATHS = os.environ.get("FUZZ_PATHS")  # a regular expression
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


@pytest.fixture
def application(db, settings):
    """In this process, and within the test's transaction."""
    settings.RESURS_RATES = dict.fromkeys(settings.RESURS_RATES, 0)
    ends = signals.request_started, signals.request_finished
    for signal in ends:
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in ends:
        signal.connect(close_old_connections)


def with_real_names(value, names):
    """Drawn names match no record, so they would be refused before they reached any rule."""
    if isinstance(value, list):
        return [with_real_names(each, names) for each in value]
    if isinstance(value, dict):
        return {k: names[k] if k in names else with_real_names(v, names) for k, v in value.items()}
    return value


@pytest.mark.slow
def test_no_request_brings_a_server_error_or_an_undescribed_answer(
    application, account, monkeypatch
):
    its = furnish(account("admin"), lambda word: f"a {word}", monkeypatch)
    ids = its.by_section
    names = {"vehicle": its.vehicle, "vehicle_type": its.type, "type": its.type, "depot": its.depot}
    names |= {"component": its.engine, "event": its.code, "cause": its.cause, "effect": its.effect}
    names = {field: str(record) for field, record in names.items()}
    names |= {"date": str(day(TODAY)), "fitted_until": str(day(700))}
    headers = {"Authorization": f"Bearer {accounts.issue_token(account('admin'))}"}
    schema = schemathesis.openapi.from_dict(
        werkzeug.Client(application).get(SCHEMA, headers=headers).json
    )
    schema = schema.include(path_regex=PATHS or "/")
    schema.app = application
    checks.load_all_checks()
    chosen, failures, statuses = checks.CHECKS.get_by_names(CHECKS), {}, Counter()

    def send(case, is_aimed):
        if is_aimed:
            section = case.path.split("/")[3]
            for name in re.findall("{(.*?)}", case.path):
                case.path_parameters = {name: ids[section].pk}
            case.headers.pop("If-Match", None)
            case.body, case.query = (with_real_names(e, names) for e in (case.body, case.query))
        with transaction.atomic():
            response = case.call(headers=headers)
            transaction.set_rollback(True)
        statuses[response.status_code] += 1
        try:
            case.validate_response(response, checks=chosen)
        except FailureGroup as found:
            for each in found.exceptions:
                place = f"{case.operation.label}: {each.title}: {each.message[:120]}"
                failures.setdefault(place, f"{each.message}\n{case.query!r} {case.body!r:.900}")

    for operation, mode in itertools.product(schema.get_all_operations(), MODES):
        aims = strategies.sampled_from([True, True, True, False])
        options = hypothesis.settings(
            max_examples=EXAMPLES,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )

        @hypothesis.seed(SEED)
        @options
        @hypothesis.given(operation.ok().as_strategy(mode), aims)
        def fuzz(case, is_aimed):
            send(case, is_aimed)

        fuzz()
    print("Answers:", statuses)
    assert not failures, "\n\n".join(f"{place}\n{how}" for place, how in failures.items())
    assert PATHS or (statuses[200] >= 60 and statuses[201] >= 5), statuses
