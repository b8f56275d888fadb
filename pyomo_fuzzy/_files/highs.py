"""HiGHS reads the checked copy."""

import tempfile
from math import inf
from pathlib import Path
from typing import Any

import highspy

from .._common.errors import FuzzyError
from .copy import TINY, Copy


def read_copy(copy: Copy) -> Any:
    """The `HighsModel`. Whatever HiGHS doubts is an error."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", TINY)
    highs.setOptionValue("large_matrix_value", inf)
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "copy" + copy.suffix)
            path.write_text("\n".join(copy.lines) + "\n", encoding="ascii")
            status = highs.readModel(str(path))
    except OSError as error:
        raise FuzzyError(
            f"Cannot make a working copy of {copy.source}: {error.strerror}. Set TMPDIR to a folder with room."
        ) from None
    sizes = highs.getNumCol(), highs.getNumRow()
    if status != highspy.HighsStatus.kOk or sizes != (len(copy.variables), len(copy.rows)):
        raise FuzzyError(
            f"HiGHS cannot read {copy.source} as it stands. Check that no lower limit is above its upper limit, "
            "or write the model in the other format."
        )
    return highs.getModel()
