import shutil

from typer.testing import CliRunner

from muloop.cli.main import app
from tests.running import noise_file


def test_a_run_that_repeats_an_earlier_one_is_pointed_out(tmp_path):
    first, second = (noise_file(tmp_path / f"{seed}_raw.fif", cues=2, seed=seed) for seed in (1, 2))
    files = [first, second, shutil.copy(first, tmp_path / "copy_raw.fif")]
    arguments = ["evaluate", *map(str, files), "--task", "left-right", "--events", "T1=left,T2=right"]
    said = CliRunner().invoke(app, arguments, catch_exceptions=False).stderr
    assert [line[:5] for line in said.splitlines() if "score flatters" in line] == ["Run 3"]
