"""Project files that were unzipped and zipped again."""

import zipfile

import pytest

from h2desk.errors import InputError
from h2desk.project.file import FORMAT_VERSION, read_project, write_project
from support.random_projects import random_project

PROJECT, ATTACHMENTS = random_project(1), {"run.json": b"kept"}


@pytest.fixture
def members(tmp_path):
    write_project(tmp_path / "first.h2p", PROJECT, ATTACHMENTS)
    with zipfile.ZipFile(tmp_path / "first.h2p") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def reopen(tmp_path):
    def reopen(members, method=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(tmp_path / "again.h2p", "w", method) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
        return read_project(tmp_path / "again.h2p")

    return reopen


@pytest.mark.parametrize("folder", ["", "./", "Plant é/", "Downloads/plant (2)/"])
@pytest.mark.parametrize("slash", ["/", "\\"])
def test_it_opens_whole_from_any_folder_among_clutter(members, reopen, folder, slash):
    clutter = ("results/", "results/.DS_Store", "results/._run.json", "results/Thumbs.db")
    packed = {
        **{f"__MACOSX/{folder}._{name}": b"\0\5\26\7" for name in members},
        **{folder + name: b"" for name in (*clutter, "old/project.json")},
        **{folder + name: data for name, data in members.items()},
    }
    again = {name.replace("/", slash): data for name, data in packed.items()}
    assert reopen(again) == (PROJECT, ATTACHMENTS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_opens_as_notepad_saves_it(members, reopen, encoding):
    text = members["project.json"].decode().replace("\n", "\r\n")
    assert reopen({**members, "project.json": text.encode(encoding)})[0] == PROJECT


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b'  "name": 1,5,', "project.json is damaged at line 5, column 13: Expecting property"),
        (b'  "name": "Open,', "damaged at line 5, column 1[78]: Invalid control character. "),
        ('  "name": "Malmö",'.encode("cp1252"), "not UTF-8 at line 5"),
    ],
)
def test_a_mistake_in_the_json_names_its_line(members, reopen, line, message):
    lines = members["project.json"].split(b"\n")
    lines[4] = line
    with pytest.raises(InputError, match=message):
        reopen({**members, "project.json": b"\n".join(lines)})


def test_a_lost_or_mistyped_entry_is_named(members, reopen):
    def edited(old, new):
        return reopen({**members, "project.json": members["project.json"].replace(old, new)})

    version = b'"format_version": %d' % FORMAT_VERSION
    assert edited(version, version + b".0")[0] == PROJECT
    with pytest.raises(InputError, match=r"format_version .* whole number"):
        edited(version, b'"format_version": "1"')
    with pytest.raises(InputError, match="lacks the entry 'start_utc'"):
        edited(b'"start_utc"', b'"start"')


def test_other_ways_to_zip_it_wrongly_are_named(members, reopen):
    twice = {f"{folder}/{name}": data for folder in "ab" for name, data in members.items()}
    for arguments, message in (
        ((twice,), "several projects, such as 'a' and 'b'"),
        (({"plant.h2p": b""},), "Unzip it and open that file"),
        (({"project.json": members["project.json"]},), r"series/1\.f64 is missing"),
        ((members, zipfile.ZIP_LZMA), "by the method Deflate"),
    ):
        with pytest.raises(InputError, match=message):
            reopen(*arguments)
