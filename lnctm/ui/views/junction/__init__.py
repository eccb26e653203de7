"""The stepper pages: one junction, drawn and explained at every step."""

__all__: list[str] = []
