"""What a conversion moved, what it left, and why."""

from typing import Any

import openmm

from openmmcharmm.errors import ConversionWarning, warn_caller

_COSTLY_SHARE = 0.1
"""A custom force takes some ten times as long for a pair as the rest of a step does."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _title(force: Any) -> str:
    kind, name = type(force).__name__, force.getName()
    return kind if name == kind else f"{kind} '{name}'"


class Report:
    def __init__(self) -> None:
        self._sections: dict[str, list[str]] = {"Moved": [], "Changed": [], "Dropped": [], "Stayed": []}
        self._mentioned: list[Any] = []

    def moved(self, source: Any, what: str, target: type) -> None:
        self._add("Moved", source, f"{what}, to {target.__name__} in group {source.getForceGroup()}")

    def changed(self, what: str) -> None:
        self._sections["Changed"].append(what)

    def dropped(self, source: Any, reason: str) -> None:
        self._add("Dropped", source, reason)

    def stayed(self, source: Any, reason: str) -> None:
        self._add("Stayed", source, reason)

    def add_untouched(self, originals: list[Any]) -> None:
        if names := [_title(force) for force in originals if force not in self._mentioned]:
            self._sections["Stayed"].append(f"{', '.join(names)}: nothing in them is for the plugin's forces")

    def warn_if_costly(self, force: openmm.CustomNonbondedForce, reason: str) -> None:
        groups = [force.getInteractionGroupParameters(i) for i in range(force.getNumInteractionGroups())]
        pairs = sum(len(first) * len(second) for first, second in groups)
        if not groups or pairs > _COSTLY_SHARE * force.getNumParticles() ** 2 / 2:
            warn_caller(
                f"convertSystem() left {_title(force)} as it is, because {reason}. The energy is unchanged, but on a "
                "CPU that force will take most of each step, so the System will run little faster than before.",
                ConversionWarning,
            )

    def _add(self, section: str, source: Any, text: str) -> None:
        self._mentioned.append(source)
        self._sections[section].append(f"{_title(source)}: {text}")

    def __str__(self) -> str:
        return "\n".join("\n  ".join([f"{title}:", *lines]) for title, lines in self._sections.items() if lines)
