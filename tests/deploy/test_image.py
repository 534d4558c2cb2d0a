import re
import shutil
import subprocess
import sys
from importlib.metadata import version

import pytest
import yaml

from tests.deploy.containers import Containers
from tests.deploy.dockerfile import BASE, BUILD, ENTRYPOINT, HEALTH_CHECK, HOME, IMAGE, VARIABLES
from tests.launching import BIN, succeed
from tests.packaging.installing import INSTALL_SECONDS, installer_environment
from tests.server.harness import free_port, make_key, quick
from tests.support import ROOT


def test_hadolint_finds_nothing():
    assert succeed(BIN / "hadolint", "--failure-threshold", "style", ROOT / "Dockerfile") == ""


def test_the_image_is_pinned_and_not_root():
    assert re.fullmatch(r"python:3\.\d+\.\d+-slim-\w+ AS base", BASE["FROM"][0])
    assert BUILD["FROM"][0] == BASE["FROM"][0].replace("-slim", "").replace("base", "build")
    # Kubernetes can prove runAsNonRoot only of a number.
    assert int(IMAGE["USER"][-1].split(":")[0]) >= 1000


def test_the_build_is_sent_what_it_copies_and_nothing_else():
    copied = {source for line in BUILD["COPY"] for source in line.split()[:-1]}
    ignored = (ROOT / ".dockerignore").read_text().split()
    assert ignored[0] == "*"
    assert {line[1:] for line in ignored if line.startswith("!")} == copied


def test_compose_and_the_chart_name_this_version_and_one_store():
    compose, chart, values = (
        yaml.safe_load((ROOT / name).read_text())
        for name in ("deploy/compose.yaml", "helm/Chart.yaml", "helm/values.yaml")
    )
    assert compose["services"]["api"]["image"] == f"batchwright:{version('batchwright')}"
    assert chart["appVersion"] == version("batchwright")
    assert values["store"]["image"] == compose["services"]["store"]["image"]


def build(source, target):
    for *names, place in map(str.split, BUILD["COPY"]):
        for name in names:
            if (ROOT / name).is_dir():
                unsent = shutil.ignore_patterns("__pycache__", "*.egg-info", "*.so", "*.pxd")
                shutil.copytree(ROOT / name, source / place, ignore=unsent)
            else:
                (source / place).mkdir(exist_ok=True)
                shutil.copy(ROOT / name, source / place)
    for line in BUILD["RUN"]:
        step = re.sub(r"^--mount=\S+ ", "", line).replace(HOME, str(target))
        clean = installer_environment(sys.executable)
        succeed("sh", "-c", step, cwd=source, env=clean, timeout=INSTALL_SECONDS)


@pytest.mark.slow
def test_the_steps_of_the_build_give_a_server_that_solves_on_both_solvers(tmp_path, request):
    target, port = tmp_path / "image", free_port()
    request.addfinalizer(lambda: shutil.rmtree(target, ignore_errors=True))
    build(tmp_path / "source", target)

    packages = next(target.glob("lib/python3*/site-packages"))
    assert (packages / "cbcbox" / "cbc_dist").is_dir()
    assert not list(packages.glob("cbcbox/*debug*"))
    pins = set(re.findall(r"^\S+", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    installed = {
        folder.stem.lower().replace("-", "==").replace("_", "-")
        for folder in packages.glob("*.dist-info")
    }
    assert installed - pins == {f"batchwright=={version('batchwright')}"}

    key, entry = make_key("erp")
    variables = VARIABLES | {"BATCHWRIGHT_API_KEYS": entry, "BATCHWRIGHT_WORKERS": 1}
    with Containers(tmp_path / "data", {8000: port, HOME: target}, key) as image:
        image.path = f"{target}/bin:/usr/bin:/bin"
        health_check = image.command(HEALTH_CHECK, variables)
        assert subprocess.run(health_check).returncode == 1
        server = image.spawn(image.command([*ENTRYPOINT, "serve"], variables))
        image.wait_for_probe(server, health_check)
        image.connect([f"http://127.0.0.1:{port}"])
        for solver in ("cbc", "highs"):
            job = image.wait(image.submit(quick(), solver=solver, search="exact"))
            assert (job["status"], job["objective"]) == ("optimal", pytest.approx(400))
            assert image.result(job["id"])["solve"]["solver"] == solver
        server.terminate()
        assert server.wait(60) == 0
