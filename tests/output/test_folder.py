"""An output folder is whole or as it was, whatever happens."""

import errno
import json
import os
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

import kshd_cad
from kshd_cad.output.folder import output_folder
from tests.support import contents, hear_ctrl_c, kshd


def publish(root, files):
    with output_folder(root) as folder:
        for name, text in files.items():
            folder.write(name, text)
        return folder.publish(json.dumps({"versions": {"kshd-cad": "0"}, "files": folder.digests()}))


def test_only_files_that_a_build_wrote_are_deleted(tmp_path):
    publish(tmp_path, {"stl/old.stl": "old", "stl/edited.stl": "old", "step/a.step": "old"})
    for name in ("stl/mine.stl", "stl/edited.stl", "report.html"):
        (tmp_path / name).write_text("mine")
    assert publish(tmp_path, {"report.html": "new"}) == ["report.html.kept-1"]
    left = {name: data for name, data in contents(tmp_path).items() if name not in ("manifest.json", ".kshd-lock")}
    assert left == {
        "stl/mine.stl": b"mine",
        "stl/edited.stl": b"mine",
        "report.html.kept-1": b"mine",
        "report.html": b"new",
    }
    assert not (tmp_path / "step").exists()


def test_a_manifest_cannot_lead_outside_its_folder(tmp_path):
    publish(tmp_path / "out", {"a": "same"})
    (tmp_path / "outside").write_text("same")
    manifest = tmp_path / "out/manifest.json"
    manifest.write_text(manifest.read_text().replace('"a"', '"../outside"'))
    publish(tmp_path / "out", {"b": "new"})
    assert (tmp_path / "outside").exists()


@pytest.mark.parametrize("killed", [False, True])
def test_a_stop_at_any_move_leaves_the_earlier_output(tmp_path, monkeypatch, killed):
    publish(tmp_path, {"a": "old", "sub/b": "old"})
    (tmp_path / "c").write_text("mine")
    before, rename = contents(tmp_path), Path.rename
    for stop in range(8):
        calls = count()

        def failing(source, target, stop=stop, calls=calls):
            # After a kill nothing more is done, not even the tidying up.
            if (number := next(calls)) == stop or (killed and number > stop):
                raise KeyboardInterrupt
            return rename(source, target)

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(Path, "rename", failing)
            publish(tmp_path, {"a": "new", "c": "new", "sub/d": "new"})
        if killed:
            assert (tmp_path / "manifest.json").exists() == (stop == 0)
            with output_folder(tmp_path):
                pass
        assert contents(tmp_path) == before


@pytest.mark.parametrize("stop", range(5))
def test_a_recovery_that_is_itself_stopped_loses_nothing(tmp_path, monkeypatch, stop):
    publish(tmp_path, {"a": "old"})
    (tmp_path / "c").write_text("mine")
    before, rename, calls = contents(tmp_path), Path.rename, count()

    def failing(source, target):
        # The sixth move would bring in the manifest. The five that follow undo the others.
        if next(calls) in (5, 6 + stop):
            raise KeyboardInterrupt
        return rename(source, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "rename", failing)
        publish(tmp_path, {"a": "new", "c": "new"})
    assert not (tmp_path / "manifest.json").exists()
    with output_folder(tmp_path):
        assert contents(tmp_path) == before


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_disk_is_named_and_loses_nothing(tmp_path, monkeypatch, code):
    kshd_cad.analyze("cam", tmp_path)
    before = contents(tmp_path)

    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    with pytest.raises(kshd_cad.KshdError, match=f"cannot write to .*{os.strerror(code)}"):
        kshd_cad.analyze("cam", tmp_path, overrides={"curve.width": 9})
    assert contents(tmp_path) == before


def start_build(folder, *arguments):
    command = [sys.executable, "-m", "kshd_cad", *arguments, "--out", folder]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_build_leaves_the_earlier_output(tmp_path, number):
    kshd_cad.analyze("cam", tmp_path)
    before = contents(tmp_path)
    with start_build(tmp_path, "build", "elliptical") as process:
        next(line for line in process.stderr if "Checking" in line)
        process.send_signal(number)
        errors = process.communicate(timeout=120)[1]  # returns only once the kernel's process has gone too
    assert process.returncode not in (0, 1)
    assert "Traceback" not in errors
    assert {name: data for name, data in contents(tmp_path).items() if not name.startswith(".kshd-work")} == before


def test_two_runs_into_one_folder_leave_one_whole_output(tmp_path):
    processes = [start_build(tmp_path, "analyze", name) for name in ("cam", "elliptical")]
    assert [(process.communicate(), process.returncode)[1] for process in processes] == [0, 0]
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert set(contents(tmp_path)) == {*manifest["files"], "manifest.json", ".kshd-lock"}


def test_a_file_where_the_folder_should_be(tmp_path):
    (tmp_path / "out").write_text("mine")
    run = kshd("analyze", "cam", "--out", tmp_path / "out")
    assert (run.returncode, (tmp_path / "out").read_text()) == (2, "mine")
    assert "cannot write to" in run.stderr
