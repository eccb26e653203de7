"""Questions put to a result or a junction: routes, theory, sweeps, what-ifs and fits."""

__all__: list[str] = []
