import pytest

from tests.inputs.support import READERS


@pytest.fixture
def read(tmp_path):
    def read(kind, content, **options):
        (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        section, reader = READERS[kind]
        options |= {"sample": "deaths"} if kind == "ages" else {}
        return reader(section.model_validate({"file": "t.csv", **options}), tmp_path)

    return read
