import pytest


@pytest.fixture
def control(tmp_path):
    def written(text):
        (tmp_path / "control.toml").write_text(text)
        return tmp_path / "control.toml"

    return written
