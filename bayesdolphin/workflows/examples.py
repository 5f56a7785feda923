"""Copying a worked assessment to start from."""

import re
from pathlib import Path

from bayesdolphin.errors import InputError, suggestion

DEFAULT = "dusky_dolphin"


def _home() -> Path:
    """In a wheel the examples lie inside the package; in a checkout, beside it."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parent


def example_names() -> list[str]:
    return sorted(path.stem for path in (_home() / "models").glob("*.toml"))


def copy_example(name: str, folder: Path) -> Path:
    """Put the assessment in `folder` and its tables in `folder/data`, replacing nothing."""
    name, names = name.removesuffix(".toml"), example_names()
    if name not in names:
        matching = [each for each in names if each.startswith(name)]
        if len(matching) != 1:
            raise InputError(f'There is no example "{name}". {suggestion(name, matching or names)}')
        name = matching[0]
    text = (_home() / "models" / f"{name}.toml").read_text("utf-8")
    files = {folder / f"{name}.toml": text.replace('"../data/', '"data/').encode()}
    for table in re.findall(r'"\.\./data/([^"]+)"', text):
        files[folder / "data" / table] = (_home() / "data" / table).read_bytes()
    try:
        if taken := [
            path for path, new in files.items() if path.exists() and path.read_bytes() != new
        ]:
            raise InputError(
                *(
                    f"{path} exists and will not be replaced. Choose another folder."
                    for path in taken
                )
            )
        for path, content in files.items():
            if not path.exists():
                _create(path, content)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
    return folder / f"{name}.toml"


def _create(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
