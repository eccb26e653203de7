"""Questions put to a result or a junction: queues, warnings, routes, theory, sweeps, fits, practice and marking."""

__all__: list[str] = []
