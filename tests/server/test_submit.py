"""`batchwright submit`, and the client underneath it."""

import json
import threading
from datetime import UTC, datetime, timedelta

import pytest
from click.testing import CliRunner

from batchwright import load
from batchwright.client import Client, Refused
from batchwright.formats.writing import save_problem
from batchwright_cli.main import main
from tests.server.harness import free_port, impossible, quick, wait_until
from tests.support import instance


def submit(url, *arguments):
    return CliRunner().invoke(main, ["submit", "--url", url, *map(str, arguments)])


@pytest.fixture
def night(tmp_path):
    folder = tmp_path / "night"
    save_problem(quick(), folder / "north.json")
    save_problem(instance("paper/example1-cleaning"), folder / "north.yaml")
    save_problem(quick(), folder / "south")
    for stray in ("notes.txt", "~$north.xlsx", ".hidden.json"):
        (folder / stray).write_text("not a problem")
    return folder


def test_a_folder_is_solved_and_a_second_run_doubles_nothing(server, night, tmp_path):
    out = tmp_path / "results"
    assert submit(server.url, night).exit_code == 0
    done = submit(server.url, night, "--wait", "--out", out)
    assert done.exit_code == 0, done.output
    assert "[3/3]" in done.stderr
    assert "3 optimal" in done.stdout
    worth = {file.name: json.loads(file.read_text())["objective"] for file in out.iterdir()}
    assert worth == {"north.json.json": 400, "north.yaml.json": 300, "south.json": 400}
    assert len(server.get("/v1/jobs").json()["jobs"]) == 3

    save_problem(quick() | {"name": "changed"}, night / "north.json")
    submit(server.url, night)
    submit(server.url, night / "south", "--batch", "tomorrow")
    assert len(server.get("/v1/jobs").json()["jobs"]) == 5


def test_the_worst_file_gives_the_exit_code_and_holds_up_no_other(server, tmp_path):
    (tmp_path / "a.json").write_text('{"time": ')
    save_problem(quick(), tmp_path / "b.json")
    done = submit(server.url, tmp_path, "--wait")
    assert done.exit_code == 2
    assert "a.json: line 1" in done.stderr
    assert "1 refused, 1 optimal" in done.stdout

    save_problem(impossible(), tmp_path / "c.json")
    assert submit(server.url, tmp_path, "--wait").exit_code == 3


def test_a_result_left_from_an_earlier_run_is_pointed_out(server, tmp_path):
    (tmp_path / "a.json").write_text("{")
    save_problem(quick(), tmp_path / "results" / "a.json")
    done = submit(server.url, tmp_path / "a.json", "--out", tmp_path / "results")
    assert "a.json is from an earlier run" in done.stderr


def test_results_never_replace_problems(server, night):
    for paths in ([night], [night / "north.json"]):
        done = submit(server.url, *paths, "--out", night)
        assert (done.exit_code, server.get("/v1/jobs").json()["jobs"]) == (2, [])


def test_no_server_is_exit_5(night):
    done = submit(f"http://127.0.0.1:{free_port()}", night, "--patience", 0.2)
    assert done.exit_code == 5
    assert "cannot be used" in done.stderr


def test_a_bad_first_file_does_not_use_up_the_first_contact(night, monkeypatch):
    monkeypatch.setattr("batchwright_cli.commands.submit.FIRST_PATIENCE", 0)
    (night / "south" / "tasks.csv").write_text("name\n")
    done = submit(f"http://127.0.0.1:{free_port()}", night / "south", night / "north.json")
    assert done.exit_code == 5
    assert "cannot be used" in done.stderr


def test_a_column_that_is_not_read_is_pointed_out(server, night):
    (night / "south" / "units.csv").write_text("name,colour\nReactor,red\n")
    assert '"colour" is not read' in submit(server.url, night / "south").stderr


def test_the_client_waits_out_a_store_that_is_down(server, caplog):
    jobs = []
    with Client(server.url) as client:
        sending = threading.Thread(target=lambda: jobs.append(client.submit(quick())))
        with server.without("store"):
            sending.start()
            wait_until(lambda: "Waiting up to" in caplog.text, "a failed try")
        sending.join()
        assert client.wait(jobs[0].id).objective == 400
        assert [job.id for job in client.jobs()] == [jobs[0].id]


def test_the_client_covers_a_jobs_life(server):
    with Client(server.url) as client:
        running = server.solving()["id"]
        job = client.submit(quick(), tags=["a"], priority="high", lazy=False)
        with pytest.raises(TimeoutError):
            client.wait(job.id, timeout=0)
        assert client.stop(running).stopped_by == "user"
        assert client.wait(job.id).finished_at > job.created_at
        assert client.result(job.id)["objective"] == 400
        assert b"<svg" in client.download(job.id, "svg")
        assert client.replan(job.id, now=1).parent == job.id
        client.delete(job.id)
        with pytest.raises(Refused) as refusal:
            client.job(job.id)
        assert refusal.value.status == 404


def test_the_client_takes_problems_and_times_as_the_library_does(server, tmp_path):
    problem = quick()
    problem["time"] |= {"start": datetime(2027, 3, 1, 6), "zone": "Europe/Berlin"}
    loaded, file = load(problem), tmp_path / "changed.yaml"
    save_problem(loaded.document, file)
    with Client(server.url) as client:
        job = client.wait(client.submit(loaded).id)
        for changed, now in (
            (None, datetime(2027, 3, 1, 7)),
            (problem, timedelta(hours=1)),
            (loaded, 1),
            (file, datetime(2027, 3, 1, 6, tzinfo=UTC)),
            (str(file), 1),
        ):
            new = client.wait(client.replan(job.id, now, problem=changed, move_cost=2).id)
            assert (new.parent, client.result(new.id)["changes"]["now"]) == (job.id, 1)

        def fault(now):
            with pytest.raises(Refused) as refusal:
                client.replan(job.id, now, problem=file)
            return refusal.value.errors[0]["path"], refusal.value.errors[0].get("place")

        assert fault(99) == fault("nan") == fault("soon") == fault("") == ("/now", None)
        file.write_text("colour: red\n" + file.read_text())
        assert fault(1) == ("/problem/colour", "line 1")


@pytest.mark.parametrize("name", ["plant.yaml", "plant"])
def test_a_file_of_orders_is_sent_with_the_plant(server, tmp_path, name):
    plant, orders = tmp_path / name, tmp_path / "open.csv"
    save_problem(quick(), plant)
    for amount in (12, 12, 15):
        orders.write_text(f"Order,Material,Open qty\n7,B,{amount}\n")
        assert submit(server.url, plant, "--orders", orders).exit_code == 0
    jobs = server.get("/v1/jobs").json()["jobs"]
    sent = [server.get(f"/v1/jobs/{job['id']}/problem").json()["orders"] for job in jobs]
    assert [order["amount"] for (order,) in sent] == [15, 12]


def test_the_client_takes_a_file_of_orders(server, tmp_path):
    orders = tmp_path / "open.csv"
    orders.write_text("Order,Material,Open qty\n7,B,12\n")
    with Client(server.url) as client:
        job = client.submit(quick(), orders=orders)
        assert job.order_import["columns"]["amount"] == "Open qty"
        client.wait(job.id)
        orders.write_text("Order,Material,Open qty\n7,B,15\n")
        again = client.replan(job.id, 0, problem=quick(), orders=orders)
        assert again.order_import["totals"][0]["amount"] == 15
        with pytest.raises(ValueError, match="problem"):
            client.replan(job.id, 0, orders=orders)
