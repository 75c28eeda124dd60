import json
import os
import subprocess
from pathlib import Path

from fzn_adaptive import registration
from fzn_adaptive.cli.register import main

ROOT = Path(__file__).parents[2]


def known_to_minizinc():
    listing = subprocess.run(["minizinc", "--solvers-json"], capture_output=True, check=True)
    return [solver for solver in json.loads(listing.stdout) if solver["id"].endswith(".adaptive")]


def test_solver_msc_follows_the_option_table():
    # If this fails, write checkout_configuration() to solver.msc.
    assert (ROOT / "solver.msc").read_text() == registration.checkout_configuration()


def test_minizinc_finds_the_solver_until_it_is_removed(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    before = known_to_minizinc()
    assert main([]) == 0
    (solver,) = (solver for solver in known_to_minizinc() if solver not in before)
    assert os.access(solver["executable"], os.X_OK)
    assert Path(solver["mznlib"]) == ROOT / "mznlib"
    assert "--no-learning" in [flag[0] for flag in solver["extraFlags"]]
    assert main(["--remove"]) == 0
    assert known_to_minizinc() == before


def test_another_folder(tmp_path, capsys):
    folder = tmp_path / "new folder" / "é"
    assert main(["--dir", str(folder)]) == 0
    (folder / "other.msc").touch()
    assert json.loads((folder / "fzn-adaptive.msc").read_text())["name"] == "fzn-adaptive"
    assert main(["--dir", str(folder), "--remove"]) == 0
    assert [path.name for path in folder.iterdir()] == ["other.msc"]
    assert main(["--dir", str(folder), "--remove"]) == 0
    assert capsys.readouterr().out.endswith(f"Nothing is registered in {folder}\n")


def test_an_unusable_folder_is_one_line(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["--dir", str(tmp_path / "file" / "be\nlow")]) == 1
    assert capsys.readouterr().err == f"{tmp_path}/file/be\\nlow: Not a directory\n"
