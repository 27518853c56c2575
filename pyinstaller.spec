"""The app as one folder that needs no Python. Build it with `python scripts/build_app.py`."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

ROOT = Path(SPECPATH)
sys.path.insert(0, str(ROOT / "scripts"))
from licences import FOLDER, require_licences

require_licences(FOLDER)
ICONS = ROOT / "resources" / "icons"
VERSION = re.search(r'__version__ = "(.+)"', (ROOT / "h2desk/__init__.py").read_text("utf-8"))[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
UNUSED_MODULES = (ROOT / "packaging" / "unused.txt").read_text().partition("\n")[2].split()
UNUSED_QT_FILES = re.compile(
    r"PySide6/(Qt/)?translations/"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls|wayland-graphics[^/]*"
    r"|xcbglintegrations)/"
    r"|plugins/.*q(eglfs|gtk3|linuxfb|minimal|pdf|tga|tiff|vkkhrdisplay|vnc|wbmp|webp"
    r"|tvirtualkeyboard)"
    r"|Qt6?(EglF|Network|Pdf|Qml|Quick|VirtualKeyboard)"
    r"|opengl32sw"
)


def staged_sources():
    """A copy laid out as in the wheel, since PyInstaller cannot follow an editable install."""
    stage = Path(workpath) / "stage"
    shutil.rmtree(stage, ignore_errors=True)
    for source, target in {
        "h2desk": "h2desk",
        "ui": "h2desk/ui",
        "resources": "h2desk/resources",
        "docs": "h2desk/resources/docs",
    }.items():
        shutil.copytree(ROOT / source, stage / target, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "main.py", stage)
    (stage / "h2desk" / "resources" / "compiled").mkdir()  # so that no user waits for it
    subprocess.run([sys.executable, "-B", "-m", "h2desk.dispatch.warming"], cwd=stage, check=True)
    return stage


def library_licences():
    """The libraries' metadata, where the About box reads their versions and licence texts."""
    folders = {
        target: source
        for requirement in PROJECT["dependencies"]
        for source, target in copy_metadata(re.match(r"[\w.-]+", requirement)[0], recursive=True)
    }
    for home in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (text := Path(home) / "LICENSE.txt").is_file():
            folders["python-licence"] = text
    if "python-licence" not in folders:
        sys.exit("This Python has no LICENSE.txt to go with the app. Build with another Python.")
    return [(str(source), target) for target, source in folders.items()]


def is_used(entry):
    return not UNUSED_QT_FILES.search(Path(entry[0]).as_posix())


def program(name, console):
    return EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ICONS / "h2desk.ico") if sys.platform == "win32" else None,
        upx=False,
    )


stage = staged_sources()
# Commands, pages and previews are imported by name, and so are parts of Pyomo.
modules = [
    ".".join(path.relative_to(stage).with_suffix("").parts).removesuffix(".__init__")
    for path in stage.glob("h2desk/**/*.py")
]
for package in ("pyomo.common", "pyomo.core", "pyomo.repn"):
    modules += collect_submodules(package, lambda name: "test" not in name)
analysis = Analysis(
    [str(ROOT / "packaging" / "before_main.py"), str(stage / "main.py")],
    pathex=[str(stage)],
    hiddenimports=[*modules, "tzdata"],
    datas=[(str(stage / "h2desk" / "resources"), "h2desk/resources"), *library_licences()],
    excludes=UNUSED_MODULES,
)
analysis.binaries = list(filter(is_used, analysis.binaries))
analysis.datas = list(filter(is_used, analysis.datas))
if sys.platform == "linux":
    # The desktop's own libraries match its fonts and drivers, and get its security updates.
    analysis.exclude_system_libraries()
archive = PYZ(analysis.pure)

if sys.platform == "win32":  # there, a program has a console either always or never
    programs = [program("h2desk-window", console=False), program("h2desk", console=True)]
else:
    programs = [program("h2desk", console=False)]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="h2desk", upx=False)
require_licences(Path(DISTPATH) / "h2desk/_internal/h2desk/resources/licences")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="h2desk.app",
        icon=str(ICONS / "h2desk.icns"),
        bundle_identifier="app.h2desk",
        version=VERSION,
        info_plist={
            "LSMinimumSystemVersion": "14.4",
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "h2desk project",
                    "CFBundleTypeRole": "Editor",
                    "CFBundleTypeIconFile": "h2desk.icns",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": ["app.h2desk.project"],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": "app.h2desk.project",
                    "UTTypeDescription": "h2desk project",
                    "UTTypeConformsTo": ["public.data", "public.content"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["h2p"]},
                }
            ],
        },
    )
