"""`trolleywire list` names the bundled scenarios."""

from __future__ import annotations


def list_scenarios() -> None:
    """The bundled scenarios."""
    from ...files.load import read
    from ...simulation.loading.scenario import bundled_scenarios

    bundled = bundled_scenarios()
    width = max(map(len, bundled))
    for name, path in bundled.items():
        print(f"{name:{width}}  {read(path).data['name']}")
