"""The class of `load`, for long enough to see whether the server's memory levels off."""

from functools import partial

from benchmarks import load

measure = partial(load.measure, 20 * 60, compare=False)
