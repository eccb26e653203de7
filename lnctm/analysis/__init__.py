"""Questions put to a result or a junction: routes, theory, sweeps, what-ifs, fits and practice."""

__all__: list[str] = []
