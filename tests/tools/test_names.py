"""Whatever a design is called, its output has a folder on every system."""

from pathlib import Path, PureWindowsPath

import pytest

import kshd_cad
from kshd_cad._api.runs import default_folder
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds import SCHEMAS
from kshd_cad.pipeline.sweep.variants import variants_of


def folder_of(name, suffix=""):
    return default_folder(read_design("cam", {"name": name}, SCHEMAS), suffix).name


@pytest.mark.parametrize("name", ["CON", "aux", "nul", "Com1", "lpt9", "COM²", "prn.v2", "nul .txt", "aux."])
def test_a_device_s_name_is_not_a_folder_s(name):
    assert PureWindowsPath(name).is_reserved()
    (variant,) = variants_of("cam", {}, {"name": [name]})
    for folder in (folder_of(name), folder_of(name, "-analysis"), variant.folder):
        assert not PureWindowsPath(folder).is_reserved()


@pytest.mark.parametrize("name", ["console", "com10", "my.con", "Колесо 2", "轮" * 85])
def test_a_name_that_works_is_kept(name):
    assert folder_of(name) == name


def test_long_names_get_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert kshd_cad.analyze("cam", overrides={"name": "轮" * 90}).folder.name.endswith("-analysis")
    for name in ("轮" * 90, "轮" * 89 + "齿", "a" + "𠀀" * 99):
        Path(folder_of(name)).mkdir()
        assert folder_of(name).startswith(name[:50])
    (variant,) = variants_of("cam", {}, {"name": ["𠀀" * 100]})
    Path(f"{variant.folder}.json").mkdir(parents=True)


@pytest.mark.parametrize("run", [kshd_cad.analyze, kshd_cad.build])
def test_an_output_folder_that_cannot_exist_is_refused(run, tmp_path):
    with pytest.raises(kshd_cad.KshdError, match="cannot write to"):
        run("cam", tmp_path / ("轮" * 90))
