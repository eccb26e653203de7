"""A run's queues and their causes. `heads` gives each piece of delay to a bottleneck, and `listing` makes the list."""

__all__: list[str] = []
