"""Each way to install, in a new environment, must give the whole product."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urljoin

import pytest

from batchwright.examples import example_names
from tests.launching import BIN, succeed
from tests.packaging.installing import INSTALL_SECONDS, NO_COMPILER, installer_environment
from tests.server.harness import Installation, alive, wait_until
from tests.support import ROOT

pytestmark = pytest.mark.slow
NOBODY = 65534
# Through env, since setpriv itself starts its program with root's rights.
AS_NOBODY = ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups", "env"]
AS_USER = AS_NOBODY if os.geteuid() == 0 else []


@pytest.fixture
def place():
    """A folder that any user may enter, which pytest's own are not."""
    with tempfile.TemporaryDirectory(prefix="installed-") as name:
        Path(name).chmod(0o755)
        yield Path(name)


def python_for_anyone():
    """Root's own Python may lie in a home that others cannot enter."""
    trial = "import ensurepip, sys; assert sys.version_info >= (3, 11)"
    if AS_USER and not shutil.which("setpriv"):
        pytest.skip("setpriv is not installed")
    for python in (Path(sys.executable).resolve(), "/usr/bin/python3"):
        tried = subprocess.run([*AS_USER, python, "-I", "-c", trial], capture_output=True)
        if tried.returncode == 0:
            return python
    pytest.skip("python3-venv is not installed")


def install(place, python, *what):
    """With no C compiler, which neither a wheel nor the sources may need."""
    how = {"cwd": place, "env": installer_environment(python) | NO_COMPILER, "umask": 0o022}
    succeed(python, "-m", "venv", place / "venv", **how)
    succeed(
        place / "venv/bin/pip", "install", "--no-compile", *what, timeout=INSTALL_SECONDS, **how
    )


class Demo(Installation):
    """`serve --demo` with no variables of ours, and a home that cannot be written."""

    def __init__(self, place, become):
        super().__init__(place / "plant office")
        if become:
            os.chown(self.folder, NOBODY, NOBODY)
        variables = [f"PATH={os.defpath}", "HOME=/nonexistent"]
        self.command = [*become, "env", "-i", *variables, str(place / "venv/bin/batchwright")]

    def start(self):
        self.supervisor = self.spawn([*self.command, "serve", "--demo", "--port", "0"])
        wait_until(lambda: "Ctrl-C" in self.log() or not alive(self.supervisor), "the demo", 300)
        assert alive(self.supervisor), self.log()
        self.connect([re.search(r"serving at (\S+)", self.log())[1]])

    def files_of(self, page):
        """The scripts and styles that a page names. Each must come from this server."""
        names = re.findall(r'<(?:script|link)\b[^>]*\b(?:src|href)="([^"]+)"', self.get(page).text)
        assert not [name for name in names if "//" in name and not name.startswith("data:")]
        return [self.get(urljoin(page, name)) for name in names if not name.startswith("data:")]


def use_as_a_newcomer(place, become):
    with Demo(place, become) as demo:
        jobs = demo.get("/v1/jobs").json()["jobs"]
        assert [job["state"] for job in jobs] == ["finished"] * 3
        assert {job["status"] for job in jobs} <= {"optimal", "feasible"}
        for page in ("/", "/docs"):
            assert len(demo.files_of(page)) >= 2
        assert "/v1/jobs" in demo.get("/openapi.json").json()["paths"]
        assert len(demo.get("/web/examples").json()["examples"]) == len(example_names())
        assert "batchwright_jobs{" in demo.get("/metrics").text
        job = f"/v1/jobs/{jobs[-1]['id']}"
        for picture in ("gantt", "diagram"):
            assert "<svg" in demo.get(f"{job}/{picture}.svg").text
        for form in ("csv", "xlsx", "xml", "html"):
            assert demo.get(f"{job}/result", format=form).content
        demo.supervisor.terminate()
        assert demo.supervisor.wait(60) == 0
        assert "Traceback" not in demo.log()
    # In a container the working folder cannot be written.
    assert {file.name for file in demo.folder.iterdir()} == {".batchwright", "output.log"}

    said = succeed(*demo.command, "--version", cwd=demo.folder)
    assert all(word in said for word in (version("batchwright"), "cbc", "highs"))
    succeed(*demo.command, "new", "plant.xlsx", cwd=demo.folder)
    succeed(*demo.command, "validate", "plant.xlsx", cwd=demo.folder)


def test_a_wheel_holds_every_file_and_serves_a_user_who_is_not_root(checkout, place):
    python = python_for_anyone()
    sources = {
        str(file.relative_to(checkout / top))
        for top in ("shared", "services")
        for file in (checkout / top).rglob("*")
        if file.is_file()
    }
    # By way of the source archive, so that it is tested too.
    how = {"cwd": place, "env": installer_environment(sys.executable), "timeout": INSTALL_SECONDS}
    succeed(sys.executable, "-m", "build", "--outdir", place, checkout, **how)
    (wheel,) = place.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    compiled = {name for name in held if name.endswith(".so")}
    assert held - compiled == sources
    inner_loop = {name for name in sources if "/dispatch/core/" in name and "__init__" not in name}
    assert {name.split(".")[0] + ".py" for name in compiled} == inner_loop

    install(place, python, "--constraint", ROOT / "constraints.txt", wheel)
    shutil.rmtree(checkout)
    use_as_a_newcomer(place, AS_USER)


def test_an_install_from_git_serves(checkout, place):
    """With no constraints, as users install: the newest of every dependency."""
    install(place, sys.executable, f"git+{checkout.as_uri()}")
    shutil.rmtree(checkout)
    use_as_a_newcomer(place, [])


def test_an_install_at_the_lowest_versions_that_we_declare_serves(checkout, place):
    pins = place / "lowest.txt"
    lowest = [
        "--resolution",
        "lowest-direct",
        "--no-header",
        "--no-annotate",
        "--output-file",
        pins,
    ]
    succeed(BIN / "uv", "pip", "compile", "pyproject.toml", *lowest, cwd=checkout)
    assert set(pins.read_text().split()) - set((ROOT / "constraints.txt").read_text().split())
    install(place, sys.executable, "--constraint", pins, checkout)
    shutil.rmtree(checkout)
    use_as_a_newcomer(place, [])
