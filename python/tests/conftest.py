import pytest
from shapes import QUADS, ifc


@pytest.fixture
def sound(tmp_path):
    path = tmp_path / "sound.ifc"
    path.write_text(ifc())
    return path


@pytest.fixture
def holed(tmp_path):
    """A solid that lacks its top face."""
    path = tmp_path / "holed.ifc"
    path.write_text(ifc(QUADS[:5]))
    return path
