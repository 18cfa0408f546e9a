"""A device that fills up at any write gives a message, and leaves the earlier output whole."""

import errno
import os
from itertools import count
from pathlib import Path

import pytest

import kshd_cad
from tests.support import contents

PAIR = {"kind": "gear-pair", "law": {"speed_ratio": 1}, "gears": {"driver_teeth": 18, "module": 2, "stand": False}}


@pytest.mark.parametrize("room", [0, 3, -2, -1])
def test_a_full_output_folder_is_named_and_keeps_its_files(tmp_path, monkeypatch, room):
    files = kshd_cad.analyze(PAIR, tmp_path).manifest["files"]
    room %= len(files) + 2  # the last two writes are the manifest and the plan of the moves
    before, writes = contents(tmp_path), count()

    def filling(write):
        def limited(path, *arguments, **keywords):
            if next(writes) >= room:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return write(path, *arguments, **keywords)

        return limited

    for name in ("write_bytes", "write_text"):
        monkeypatch.setattr(Path, name, filling(getattr(Path, name)))
    with pytest.raises(kshd_cad.KshdError, match=r"cannot write to .*: No space left"):
        kshd_cad.analyze(PAIR, tmp_path, overrides={"gears.module": 3})
    assert contents(tmp_path) == before
