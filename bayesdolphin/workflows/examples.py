"""Files to start from: a copy of a worked assessment, or a species' generic life history."""

import re
from importlib import resources
from pathlib import Path
from string import Template

from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.files import species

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
    _add(files, folder)
    return folder / f"{name}.toml"


def start_species(name: str, folder: Path) -> Path:
    """Write a commented file for a toothed whale, by its common or Latin name."""
    found = species.species_named(name)
    file = folder / file_name(found)
    _add({file: starting_text(found).encode()}, folder)
    return file


def file_name(found: species.Species) -> str:
    return re.sub(r"\W+", "_", found.name.lower().replace("'", "")) + ".toml"


def starting_text(found: species.Species) -> str:
    kind, (earliest, latest) = found.kind, found.first_birth
    template = resources.files(__package__).joinpath("starting.toml").read_text("utf-8")
    return Template(template).substitute(
        name=found.name,
        title=found.name[0].upper() + found.name[1:],
        latin_name=found.latin_name,
        kind=kind.name,
        calf=found.calf_survival,
        calf_sd=species.CALF_SD,
        adult=kind.adult_survival,
        adult_sd=found.adult_sd,
        survival_credit=f"{species.SURVIVAL_CREDIT}, {kind.name} type",
        maturity=found.maturity,
        maturity_range=" ({} to {})".format(*found.maturity_range) if found.maturity_range else "",
        maturity_credit=species.MATURITY_CREDIT,
        earliest=f"{earliest:g}",
        latest=f"{latest:g}",
        shortest=kind.calving_interval[0],
        longest=kind.calving_interval[1],
        most_growth=kind.most_growth,
    )


def _add(files: dict[Path, bytes], folder: Path) -> None:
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


def _create(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
