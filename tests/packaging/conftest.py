import shutil

import pytest

from tests.launching import require, succeed
from tests.support import ROOT


@pytest.fixture
def checkout(tmp_path):
    """A repository of the working tree as it would be committed. Builds leave their litter here."""
    require("git")
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    copy = tmp_path / "checkout"
    listed = succeed(
        "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT
    )
    for name in listed.split("\0")[:-1]:
        if (ROOT / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    author = ("-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=no")
    for step in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "All"]):
        succeed("git", *step, cwd=copy)
    return copy
