"""Image files, as READ IMAGe reads them."""

from itertools import combinations

import numpy as np

from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.charmm_runs.script import Variables, statements_of
from openmmcharmm.files.text import Source, reals
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

_MOST_IMAGES = 1000


class RotationError(InputError):
    """An image is more than a translation."""


def read_translations(source: Source, variables: Variables) -> Reals:
    images: dict[str, Reals] = {}
    scale, current = np.ones(3), np.zeros(3)
    for place, text in statements_of(source):
        name, *words = variables.substitute(text, {}).upper().split()
        if name == "END":
            break
        if name[:4] == "SCAL":
            scale = np.array(reals(words, place, 3))
        elif name[:4] == "IMAG" and len(words) == 1 and len(images) < _MOST_IMAGES:
            current = images[words[0]] = np.zeros(3)
        elif name[:4] == "TRAN":
            *direction, distance = [*reals(words, place, 3, 4), None][:4]
            step = np.array(direction, dtype=float)
            current += scale * step * (1 if distance is None else distance / (np.linalg.norm(step) or 1))
        elif name[:4] == "DEFI":
            for before, word in zip(["", *words], words, strict=False):
                if word[:4] != "INVE" and word not in images:
                    raise place.error(f"there is no image {word[:40]} before this line")
                current += images.get(word, 0) * (-1 if before[:4] == "INVE" else 1)
        elif name[:4] in ("ROTA", "NEGA"):
            raise RotationError(f"{place}: this image is more than a translation")
        else:
            raise place.error(f"expected SCALE, IMAGE, DEFINE, TRANSLATE or END, but found {text[:40]!r}")
    return ANGSTROM * np.array(list(images.values())).reshape(-1, 3)


def lattice_of(translations: Reals) -> Reals | None:
    """Three of the shortest, of which all the others are whole multiples."""
    shortest = sorted(translations.tolist(), key=np.linalg.norm)[:26]
    for box in map(np.array, combinations(shortest, 3)):
        if abs(np.linalg.det(box)) > 1e-3 * np.linalg.norm(box, axis=1).prod():
            multiples = translations @ np.linalg.inv(box)
            if np.allclose(multiples, multiples.round(), atol=1e-6):
                return box
    return None
