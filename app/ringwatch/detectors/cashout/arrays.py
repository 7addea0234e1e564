"""Names for the kinds of array that the steps hand each other."""

import numpy as np
import numpy.typing as npt

Flags = npt.NDArray[np.bool_]
Floats = npt.NDArray[np.float64]
Places = npt.NDArray[np.int64]
"""Positions in a market's list of cards or of merchants."""
