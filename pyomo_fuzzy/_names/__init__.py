"""Where a pickled result of release 0.1.0 looks for these two classes. Nothing else may import from here."""

from .._common.names import Names, Values

__all__ = ["Names", "Values"]
