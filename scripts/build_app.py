"""Builds the app into dist/h2desk, and beside it the installer for this system."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT, install, require_qt_libraries, run, tell

DIST = ROOT / "dist"
APP = DIST / "h2desk"
MOST_MB = 550

_SHARED_FILES = {
    "packaging/linux/copyright": "doc/h2desk",
    "packaging/linux/h2desk.desktop": "applications",
    "packaging/linux/h2desk.xml": "mime/packages",
    "resources/icons/h2desk.png": "icons/hicolor/256x256/apps",
    "resources/icons/h2desk.svg": "icons/hicolor/scalable/apps",
}


def files_in(folder: Path) -> "list[Path]":
    return [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]


def size_bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in files_in(folder))


def _output(*command: object, folder: Path = ROOT) -> str:
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stderr}")
    return done.stdout.strip()


def _system_libraries(work: Path) -> str:
    """The packages that the app's programs link to, as a Depends field."""
    (work / "debian").mkdir()
    (work / "debian" / "control").touch()
    programs = [APP / "h2desk", *(path for path in files_in(APP) if ".so" in path.suffixes)]
    own = sorted({f"-l{path.parent}" for path in programs})
    found = _output("dpkg-shlibdeps", "-O", "--ignore-missing-info", *own, *programs, folder=work)
    return found.partition("=")[2]


def debian_package(version: str, work: Path) -> None:
    if not shutil.which("dpkg-shlibdeps"):
        tell("No .deb was made. That needs Debian or Ubuntu, with the package dpkg-dev.")
        return
    tree, architecture = work / "tree", _output("dpkg", "--print-architecture")
    shutil.copytree(APP, tree / "usr/lib/h2desk", symlinks=True)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/h2desk").symlink_to("../lib/h2desk/h2desk")
    for source, target in _SHARED_FILES.items():
        (tree / "usr/share" / target).mkdir(parents=True)
        shutil.copy(ROOT / source, tree / "usr/share" / target)
    control = (ROOT / "packaging/linux/control").read_text()
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(
        control.format(
            version=version,
            architecture=architecture,
            size_kib=size_bytes(tree) // 1024,
            libraries=_system_libraries(work),
        )
    )
    _output("chmod", "-R", "u=rwX,go=rX", tree)
    package = DIST / f"h2desk_{version}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "-Zxz", "-z2", "--build", tree, package)
    tell(f"{package}: {package.stat().st_size / 1e6:.0f} MB")


def windows_installer(version: str, work: Path) -> None:
    homes = ("%ProgramFiles(x86)%", "%ProgramFiles%", r"%LocalAppData%\Programs")
    usual = os.pathsep.join(os.path.expandvars(rf"{home}\Inno Setup 6") for home in homes)
    if not (compiler := shutil.which("iscc") or shutil.which("iscc", path=usual)):
        tell("No installer was made. That needs Inno Setup 6.3 or newer.")
        return
    _output(compiler, f"/DVersion={version}", ROOT / "packaging/windows/h2desk.iss")
    tell(str(DIST / f"h2desk-{version}-setup.exe"))


def disk_image(version: str, work: Path) -> None:
    _output("ditto", DIST / "h2desk.app", work / "h2desk.app")
    (work / "Applications").symlink_to("/Applications")
    image = DIST / f"h2desk-{version}.dmg"
    _output("hdiutil", "create", "-ov", "-format", "UDZO", "-srcfolder", work,
            "-volname", "h2desk", image)  # fmt: skip
    tell(str(image))


def build() -> None:
    require_qt_libraries("xcb", "wayland")
    python = install("package")
    tell("Building the app. This takes a few minutes.")
    run(
        python, "-P", "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN",
        "pyinstaller.spec", failure="The app could not be built; the lines above say why.",
    )  # fmt: skip
    size_mb = size_bytes(APP) / 1e6
    tell(f"{APP}: {size_mb:.0f} MB")
    if size_mb > MOST_MB:
        sys.exit(f"That is over {MOST_MB} MB. Add what is not needed to packaging/unused.txt.")
    version = _output(APP / "h2desk", "--version").split()[-1]
    installer = {"win32": windows_installer, "darwin": disk_image}.get(sys.platform, debian_package)
    with tempfile.TemporaryDirectory() as work:
        installer(version, Path(work))


if __name__ == "__main__":
    build()
