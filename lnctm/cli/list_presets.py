"""`lnctm presets`: listing the presets."""

from lnctm import presets


def list_presets() -> int:
    """Print each preset's name, kind and title."""
    for name in presets.names():
        print(f"{name:22}{presets.document(name)['kind']:10}{presets.title(name)}")
    return 0
