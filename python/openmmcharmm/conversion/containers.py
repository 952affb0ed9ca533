"""Edits the forces inside an ATMForce or a CustomCVForce, each of which runs them in a System of its own."""

from typing import Any

import openmm

from openmmcharmm import forces
from openmmcharmm.editing.editors import ForceEditor
from openmmcharmm.kernels import contents_of

_CONTAINERS = openmm.ATMForce, openmm.CustomCVForce


class Containers:
    """An editor for the contents of each ATMForce, and one for each collective variable, at any depth."""

    def __init__(self, outer: ForceEditor) -> None:
        self._outer, self._parts = outer, dict[Any, list[Containers]]()
        for container in outer.forces(*_CONTAINERS):
            inner = contents_of(container)
            groups = [inner] if isinstance(container, openmm.ATMForce) else [[force] for force in inner]
            self._parts[container] = [Containers(ForceEditor(outer.system, group, container)) for group in groups]

    def editors(self) -> list[ForceEditor]:
        """The outermost first."""
        return [self._outer, *(one for parts in self._parts.values() for part in parts for one in part.editors())]

    def close(self) -> list[Any]:
        """Put the edited forces into new containers, and return the outermost list."""
        for old, parts in self._parts.items():
            new = openmm.XmlSerializer.deserialize(forces._emptiedContainer(old))
            for index, part in enumerate(parts):
                if isinstance(old, openmm.ATMForce):
                    for force in part.close():
                        new.addForce(force)
                else:
                    new.addCollectiveVariable(old.getCollectiveVariableName(index), _sum_of(part.close()))
            self._outer.replace(old, [new])
        return self._outer.forces(openmm.Force)


def _sum_of(terms: list[openmm.Force]) -> openmm.Force:
    if len(terms) == 1:
        return terms[0]
    total = openmm.CustomCVForce("+".join(f"part{index}" for index in range(len(terms))) or "0")
    for index, force in enumerate(terms):
        total.addCollectiveVariable(f"part{index}", force)
    return total
