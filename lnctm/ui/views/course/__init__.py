"""The pages of a course: setting homework, doing it, and marking it."""

__all__: list[str] = []
