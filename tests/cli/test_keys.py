from tests.cli.commands import run

ERP, MES, BOARD = (f"{name}:write:{'0' * 64}" for name in ("erp", "mes", "board"))


def test_the_comments_in_a_key_file_outlast_its_changes(tmp_path):
    file = tmp_path / "keys"
    file.write_bytes(
        f"# Werk S\xfcd\n{ERP} # old\n{ERP},{MES} # both\n\n{BOARD} # hall".encode("latin-1")
    )
    assert run("keys", "add", "night", "--file", file).exit_code == 0
    assert run("keys", "remove", "erp", "--file", file).exit_code == 0
    *kept, added = file.read_text("latin-1").splitlines()
    assert kept == ["# Werk S\xfcd", f"{MES} # both", "", f"{BOARD} # hall"]
    assert added.startswith("night:write:")
