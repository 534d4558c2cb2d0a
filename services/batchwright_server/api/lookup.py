"""Finding the parts of a job, or refusing the request."""

from __future__ import annotations

import re

from batchwright.problem.batch_ids import with_ids
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import Problem
from batchwright.result.reading import as_scheduled
from batchwright.result.saved import with_ids_and_pegging
from batchwright_server.api.context import context
from batchwright_server.api.errors import Refusal
from batchwright_server.api.turns import take_turn, take_turn_if_large
from batchwright_server.jobs.model import FINAL_STATES, JSON
from batchwright_server.jobs.upgrades import as_solved

JOB_ID = re.compile(r"[0-9a-f]{32}")


def no_such_job() -> Refusal:
    days = context().settings.retention_days
    return Refusal(404, "not_found", f"There is no such job. Ended jobs are kept {days:g} days.")


def find_job(job_id: str) -> JSON:
    if JOB_ID.fullmatch(job_id) and (job := context().jobs.get(job_id)):
        return job
    raise no_such_job()


def find_problem(job: JSON) -> JSON:
    take_turn_if_large()
    if document := context().jobs.problem(job["id"]):
        return document
    raise no_such_job()


def solved_problem(job: JSON) -> Problem:
    take_turn()
    problem, result = as_solved(find_problem(job)), context().jobs.result(job)
    return as_scheduled(problem, result) if result else problem


def find_result(job: JSON) -> JSON:
    take_turn_if_large()
    if result := context().jobs.result(job):
        if "next_id" in result:
            return result
        try:
            return with_ids_and_pegging(solved_problem(job), result)
        except ProblemError:  # what was stored is served, even if its problem is now refused
            return {**result, "batches": with_ids(result["batches"])}
    has = "has no result" if job["state"] in FINAL_STATES else "has no result yet"
    raise Refusal(409, "no_result", f"The job is {job['state']} and {has}.")
