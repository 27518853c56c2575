import os
import subprocess
import sys

from h2desk.project.file import replacing

DIE_IN_MID_WRITE = """
import os, sys
from h2desk.project.file import replacing
with replacing(sys.argv[1]) as stream:
    os._exit(1)
"""


def save(path):
    with replacing(path) as stream:
        stream.write(b"whole")


def age(folder):
    for path in folder.iterdir():
        os.utime(path, (1e9, 1e9))


def test_the_next_save_clears_the_drafts_of_killed_ones_and_nothing_else(tmp_path):
    subprocess.run([sys.executable, "-c", DIE_IN_MID_WRITE, tmp_path / "other.xlsx"])
    (left,) = tmp_path.iterdir()
    foreign = {".notes.txt.0123abcd.tmp", ".plant.h2p.backup.tmp", "plant.h2p.0123abcd.tmp"}
    for name in (*foreign, ".plant.h2p.0123abcd.tmp"):
        (tmp_path / name).touch()
    os.utime(left, (4e9, 4e9))  # as fresh as one that is about to be renamed
    save(tmp_path / "plant.h2p")
    assert left.exists()
    age(tmp_path)
    save(tmp_path / "plant.h2p")
    assert set(os.listdir(tmp_path)) == {"plant.h2p", *foreign}


def test_a_slow_save_keeps_its_draft(tmp_path):
    with replacing(tmp_path / "slow.h2p"):
        age(tmp_path)
        save(tmp_path / "quick.h2p")
    assert set(os.listdir(tmp_path)) == {"slow.h2p", "quick.h2p"}


def test_a_long_name_in_wide_characters_leaves_room_for_the_draft(tmp_path):
    save(path := tmp_path / f"{'水' * 80}.h2p")
    assert list(tmp_path.iterdir()) == [path]
